-- Brings an animation's frame files up to date. No frame depends on another's file.
local arguments = require "ptlua.arguments"
local core = require "ptlua.core"
local options = require "ptlua.options"
local pt = require "ptlua"
local record = require "ptlua.animate.record"

local frames = {}

---@alias ptlua.Pose fun(t: number, number: integer): ptlua.scene, table?

---@class ptlua.Frame
---@field path string
---@field scene ptlua.scene
---@field options table for pt.render
---@field tone table for image:save
---@field width integer
---@field height integer
---@field key string

local FLOAT_FORMATS = { hdr = true, pfm = true, exr = true }

---@param job ptlua.Job
---@param pose ptlua.Pose
---@param number integer
---@return ptlua.Frame
local function describe(job, pose, number)
  local scene, own_options = pose((number - 1) / job.steps, number)
  if core.type(scene) ~= "scene" then
    job.fail("frame %d: the function must return a scene, got %s", number, core.describe(scene))
  elseif own_options ~= nil and type(own_options) ~= "table" then
    job.fail("frame %d: what follows the scene must be a table of options, got %s", number, core.describe(own_options))
  end
  local for_render, tone = options.split(arguments.merge(job.options, own_options or {}))
  local resolved = core.resolve_options(for_render)
  -- These leave the picture as it is.
  resolved.threads, resolved.on_progress, resolved.checkpoint, resolved.checkpoint_interval = nil, nil, nil, nil
  return {
    path = job.pattern:path(number),
    scene = scene,
    options = for_render,
    tone = tone,
    width = resolved.width,
    height = resolved.height,
    key = core.fingerprint(core.version, scene, resolved, FLOAT_FORMATS[job.pattern:extension()] or tone),
  }
end

---Starts to save the frame, with a record unless `on_progress` cut it short.
---@param frame ptlua.Frame
---@return ptlua.Saving
local function render(frame)
  local watch, is_whole = frame.options.on_progress, true
  frame.options.on_progress = watch and function(fraction, picture)
    local verdict = watch(fraction, picture)
    is_whole = verdict ~= false or fraction == 1
    return verdict
  end
  local image <close> = pt.render(frame.scene, frame.options)
  local receipt = is_whole and record.path(frame.path) or nil
  return core.save_in_background(image, frame.path, frame.tone, receipt, record.heading(frame.key))
end

-- The frame that is being encoded while the next one renders.
local Backlog = {}
Backlog.__index = Backlog

---The new saving is under way before the last can fail, so that neither picture is lost.
---@param saving ptlua.Saving|nil
function Backlog:replace(saving)
  local last = self.saving
  self.saving = saving
  if last then
    last:wait()
  end
end

function Backlog:__close()
  local saved, problem = pcall(self.replace, self, nil)
  if not saved then
    core.warn(problem)
  end
end

---Calls `pose` once for every frame, in order, whether or not the frame is rendered: it may step a simulation.
---@param job ptlua.Job
---@param pose ptlua.Pose
---@param part? ptlua.Part the only frames to render
---@return integer rendered
---@return table<integer, table> tones for the frames that a video has yet to tone-map
function frames.render(job, pose, part)
  local rendered, tones, size = 0, {}, nil
  local keeps_tones = #job.videos > 0 and FLOAT_FORMATS[job.pattern:extension()]
  local bar <close> = core.progress "Animating"
  local backlog <close> = setmetatable({}, Backlog)
  local output, tone = core.expect_output()
  local function expect_as_before()
    core.expect_output(output, tone)
  end
  expect_as_before() -- Asking has cleared it.
  local _ <close> = setmetatable({}, { __close = expect_as_before })
  for number = 1, job.count do
    local frame = describe(job, pose, number)
    local own_size = ("%d x %d"):format(frame.width, frame.height)
    if #job.videos > 0 and size and own_size ~= size then
      job.fail("frame %d is %s pixels and the first is %s, but a video has one size", number, own_size, size)
    end
    size, tones[number] = own_size, keeps_tones and frame.tone or nil
    local is_current, problem = true, nil
    if not part or part:owns(number) then
      is_current, problem = record.is_current(frame.path, frame.key)
    end
    if problem then
      job.fail("%s", problem)
    elseif not is_current then
      arguments.expect(job.fail, core.check_image_output(frame.path, frame.width, frame.height, frame.tone))
      options.warn_of_lost_aovs(frame.options, frame.path)
      -- Skipped frames take no time, so they have no share of the bar.
      local total = rendered + (job.count - number) // (part and part.count or 1) + 1
      bar:update(rendered / total, ("frame %d of %d"):format(number, job.count), (rendered + 1) / total)
      if not job.hides_frames then
        core.expect_output(frame.path, frame.tone)
      end
      backlog:replace(render(frame))
      rendered = rendered + 1
    end
  end
  backlog:replace(nil)
  bar:update(1)
  return rendered, tones
end

return frames
