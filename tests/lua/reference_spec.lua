-- The scenes of tests/scenes against an independent renderer's pictures, within the tolerance of that folder's README.

local core = require "ptlua.core"
local measure = require "support.measure"
local pt = require "ptlua"

local scenes = os.getenv "PTLUA_SCENES" or "build/stage/scenes"

local needs = {
  bunny = { "meshes/bunny.ply" },
  dragon = { "meshes/dragon.ply", "hdri/sunrise.hdr" },
  herd = { "meshes/bunny.ply", "hdri/courtyard.hdr" },
}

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
    { name = "bunny", options = { spp = 4096 } },
    { name = "dragon", options = { spp = 256 } },
    { name = "herd", options = { spp = 256 } },
    { name = "cornell-direct", script = "cornell", options = { spp = 128, max_depth = 1, integrator = "bdpt" } },
    { name = "cornell", options = { spp = 128, integrator = "bdpt" } },
    { name = "spheres", options = { spp = 512, integrator = "bdpt" } },
    { name = "lamps", options = { spp = 512, integrator = "bdpt" } },
    { name = "bunny", options = { spp = 2048, integrator = "bdpt" } },
    { name = "dragon", options = { spp = 128, integrator = "bdpt" } },
    { name = "herd", options = { spp = 256, integrator = "bdpt" } },
    { name = "cornell", options = { spp = 128, roulette = "adaptive" } },
    { name = "spheres", options = { spp = 2048, roulette = "adaptive" } },
  } do
    it(("%s matches its picture, with %s #slow"):format(case.name, measure.describe(case.options)), function()
      for _, path in ipairs(needs[case.name] or {}) do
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
