local core = require "ptlua.core"
local jobs = require "support.jobs"
local pt = require "ptlua"
local support = require "support"

-- `signal` is an on_progress that sends one. It returns once the signal has come.
local function script(body, name)
  return jobs.SCENE .. ([[
    local function signal() io.popen "kill -%s $PPID":close() end
    local options = { width = 8, height = 8, spp = 5000, on_progress = signal }
  ]]):format(name or "INT") .. body
end

-- Nothing is absorbed or gets out, so a path takes some ten million bounces to end.
local WHITE_ROOM = [[
  local pt = require "ptlua"
  local scene = pt.scene { camera = pt.camera { eye = { 0, 0, 0.5 } }, pt.point_light { intensity = 1 },
    pt.box { min = { -1, -1, -1 }, max = { 1, 1, 1 }, material = pt.diffuse { color = 1 } } }
  local _ <close> = setmetatable({}, { __close = function() print "closed" end })
  sender = io.popen "sleep 0.5; kill -TERM $PPID"
  pt.render(scene, { width = 64, height = 64, lambda = 1e-7, checkpoint = "c" })
]]

describe("an interrupted render", function()
  for name, status in pairs { INT = 130, TERM = 143 } do
    it("leaves its picture beside the output, and its checkpoint: SIG" .. name, function()
      local folder <close> = support.folder { ["job.lua"] = script("return scene, options", name),
        ["whole.lua"] = script "options.on_progress = nil return scene, options", ["out/a.pfm"] = "earlier" }
      local result = folder:run { "job.lua", "output=out/a.pfm", "checkpoint=c" }
      assert.equal(status, result.status)
      support.contains(result.err, "the picture so far is in out/a.partial.pfm")
      assert.equal("earlier", folder:read "out/a.pfm")
      support.output(folder:run { "whole.lua", "output=first.pfm", "spp=1" })
      assert.equal(folder:read "first.pfm", folder:read "out/a.partial.pfm")
      support.contains(folder:read "c", "SAMP" .. ("<I8 I4"):pack(4 * 64, 1))

      support.output(folder:run { "whole.lua", "output=out/a.pfm", "checkpoint=c", "spp=50" })
      support.output(folder:run { "whole.lua", "output=unbroken.pfm", "spp=50" })
      assert.equal(folder:read "unbroken.pfm", folder:read "out/a.pfm")
    end)
  end

  for partial, body in pairs {
    ["job.partial.png"] = "pt.render(scene, options):save 'unknown.png'",
    ["named.partial.hdr"] = "pt.params { output = 'named.hdr' } pt.render(scene, options)",
    ["toned.partial.png"] = "options.output, options.exposure = 'toned.png', -20 return scene, options",
  } do
    it("names its picture " .. partial, function()
      local folder <close> = support.folder { ["job.lua"] = script(body) }
      assert.equal(130, folder:run { "job.lua" }.status)
      assert.same({ "job.lua", partial }, folder:list())
      assert.equal(partial:find "toned" == nil, pt.read_image(folder:path(partial)):mean() > 0.1)
    end)
  end

  it("leaves the picture of an animation's frame beside that frame", function()
    local folder <close> = support.folder { ["job.lua"] = script [[
      pt.animate { frames = 3, output = "%d.png", frame = function(_, number)
        return scene, number == 2 and options or { width = 8, height = 8, spp = 1 }
      end }
    ]] }
    assert.equal(130, folder:run { "job.lua" }.status)
    assert.same({ ".ptlua-frames", "1.png", "2.partial.png", "job.lua" }, folder:list())
  end)

  it("keeps its picture from a script that catches the error and renders on", function()
    local folder <close> = support.folder { ["job.lua"] = script [[
      pcall(pt.render, scene, options)
      pcall(pt.render, scene, { width = 1, height = 1 })
    ]] }
    assert.equal(130, folder:run { "job.lua" }.status)
    assert.equal(8, pt.read_image(folder:path "job.partial.png").width)
  end)

  it("drops a batch of endless paths, which adds nothing to the film #threads", function()
    local folder <close> = support.folder { ["job.lua"] = WHITE_ROOM }
    local result = folder:run { "--quiet", "job.lua" }
    assert.same({ status = 143, out = "closed\n", err = "ptlua: interrupted\n" }, result)
    assert.same({ "job.lua" }, folder:list())
  end)
end)

describe("a signal", function()
  it("ends a load that does not return", function()
    local folder <close> = support.folder { ["job.lua"] = [[
      os.execute "mkfifo slow.obj"
      feeder = io.popen "exec 3>slow.obj; kill -TERM $PPID; while echo '#' >&3; do sleep 0.1; done 2>/dev/null"
      require("ptlua").mesh { file = "slow.obj" }
    ]] }
    assert.same({ status = 143, out = "", err = "ptlua: interrupted\n" }, folder:run { "job.lua" })
  end)

  -- The picture is larger than the pipe that it is saved to, whose reader waits for longer than a signal's notice.
  local function slow_save(reader)
    return support.folder { ["job.lua"] = ([[
      os.execute "mkfifo slow.pfm"
      reader = io.popen "exec 3<slow.pfm; kill -TERM $PPID; %s"
      require("ptlua").image { width = 512, height = 512 }:save "slow.pfm"
    ]]):format(reader) }
  end

  it("waits for a picture that is being saved", function()
    local folder <close> = slow_save "sleep 1.5; cat <&3 >copy.pfm"
    assert.equal(143, folder:run { "job.lua" }.status)
    assert.equal(512, pt.read_image(folder:path "copy.pfm").height)
  end)

  it("does not wait when it is the second", function()
    local folder <close> = slow_save "sleep 0.5; kill -INT $PPID; sleep 0.5; cat <&3 >copy.pfm"
    assert.equal(130, folder:run { "job.lua" }.status)
    assert.is_true(core.file_info(folder:path "copy.pfm").size < 512 * 512 * 12)
  end)
end)
