-- Keeps the viewer's picture up to date: quick sketches while anything changes, then one render that refines the
-- picture, then sleep.
local Pace = require "ptlua.view.pace"
local controls = require "ptlua.view.controls"
local core = require "ptlua.core"
local pt = require "ptlua"

---@class ptlua.Loop
---@field viewer ptlua.Viewer
---@field pace ptlua.Pace
---@field sketched_at number
---@field sketched_spp? integer
---@field polled_at number
---@field failure? string the last of a render, as against one of the script
local Loop = {}
Loop.__index = Loop

local POLL_SECONDS = 0.2 -- between looks at the files
local REST_SECONDS = 0.12 -- without a move, before refining: a step of that would hold up a drag that goes on
local SHOWING_SHARE = 0.05 -- of the time of refining, that showing it may take
local LONGEST_GAP = 0.5 -- seconds between pictures, however long they take to show
local ABANDONED = {}

---@param viewer ptlua.Viewer
---@return ptlua.Loop
function Loop.new(viewer)
  return setmetatable({ viewer = viewer, pace = Pace.new(), sketched_at = 0, polled_at = 0 }, Loop)
end

---Handles the events that have come, or that come first within so many seconds, and all that is due.
---@param seconds number
function Loop:attend(seconds)
  local viewer, window = self.viewer, self.viewer.screen.window
  if viewer.wants_saving and viewer.spp then
    viewer:save()
  end
  local event = window:next_event(viewer.wants_drawing and 0 or seconds)
  while event do
    controls.handle(viewer, event)
    event = window:next_event(0)
  end
  local now = core.clock()
  if now - self.polled_at >= 0.9 * POLL_SECONDS then
    self.polled_at = now
    if viewer.source.watch:is_due() then
      viewer:ask_to_reload()
    end
  end
  if viewer.notice and now > viewer.notice_ends then
    viewer:tell(nil)
  end
  if viewer.wants_drawing and viewer.need ~= "sketch" then
    viewer:draw()
  end
  viewer:update_title()
end

---Renders from the user's camera, with no progress bar. A failure is shown, and ends the work on this picture.
---@param options table<string, any>
---@param step? fun(spp: integer, speed: number)
---@return ptlua.image?, table? stats
function Loop:render(options, step)
  local viewer, quiet = self.viewer, core.quiet()
  core.quiet(true)
  core.observe_renders(step and {
    even = true,
    step = function(spp, speed)
      core.quiet(quiet)
      step(spp, speed)
      core.quiet(true)
    end,
  })
  local done, result, stats = pcall(function()
    viewer.subject.scene.camera = viewer.orbit.camera
    return pt.render(viewer.subject.scene, options)
  end)
  core.observe_renders(nil)
  core.quiet(quiet)
  if done then
    return result, stats
  elseif core.interrupted() then
    error(result, 0)
  elseif result ~= ABANDONED then
    viewer.need, viewer.status, self.failure = nil, "", tostring(result)
    viewer:complain(self.failure)
  end
end

function Loop:sketch()
  local viewer, started = self.viewer, core.clock()
  local area, options = viewer.screen:area(), viewer.settings:quick_options()
  viewer.width, viewer.height = area.width, area.height
  options.width, options.height, options.spp = self.pace:plan(area.width, area.height)
  options.spp = math.min(options.spp, viewer.settings:resolved().spp)
  local picture, stats = self:render(options)
  if picture then
    viewer.problem = viewer.problem ~= self.failure and viewer.problem or nil
    viewer:set_picture(picture)
    viewer:draw()
    self.sketched_at, self.sketched_spp = core.clock(), options.spp
    local seconds = self.sketched_at - started - stats.build_seconds
    self.pace:record(stats.samples, stats.seconds, seconds - stats.seconds)
    viewer.need = "refine"
    viewer.status = ("%d x %d, %.0f frames/s"):format(picture.width, picture.height, 1 / seconds)
  end
end

function Loop:refine()
  local viewer, options, due = self.viewer, self.viewer.settings:options(), 0
  local goal = viewer.settings:resolved().spp
  local function report(spp, after, speed)
    viewer.status = ("%d%s, %.1f M samples/s"):format(spp, after, speed / 1e6)
  end
  options.width, options.height = viewer.width, viewer.height
  local picture, stats = self:render(options, function(spp, speed)
    local started = core.clock()
    report(spp, goal < math.huge and ("/%d spp"):format(goal) or " spp", speed)
    -- Until its first pass ends the film has holes, and for a while it may be noisier than the sketch.
    if spp >= (viewer.spp or self.sketched_spp) and started >= due then
      viewer:set_picture(core.develop(), spp)
      viewer:draw()
      due = started + math.min((core.clock() - started) / SHOWING_SHARE, LONGEST_GAP)
    end
    self:attend(0)
    if viewer.need ~= "refine" then
      error(ABANDONED)
    end
  end)
  if picture then
    viewer:set_picture(picture, stats.spp)
    report(stats.spp, " spp, done", stats.samples / math.max(stats.seconds, 1e-9))
    viewer.need, viewer.has_converged = nil, true
  end
end

function Loop:reload()
  local viewer = self.viewer
  local subject, problem = viewer.source:load()
  if core.interrupted() then
    error("interrupted", 0)
  end
  -- The last good scene goes on where it was cut short.
  viewer.need = viewer.subject and not viewer.has_converged and (viewer.spp and "refine" or "sketch") or nil
  viewer:adopt(subject, problem)
end

---Does the next piece of work, or sleeps a little if there is none.
function Loop:step()
  local need, rest = self.viewer.need, self.sketched_at + REST_SECONDS - core.clock()
  if need == "refine" and rest > 0 then
    return self:attend(rest)
  elseif need then
    self[need](self)
  end
  self:attend(need and 0 or POLL_SECONDS)
end

---Returns when the user quits.
function Loop:run()
  while self.viewer.need ~= "quit" do
    self:step()
  end
end

return Loop
