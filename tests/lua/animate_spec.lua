local animations = require "support.animations"
local core = require "ptlua.core"
local pt = require "ptlua"
local support = require "support"

local TINY, rolling = animations.TINY, animations.rolling

describe("pt.animate", function()
  local folder, output
  before_each(function()
    folder = support.folder()
    output = folder:path "%d.png"
  end)
  after_each(function()
    folder:__close()
  end)

  it("keeps AOVs as the layers of EXR frames, and warns that other frames have none", function()
    local function run(name)
      return folder:run { "-", input = animations.script(
        ('output = "%s", options = { width = 8, height = 6, noise = 0.5, aovs = { "depth" } }'):format(name)) }
    end
    assert.equal(1, select(2, run("%d.png").err:gsub("a .png file has no room for 'aovs'", "")))
    if core.check_image_output(folder:path "1.exr") then
      assert.is_nil(run("%d.exr").err:find "aovs")
      assert.near(4, pt.read_image(folder:path "1.exr").aovs.depth:get(4, 3), 0.5)
    end
  end)

  it("gives each frame its time and number, and saves what pt.render would #threads", function()
    local scene, ball = support.ball_scene()
    local calls, expected = {}, {}
    local result = pt.animate { frames = 4, output = folder:path "out/%03d.png", options = { width = 8, spp = 2 },
      frame = function(t, i)
        calls[i], ball.center = t, { t, 0, 0 }
        expected[i] = core.encode_image(pt.render(scene, { width = 8, height = 6, spp = i }), "png", { exposure = -1 })
        return scene, { height = 6, spp = i, exposure = -1, output = "still.png" }
      end }
    assert.same({ 0, 0.25, 0.5, 0.75 }, calls)
    assert.same({ ".ptlua-frames", "001.png", "002.png", "003.png", "004.png" }, folder:list "out")
    assert.same({ 4, 0, 4 }, { result.rendered, result.skipped, #result.paths })
    for i, path in ipairs(result.paths) do
      assert.equal(expected[i], support.read(path))
    end
  end)

  it("reaches t = 1 when inclusive", function()
    for count, expected in pairs { [1] = { 0 }, [3] = { 0, 0.5, 1 } } do
      local calls = {}
      pt.animate(rolling { frames = count, inclusive = true, output = output, frame = function(t, i) calls[i] = t end })
      assert.same(expected, calls)
    end
  end)

  it("takes names as they are", function()
    for pattern, name in pairs {
      ["a b %d.png"] = "a b 3.png",
      ["-%02d.PNG"] = "-03.PNG",
      ["100% %s %3d%.png"] = "100% %s 003%.png",
      ["%%d%%%d.png"] = "%d%3.png",
      ["$(x) 'λ'/%d/x.jpg"] = "$(x) 'λ'/3/x.jpg",
    } do
      assert.equal(folder:path(name), pt.animate(rolling { output = folder:path(pattern) }).paths[3])
      assert.equal(8, pt.read_image(folder:path(name)).width)
    end
  end)

  it("refuses a bad request before the first frame", function()
    local file = folder:write("file", "")
    for message, fields in pairs {
      ["needs 'output' for numbered frames"] = { output = "", video = "" },
      ["needs a place for the frame's number"] = { output = folder:path "x.png" },
      ["more than one place"] = { output = folder:path "50%done%d.png" },
      ["3.tiff"] = { output = folder:path "%d.tiff" },
      ["file/3.png': a part of its path is not a folder"] = { output = file .. "/%d.png" },
      ["file/x.apng': a part of its path is not a folder"] = { video = file .. "/x.apng" },
      ["must end in .apng or"] = { video = folder:path "x.avi" },
      ["or a list of them"] = { video = { file = "x.apng" } },
      ["'frames' must be a whole number from 1"] = { frames = 0 },
      ["got 2.5"] = { frames = 2.5 },
      ["'fps' must be from 0.01 to 1000"] = { fps = 0 / 0 },
      ["did you mean 'video'"] = { vidoe = "x.apng" },
    } do
      fields.output, fields.frame = fields.output or output, error
      support.fails(message, function()
        pt.animate(rolling(fields))
      end)
    end
    support.fails("'frame' is required", function()
      pt.animate { output = output }
    end)
    assert.same({ "file" }, folder:list())
  end)

  it("refuses a bad frame before rendering it", function()
    local scene = support.ball_scene()
    local _ <close> = animations.watch_renders(error)
    for message, frame in pairs {
      ["frame 1: the function must return a scene, got nil"] = function() end,
      ["must be a table of options, got 3"] = function() return scene, 3 end,
      ["did you mean 'spp'"] = function() return scene, { sp = 1 } end,
      ["'tonemap'"] = function() return scene, { tonemap = "film" } end,
    } do
      support.fails(message, function()
        pt.animate { output = output, frame = frame }
      end)
    end
  end)

  describe("on a rerun", function()
    local function rendered(fields)
      fields.output = fields.output or output
      return pt.animate((rolling(fields))).rendered
    end

    it("poses every frame, and renders only those that changed", function()
      assert.equal(3, rendered {})
      local spec, ball = rolling { output = output }
      local posed = 0
      function spec.frame(t, i)
        posed, ball.center, ball.radius = posed + 1, { t, 0, 0 }, i == 2 and 0.5 or 1
      end
      local result = pt.animate(spec)
      assert.same({ 3, 1, 2 }, { posed, result.rendered, result.skipped })
    end)

    it("notices any change to the scene or the options", function()
      local map = pt.image { 2, 1 }
      local spec, ball = rolling { output = output, frames = 1, options = { width = 8, height = 6, spp = 1 } }
      for _, change in ipairs {
        function() end,
        function() spec.scene.camera.fov = 30 end,
        function() ball.material.color = 0.6 end,
        function() spec.scene.environment = pt.environment { image = map } end,
        function() map:set(0, 0, 1) end,
        function() spec.options.seed = 1 end,
        function() spec.options.exposure = 1 end,
      } do
        change()
        assert.equal(1, pt.animate(spec).rendered)
        assert.equal(0, pt.animate(spec).rendered)
      end
    end)

    it("ignores what leaves the files as they are", function()
      rendered {}
      local options = { width = 8, height = 6, spp = 1, threads = 1, seed = 0, on_progress = print }
      assert.equal(0, rendered { options = options, fps = 5, video = folder:path "x.apng" })
      rendered { output = folder:path "%d.pfm" }
      options.exposure = 2
      assert.equal(0, rendered { options = options, output = folder:path "%d.pfm" })
    end)

    it("renders a frame again when its file or its record is gone, replaced or cut short", function()
      rendered {}
      local whole, record = folder:read "2.png", ".ptlua-frames/2.png.record"
      for _, damage in ipairs {
        function() os.remove(folder:path "2.png") end,
        function() folder:write("2.png", folder:read "1.png") end,
        function() folder:write("2.png", whole:sub(1, -2) .. "x") end,
        function() os.remove(folder:path(record)) end,
        function() folder:write(record, folder:read(record):sub(1, -3)) end,
        function() folder:write(record, folder:read ".ptlua-frames/1.png.record") end,
      } do
        damage()
        assert.equal(1, rendered {})
        assert.equal(whole, folder:read "2.png")
      end
    end)

    it("reads records of format 1, and leaves a newer one alone", function()
      local record, sample = require "ptlua.animate.record", "tests/fixtures/frame-record-1/1.png"
      assert.is_true(record.is_current(sample, ("0123456789abcdef"):rep(2)))
      folder:write(".ptlua-frames/1.png.record", "ptlua frame 2\n")
      support.fails("1.png.record' is in format 2, from a newer ptlua", function()
        pt.animate(rolling { output = output })
      end)
      assert.equal("ptlua frame 2\n", folder:read ".ptlua-frames/1.png.record")
    end)

    it("does not count a frame that on_progress cut short", function()
      local options = { width = 8, height = 6, spp = 4, on_progress = function() return false end }
      rendered { options = options }
      options.on_progress = function() end
      assert.equal(3, rendered { options = options })
      assert.equal(0, rendered { options = options })
    end)

    it("has the frames from before an error #threads", function()
      local spec = rolling { output = output }
      local roll = spec.frame
      function spec.frame(t, i)
        assert(i < 3, "a slip")
        roll(t)
      end
      assert.error_matches(function() pt.animate(spec) end, "a slip")
      assert.equal(1, rendered {})
    end)

    it("has the frame that was saved while the next was under way, after a kill", function()
      folder:write("killed.lua", [[
        local pt = require "ptlua"
        local render, count = pt.render, 0
        function pt.render(...)
          count = count + 1
          while count == 3 do
            if io.open ".ptlua-frames/2.png.record" then os.execute "kill -KILL $PPID" end
          end
          return render(...)
        end]] .. animations.script "output = '%d.png', video = 'x.apng'")
      assert.equal(128 + 9, folder:run({ "killed.lua" }).status)
      assert.is_nil(core.file_info(folder:path "x.apng"))
      assert.equal(1, rendered {})
    end)

    it("is right after processes wrote different scenes to the same names at once", function()
      local script = folder:write("x.lua", animations.script(("frames = 20, output = %q"):format(output)))
      local race = '"$0" "$1" & a=$!; "$0" "$1" color=0.1 & b=$!; "$0" "$1" && wait $a && wait $b'
      local status, text = core.run { "sh", "-c", race, support.program, script }
      assert.equal(0, status, text)
      rendered { frames = 20 }
      for i, path in ipairs(pt.animate(rolling { frames = 20, output = folder:path "alone/%d.png" }).paths) do
        assert.equal(support.read(path), folder:read(i .. ".png"))
      end
    end)
  end)

  it("starts a frame before it waits for the last to be saved", function()
    local events, save = {}, core.save_in_background
    finally(function() core.save_in_background = save end)
    function core.save_in_background(...)
      local saving = save(...)
      return { wait = function() table.insert(events, "wait") saving:wait() end }
    end
    local _ <close> = animations.watch_renders(function() table.insert(events, "render") end)
    pt.animate(rolling { output = output })
    assert.equal("render render wait render wait wait", table.concat(events, " "))
  end)

  it("rescues every rendered picture when saving fails", function()
    folder:write("x.lua", [[
      local pt = require "ptlua"
      local render, count = pt.render, 0
      function pt.render(...) -- A file takes the place of the frame's folder.
        count = count + 1
        io.open(tostring(count), "w"):close()
        return render(...)
      end]] .. animations.script "output = '%d/x.png'")
    local result = folder:run { "x.lua" }
    assert.equal(1, result.status)
    assert.matches("cannot write '1/x.png'.*rescued", result.err)
    assert.equal(2, select(2, table.concat(folder:list()):gsub("ptlua%-rescued", "")))
  end)

  it("keeps its memory flat over 1,000 frames #slow", function()
    local held = {}
    pt.animate { frames = 1000, output = folder:path "%d.bmp", options = TINY, frame = function(t, i)
      if i % 100 == 0 then
        collectgarbage()
        collectgarbage()
        held[i] = core.memory_in_use() + 1024 * collectgarbage "count"
      end
      local scene = support.ball_scene()
      return scene:add(pt.box { transform = pt.translate { t, 0, 0 } })
    end }
    assert.is_true(held[1000] - held[100] < 900 * 32, ("grew by %d bytes"):format(held[1000] - held[100]))
  end)

  it("shows one progress bar", function()
    local result = support.run { "x.lua", files = {
      ["x.lua"] = animations.script "output = '%d.png', options = { width = 8, height = 6, time = 0.9, threads = 1 }",
    } }
    assert.matches("Animating 100%%", result.err)
    assert.not_matches("Rendering", result.err)
  end)
end)
