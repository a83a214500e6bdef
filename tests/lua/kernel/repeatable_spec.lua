local core = require "ptlua.core"
local measure = require "support.measure"
local props = require "support.props"
local pt = require "ptlua"

-- The stage, and with `crowd` so many more shapes that they all go under trees.
local function everything(crowd)
  local scene = pt.scene {
    camera = props.stage_camera { aperture = 0.1 },
    environment = pt.environment { image = props.sky_map(), rotation = 20 },
    props.stage(),
    pt.point_light { position = { 1, 2, 2 } },
    pt.directional_light { direction = { 1, -2, -1 } },
  }
  for i = 1, crowd do
    local place = pt.translate { 2.5 * math.sin(i), 0.1 + i / 40, 2 * math.cos(3 * i) } * pt.scale(0.08)
    local material = i % 7 == 0 and pt.emissive { radiance = i } or nil
    scene:add(pt.sphere { transform = place, material = material }, pt.box { transform = place, material = material })
  end
  return scene
end

local function outcome(scene, ...)
  local image, stats = measure.render(scene, { width = 29, height = 18, spp = 11, seed = 7 }, ...)
  return { core.fingerprint(image), stats.rays, stats.shadow_rays, stats.path_lengths }
end

describe("a render #threads", function()
  for _, case in ipairs {
    { crowd = 0, options = {} },
    { crowd = 60, options = { filter = "gaussian", clamp = 5 } },
    { crowd = 0, options = { integrator = "whitted", max_depth = 8, transparent = true, spp = 3 } },
    { crowd = 0, options = { strategy = "last", lambda = 0.3, light_choice = "all", sampler = "independent" } },
    { crowd = 60, options = { strategy = "light", hemisphere = "uniform", light_choice = "power", bvh = "median" } },
    { crowd = 60, options = { integrator = "bdpt", filter = "gaussian" } },
    { crowd = 0, options = { roulette = "adaptive", width = 9, spp = 70 } },
    { crowd = 0, options = { noise = 0.2, spp = 40 } },
  } do
    local name = ("with a crowd of %d, %s"):format(case.crowd, measure.describe(case.options))
    it("has the same bits for any threads, watched or not, " .. name, function()
      local expected = outcome(everything(case.crowd), case.options)
      for _, threads in ipairs { 1, 2, 7 } do
        local scene = everything(case.crowd)
        assert.same(expected, outcome(scene, case.options, { threads = threads }))
        assert.same(expected, outcome(scene, case.options, { threads = threads, on_progress = function() end }))
      end
    end)
  end

  it("does not depend on what was rendered before", function()
    local scene = everything(0)
    local expected = outcome(scene, { threads = 2 })
    local extra = pt.sphere { material = pt.glass { roughness = 0.3, ior = 1.2 } }
    outcome(scene:add(extra), { light_choice = "all", bvh = "none" })
    scene:remove(extra)
    assert.same(expected, outcome(scene, { threads = 2 }))
  end)

  it("differs with either half of the seed", function()
    local scene, seen = everything(0), {}
    for _, seed in ipairs { 0, 1, 1 << 32, -1 } do
      local bits = outcome(scene, { seed = seed, spp = 1 })[1]
      assert.is_nil(seen[bits])
      seen[bits] = true
    end
  end)
end)
