-- The scenes of tests/scenes against an independent renderer's pictures, within the tolerance of that folder's README.

local core = require "ptlua.core"
local measure = require "support.measure"
local pt = require "ptlua"

local scenes = os.getenv "PTLUA_SCENES" or "build/stage/scenes"

local function assert_matches(image, reference)
  local found, expected = { image:mean() }, { reference:mean() }
  for channel = 1, 3 do
    assert.near(expected[channel], found[channel], 0.005 * expected[channel])
  end
  for y = 0, 56, 8 do
    for x = 0, 56, 8 do
      found, expected = { image:crop { x, y, 8, 8 }:mean() }, { reference:crop { x, y, 8, 8 }:mean() }
      for channel = 1, 3 do
        assert.near(expected[channel], found[channel], 0.04 * (expected[channel] + 0.02), ("at %d, %d"):format(x, y))
      end
    end
  end
end

describe("the reference scene", function()
  for _, case in ipairs {
    { name = "cornell-direct", script = "cornell", options = { spp = 256, max_depth = 1 } },
    { name = "cornell", options = { spp = 1024 } },
    { name = "spheres", options = { spp = 4096 } },
    { name = "lamps", options = { spp = 1024 } },
    { name = "bunny", options = { spp = 4096 }, data = { "meshes/bunny.ply" } },
    { name = "dragon", options = { spp = 256 }, data = { "meshes/dragon.ply", "hdri/sunrise.hdr" } },
    { name = "herd", options = { spp = 256 }, data = { "meshes/bunny.ply", "hdri/courtyard.hdr" } },
  } do
    it(case.name .. " matches its picture #slow", function()
      for _, path in ipairs(case.data or {}) do
        if not core.file_info(scenes .. "/../data/" .. path) then
          return pending("needs " .. path .. " in PTLUA_DATA")
        end
      end
      local scene, options = assert(loadfile(("%s/%s.lua"):format(scenes, case.script or case.name)))()
      local image = measure.render(scene, options, { width = 64, height = 64, threads = core.threads() }, case.options)
      assert_matches(image, pt.read_image(("%s/reference/%s.pfm"):format(scenes, case.name)))
    end)
  end
end)
