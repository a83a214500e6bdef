local animations = require "support.animations"
local core = require "ptlua.core"
local pt = require "ptlua"
local support = require "support"

local rolling = animations.rolling
local with_ffmpeg = core.find_program "ffmpeg" and core.find_program "ffprobe" and it or pending

local function run(command)
  local status, output = core.run(command)
  assert.equal(0, status, output)
  return output
end

-- "width,height,rate,frames"
local function probe(path)
  return run({ "ffprobe", "-v", "error", "-count_frames", "-of", "csv=p=0", "-show_entries",
    "stream=width,height,r_frame_rate,nb_read_frames", "file:" .. path }):match "%S+"
end

-- The bytes r, g, b, a of every pixel of every frame.
local function decode(path, decoder)
  local command = { "ffmpeg", "-v", "error", "-i", "file:" .. path, "-sws_flags", "accurate_rnd+full_chroma_int", "-f",
    "rawvideo", "-pix_fmt", "rgba", "-" }
  if decoder then
    table.insert(command, 2, "-c:v")
    table.insert(command, 3, decoder)
  end
  return run(command)
end

describe("a video", function()
  local folder
  before_each(function()
    folder = support.folder()
  end)
  after_each(function()
    folder:__close()
  end)

  with_ffmpeg("has the frames, their rate and their colours in every format, at an odd size", function()
    local colors = { "#c83214", "#14c832", "#3214c8", "#3214c8", "#f0f0f0" }
    local scene, paths = pt.scene { camera = pt.camera { eye = { 0, 0, 1 } } }, {}
    for i, format in ipairs { "apng", "mp4", "webm", "gif" } do
      paths[i] = folder:path("x." .. format)
    end
    pt.animate { frames = 5, fps = 12.5, video = paths, options = { width = 17, height = 9, spp = 1 },
      frame = function(_, i)
        scene.environment = pt.environment { color = colors[i] }
        return scene
      end }
    assert.same({ ".ptlua-frames", "x.apng", "x.gif", "x.mp4", "x.webm" }, folder:list())
    for _, path in ipairs(paths) do
      assert.equal(path:find "mp4$" and "18,10,25/2,5" or "17,9,25/2,5", probe(path))
      local pixels = decode(path)
      for i, color in ipairs(colors) do
        local last, code = i * #pixels // 5 - 3, tonumber(color:sub(2), 16)
        support.near({ code >> 16, code >> 8 & 255, code & 255 }, { pixels:byte(last, last + 2) }, 4)
      end
    end
  end)

  with_ffmpeg("takes names as they are", function()
    local output = "-a %s 100% $(x):'/%%d %02d.png"
    folder:write("x.lua", animations.script(("fps = 25, output = %q, video = { '-a:%%d b.MP4', '-.webm', '%%d.gif' }")
      :format(output)))
    support.output(folder:run { "x.lua" })
    for _, name in ipairs { "-a:%d b.MP4", "-.webm", "%d.gif" } do
      assert.equal("8,6,25/1,3", probe(folder:write("copy", folder:read(name))))
    end
  end)

  with_ffmpeg("may be one frame of one pixel, beside the frames of a longer and larger run", function()
    pt.animate(rolling { video = folder:path "x.png" })
    local paths = { folder:path "x.png", folder:path "x.mp4", folder:path "x.webm", folder:path "x.gif" }
    pt.animate(rolling { frames = 1, video = paths, options = { width = 1, height = 1, spp = 1 } })
    for _, path in ipairs(paths) do
      assert.matches(",1$", probe(path))
    end
  end)

  with_ffmpeg("keeps every frame of a GIF that is too fast", function()
    local result = folder:run { folder:write("x.lua", animations.script "fps = 120, video = 'x.gif'") }
    support.contains(result.err, "will play at 50 frames a second")
    assert.equal("8,6,50/1,3", probe(folder:path "x.gif"))
  end)

  with_ffmpeg("keeps alpha where it can, and is over black where it cannot", function()
    local paths = { folder:path "x.mp4", folder:path "x.webm", folder:path "x.gif", folder:path "x.apng" }
    local spec, ball = rolling { video = paths, options = { width = 16, height = 16, spp = 1, transparent = true } }
    function spec.frame(t) -- The ball covers the top left corner in the second frame only.
      ball.center = { -1.8, 1.8 + 30 * (t - 1 / 3), 0 }
    end
    pt.animate(spec)
    support.near({ 0, 0, 0, 255 }, { decode(paths[1]):byte(1, 4) }, 2)
    for i = 2, 4 do
      local pixels, size = decode(paths[i], i == 2 and "libvpx-vp9"), 16 * 16 * 4
      support.near({ 0, 255, 0 }, { pixels:byte(4), pixels:byte(size + 4), pixels:byte(2 * size + 4) }, 2)
    end
  end)

  it("is the same from float frames as from PNG ones, and needs no tool as an APNG", function()
    for _, format in ipairs { "png", "pfm", "bmp" } do
      folder:write("x.lua", animations.script(([[output = "%%d.%s", video = "%s.apng",
        options = { width = 7, height = 5, spp = 1, tonemap = "aces" }]]):format(format, format)))
      support.output(folder:run { "x.lua", env = { PATH = folder:path() } })
      assert.equal(folder:read "png.apng", folder:read(format .. ".apng"))
    end
    assert.equal(3, select(2, folder:read("png.apng"):gsub("fcTL", "")))
  end)

  it("skips finished frames with no `output` too", function()
    pt.animate(rolling { video = folder:path "x.apng" })
    local whole = folder:read "x.apng"
    os.remove(folder:path "x.apng")
    assert.equal(0, pt.animate(rolling { video = folder:path "x.apng" }).rendered)
    assert.equal(whole, folder:read "x.apng")
  end)

  it("has one size", function()
    support.fails("frame 2 is 2 x 6 pixels and the first is 1 x 6", function()
      pt.animate(rolling { video = folder:path "x.apng", frame = function(_, i) return nil, { width = i } end })
    end)
  end)

  describe("where ffmpeg", function()
    local function run_with(ffmpeg)
      if ffmpeg then
        run { "chmod", "+x", folder:write("bin/ffmpeg", "#!/bin/sh\n" .. ffmpeg) }
      end
      folder:write("x.lua", animations.script "output = 'out/%d.png', video = 'x.mp4'")
      local result = folder:run { "x.lua", env = { PATH = folder:path "bin" } }
      assert.equal(1, result.status)
      return result.err
    end

    it("is missing, broken or short of the encoder, is refused before the first frame", function()
      support.contains(run_with(nil), "'x.mp4' needs ffmpeg, which is not on the PATH")
      support.contains(run_with "echo no library; exit 127", "does not run: no library")
      support.contains(run_with "echo ' V..... gif GIF'", "needs the encoder libx264")
      assert.same({ "bin", "x.lua" }, folder:list())
    end)

    it("fails half way, leaves the earlier file and the frames", function()
      folder:write("x.mp4", "earlier")
      local message = run_with [[
        [ "$2" = -encoders ] && echo " V..... mpeg4 MPEG-4" && exit
        for last; do :; done
        echo half >"${last#file:}"; echo "no space with $*"; exit 1]]
      assert.matches("cannot write 'x.mp4': ffmpeg ended with status 1: no space with .* mpeg4 ", message)
      assert.equal("earlier", folder:read "x.mp4")
      assert.equal(0, pt.animate(rolling { output = folder:path "out/%d.png" }).rendered)
    end)
  end)
end)
