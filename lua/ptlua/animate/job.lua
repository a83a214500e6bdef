-- What pt.animate and pt.turntable share: checks the request, renders the frames that are missing, and joins them.
local Pattern = require "ptlua.animate.pattern"
local arguments = require "ptlua.arguments"
local core = require "ptlua.core"
local frames = require "ptlua.animate.frames"
local pt = require "ptlua"
local record = require "ptlua.animate.record"
local shard = require "ptlua.shard"
local video = require "ptlua.animate.video"

local job = {}

---@class ptlua.Job
---@field fail fun(format: string, ...: any)
---@field count integer
---@field fps number
---@field pattern ptlua.Pattern
---@field hides_frames boolean they serve only the video
---@field videos ptlua.Video[]
---@field options table those of every frame
---@field steps integer into which time is cut

---What an animation has made.
---@class ptlua.Animation
---@field paths string[] Each frame's file.
---@field rendered integer The frames that were rendered.
---@field skipped integer The frames that were finished already.
local Animation = require("ptlua.show").metatable "ptlua.Animation"

local DEFAULT_FRAMES, MOST_FRAMES = 48, 1000000
local DEFAULT_FPS, LOWEST_FPS, HIGHEST_FPS = 24, 0.01, 1000

---Declares an entry's own fields, and after them those of every animation.
---@param label string
---@param own table[] as for arguments.declare
---@return table<string, string>
function job.declare(label, own)
  local common = {
    { "options", "ptlua.Options", "Render options and those of image:save, for every frame." },
    { "frames", "integer", "How many there are.", default = DEFAULT_FRAMES, range = "from 1 to " .. MOST_FRAMES },
    { "fps", "number", "Frames a second.", default = DEFAULT_FPS,
      range = ("from %s to %d"):format(core.describe(LOWEST_FPS), HIGHEST_FPS) },
    { "inclusive", "boolean", "Ends on t = 1. Leave it off for a loop, whose last frame would repeat its first.",
      default = false },
    { "output", "string", 'The names of the frames, such as "out/%03d.png".' },
    { "video", "string|string[]", "A video's name, or a list. It or 'output' is needed; \"\" counts as absent." },
  }
  return arguments.declare(label, table.move(common, 1, #common, #own + 1, own))
end

---An empty name counts as none, so that `video=` on a command line turns the video off.
---@param fail fun(format: string, ...: any)
---@param given string|string[]|nil
---@param fps number
---@return ptlua.Video[]
local function prepare_videos(fail, given, fps)
  local paths, videos = type(given) == "table" and given or { given }, {}
  if #arguments.sorted_keys(paths) > 0 then
    fail "field 'video' must be a file's name, or a list of them"
  end
  for _, path in ipairs(paths) do
    videos[#videos + 1] = path ~= "" and video.prepare(fail, path, fps) or nil
  end
  return videos
end

---@param fail fun(format: string, ...: any)
---@param output string|nil
---@param videos ptlua.Video[]
---@return ptlua.Pattern
local function choose_pattern(fail, output, videos)
  if output and output ~= "" then
    local pattern, problem = Pattern.parse(output)
    return pattern or fail("field 'output' %s, got %s", problem, core.describe(output))
  elseif #videos == 0 then
    fail "needs 'output' for numbered frames, 'video' for one file, or both"
  end
  -- Not in a temporary folder: the frames must outlive a kill, and be seen from other machines.
  return Pattern.new(record.hidden(videos[1].path) .. "/", 4, ".png")
end

---@param fail fun(format: string, ...: any)
---@param spec table with its types checked
---@return ptlua.Job
function job.prepare(fail, spec)
  local count, fps = math.tointeger(spec.frames or DEFAULT_FRAMES), spec.fps or DEFAULT_FPS
  local is_playable = fps >= LOWEST_FPS and fps <= HIGHEST_FPS
  if not count or count < 1 or count > MOST_FRAMES then
    fail("field 'frames' must be a whole number from 1 to %d, got %s", MOST_FRAMES, core.describe(spec.frames))
  elseif not is_playable then
    fail("field 'fps' must be from %s to %d, got %s", core.describe(LOWEST_FPS), HIGHEST_FPS, core.describe(fps))
  end
  local videos = prepare_videos(fail, spec.video, fps)
  local pattern = choose_pattern(fail, spec.output, videos)
  arguments.expect(fail, core.check_image_output(pattern:path(count)))
  arguments.expect(fail, core.check_writable(record.path(pattern:path(count))))
  return {
    fail = fail,
    count = count,
    fps = fps,
    pattern = pattern,
    hides_frames = (spec.output or "") == "",
    videos = videos,
    options = spec.options or {},
    steps = spec.inclusive and math.max(count - 1, 1) or count,
  }
end

---@param self ptlua.Job
---@param tones table<integer, table> for the frames whose files hold light rather than colours
---@param folder string
---@return ptlua.Pattern
local function copy_as_png(self, tones, folder)
  local copies = Pattern.new(folder .. "/", 1, ".png")
  for number = 1, self.count do
    local from, to = self.pattern:path(number), copies:path(number)
    if self.pattern:extension() == "png" then
      arguments.expect(self.fail, core.copy_file(from, to))
    else
      local image <close> = pt.read_image(from)
      arguments.expect(self.fail, core.write_file(to, core.encode_image(image, "png", tones[number])))
    end
  end
  return copies
end

---@param self ptlua.Job
---@param tones table<integer, table>
local function write_videos(self, tones)
  -- ffmpeg reads on into the frames of an earlier, longer run, and trips on their size even when told to drop them.
  local is_usable = self.pattern:extension() == "png" and not core.file_info(self.pattern:path(self.count + 1))
  local scratch <close> = not is_usable and core.temporary_folder() or nil
  local pattern = scratch and copy_as_png(self, tones, scratch.path) or self.pattern
  local footage = { pattern = pattern, count = self.count, fps = self.fps }
  for _, target in ipairs(self.videos) do
    local done, problem = video.write(target, footage)
    if not done then
      self.fail("%s\nThe frames are kept, and a rerun will use them", problem)
    end
    core.note(("wrote %s (%d frame%s)"):format(target.path, self.count, self.count == 1 and "" or "s"))
  end
end

---@param self ptlua.Job
---@param pose ptlua.Pose
---@return ptlua.Animation
function job.run(self, pose)
  local part <close> = shard.claim()
  local rendered, tones = frames.render(self, pose, part)
  if part then
    return part:finish(("its frames, rendering %d of the %d"):format(rendered, self.count), {})
  end
  if rendered < self.count then
    core.note(("%d of %d frames were finished already"):format(self.count - rendered, self.count))
  end
  if #self.videos > 0 then
    write_videos(self, tones)
  else
    core.note(("the frames are %s to %s"):format(self.pattern:path(1), self.pattern:path(self.count)))
  end
  local paths = self.pattern:paths(self.count)
  return setmetatable({ paths = paths, rendered = rendered, skipped = self.count - rendered }, Animation)
end

return job
