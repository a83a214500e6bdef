-- Joins PNG frames into a video.
local arguments = require "ptlua.arguments"
local core = require "ptlua.core"

local video = {}

---@class ptlua.Video
---@field path string
---@field format string
---@field encoder? string[] ffmpeg's name for it, and its options

---@class ptlua.Footage
---@field pattern ptlua.Pattern of PNG files, with none after the last
---@field count integer
---@field fps number

local FORMATS = { "apng", "png", "mp4", "webm", "gif" }

-- The best first. Some systems build ffmpeg without x264.
local ENCODERS = {
  mp4 = { { "libx264", "-crf", "17" }, { "mpeg4", "-q:v", "2" } },
  webm = { { "libvpx-vp9", "-crf", "24", "-b:v", "0", "-row-mt", "1" } },
  gif = { { "gif" } },
}

-- A GIF counts in hundredths of a second, and browsers show a delay of one as a delay of ten.
local FASTEST_GIF = 50

-- Untagged video is converted by one matrix and shown by another, which shifts its colours. Without
-- full_chroma_inp, the last column of an odd width is averaged with black.
local TO_VIDEO_COLORS = "scale=out_color_matrix=bt709:out_range=tv:flags=accurate_rnd+full_chroma_inp"
local COLOR_TAGS = { "-colorspace", "bt709", "-color_primaries", "bt709", "-color_trc", "iec61966-2-1" }

---Finds out all that can be known before there is a frame.
---@param fail fun(format: string, ...: any)
---@param path any
---@param fps number
---@return ptlua.Video
function video.prepare(fail, path, fps)
  local format = arguments.extension(fail, path, FORMATS)
  arguments.expect(fail, core.check_writable(path))
  if not ENCODERS[format] then
    return { path = path, format = format }
  elseif not core.find_program "ffmpeg" then
    fail("'%s' needs ffmpeg, which is not on the PATH. Install it, or write an .apng, which needs nothing", path)
  elseif format == "gif" and fps > FASTEST_GIF then
    core.warn(("'%s' will play at %d frames a second, the most that a GIF can"):format(path, FASTEST_GIF))
  end
  local status, listing = core.run { "ffmpeg", "-hide_banner", "-encoders" }
  if status ~= 0 then
    fail("'%s' needs ffmpeg, which does not run: %s", path, listing:match "^(.-)%s*$")
  end
  for _, encoder in ipairs(ENCODERS[format]) do
    if listing:find(" " .. encoder[1] .. " ", 1, true) then
      return { path = path, format = format, encoder = encoder }
    end
  end
  return fail("'%s' needs the encoder %s, which this ffmpeg was built without", path, ENCODERS[format][1][1])
end

---@param ... string[] the arguments, in parts
---@return true?
---@return string? problem
local function ffmpeg(...)
  local command = { "ffmpeg", "-nostdin", "-loglevel", "error", "-xerror" }
  for _, part in ipairs { ... } do
    table.move(part, 1, #part, #command + 1, command)
  end
  local status, output = core.run(command)
  if status == 0 then
    return true
  end
  return nil, status and ("ffmpeg ended with status %d: %s"):format(status, output:match "^(.-)%s*$") or output
end

---"file:" keeps a name from being taken for an option or an address.
---@param footage ptlua.Footage
---@param fps number
---@return string[] arguments
local function input(footage, fps)
  local files = "file:" .. footage.pattern:escaped()
  return { "-f", "image2", "-pattern_type", "sequence", "-framerate", core.describe(fps), "-start_number", "1", "-i",
    files }
end

---@param footage ptlua.Footage
---@return integer width, integer height, boolean has_alpha
local function read_header(footage)
  local file <close> = assert(io.open(footage.pattern:path(1), "rb"))
  local width, height, color_type = (">I4 I4 x B"):unpack(file:read(26), 17)
  return width, height, color_type & 4 ~= 0
end

---@type table<string, fun(footage: ptlua.Footage, output: string[], scratch: string): true?, string?>
local encode = {}

-- Players want colour at half the resolution, and so even sides: an odd one repeats its last row or column.
function encode.mp4(footage, output)
  local source = input(footage, footage.fps)
  local width, height, has_alpha = read_header(footage)
  local filters = { has_alpha and "format=gbrap,premultiply=inplace=1,format=gbrp" or "format=gbrp",
    ("pad=%d:%d"):format(width + width % 2, height + height % 2),
    ("fillborders=right=%d:bottom=%d:mode=smear"):format(width % 2, height % 2), TO_VIDEO_COLORS, "format=yuv420p" }
  return ffmpeg(source, { "-vf", table.concat(filters, ","), "-movflags", "+faststart" }, COLOR_TAGS, output)
end

function encode.webm(footage, output)
  local _, _, has_alpha = read_header(footage)
  local filters = TO_VIDEO_COLORS .. (has_alpha and ",format=yuva420p" or ",format=yuv420p")
  return ffmpeg(input(footage, footage.fps), { "-vf", filters }, COLOR_TAGS, output)
end

-- In one pass, ffmpeg would hold every frame in memory until it had the palette.
function encode.gif(footage, output, scratch)
  local source = input(footage, math.min(footage.fps, FASTEST_GIF))
  local palette = "file:" .. scratch .. "/palette"
  local done, problem = ffmpeg(source, { "-vf", "palettegen", "-c:v", "png", "-f", "image2pipe", palette })
  if not done then
    return nil, problem
  end
  return ffmpeg(source, { "-f", "png_pipe", "-i", palette, "-lavfi", "paletteuse" }, output)
end

---An earlier file is replaced only once the new one is whole.
---@param target ptlua.Video
---@param footage ptlua.Footage
---@return true?
---@return string? problem
function video.write(target, footage)
  if not target.encoder then
    return core.write_apng(target.path, footage.pattern:paths(footage.count), footage.fps)
  end
  local scratch <close> = core.temporary_folder()
  local draft = scratch.path .. "/video"
  local output = { "-f", target.format, "-c:v", table.unpack(target.encoder) }
  table.insert(output, "file:" .. draft)
  local done, problem = encode[target.format](footage, output, scratch.path)
  if not done then
    return nil, ("cannot write '%s': %s"):format(target.path, problem)
  end
  return core.copy_file(draft, target.path)
end

return video
