-- What a render puts in `image.aovs`.

local core = require "ptlua.core"
local measure = require "support.measure"
local props = require "support.props"
local pt = require "ptlua"
local support = require "support"

local ALL = { "albedo", "normal", "depth", "variance", "samples", "path_length" }

local function ball(material)
  return pt.scene { camera = pt.camera { eye = { 0, 0, 4 }, ortho_height = 3 },
    environment = pt.environment { color = 1 }, pt.sphere { material = material } }
end

describe("AOVs", function()
  for _, integrator in ipairs { "path", "whitted", "bdpt" } do
    it("give the first surface's albedo, normal and depth, and 0 for a miss: " .. integrator, function()
      local scene = ball(pt.diffuse { color = props.albedo })
      local aovs = measure.render(scene, { integrator = integrator, filter = "center", spp = 2, aovs = ALL }).aovs
      local function expect(name, value)
        measure.pixels(aovs[name], function(x, y)
          local hit = scene:intersect(scene.camera:ray(x + 0.5, y + 0.5, 16, 16))
          return hit and value(hit) or 0
        end, 1e-5)
      end
      expect("albedo", function() return props.albedo end)
      expect("normal", function(hit) return hit.normal end)
      expect("depth", function(hit) return hit.distance end)
      expect("path_length", function() return 1 end)
      measure.pixels(aovs.samples, 2, 0)
    end)
  end

  it("leave the picture as it is, and are made only when asked for", function()
    local scene = pt.scene { camera = props.stage_camera(), props.stage() }
    local plain, image = measure.render(scene, { spp = 4 }), measure.render(scene, { spp = 4, aovs = ALL })
    measure.pixels(image, plain, 0)
    assert.same({}, plain.aovs)
    local aovs = measure.render(scene, { spp = 1, aovs = "depth" }).aovs
    assert.same({ "depth" }, { (next(aovs)), (next(aovs, "depth")) })
  end)

  it("take depth from the rays that hit, even at an edge", function()
    local depth = measure.render(ball(), { aovs = { "depth" } }).aovs.depth
    for x = 0, 15 do
      local value = depth:get(x, 5)
      assert.is_true(value == 0 or value >= 3 and value <= 4)
    end
  end)

  it("take depth from a tinted pane as from a clear one", function()
    local scene = ball(pt.glass { thin = true, color = 0.5, ior = 3 })
    local depth = measure.render(scene, { filter = "center", aovs = "depth" }).aovs.depth:get(8, 8)
    assert.is_true(depth > 3 and depth < 5)
  end)

  it("show in the albedo what mirrors and glass show", function()
    local scene = ball(pt.mirror { color = 0.5 })
    scene:add(pt.sphere { radius = 9, material = pt.diffuse { color = props.albedo } })
    support.near(props.albedo * 0.5, { measure.render(scene, { aovs = "albedo" }).aovs.albedo:get(8, 8) }, 1e-5)
    scene[1].material = pt.glass {}
    support.near(props.albedo, { measure.render(scene, { aovs = "albedo" }).aovs.albedo:get(8, 8) }, 1e-3)
  end)

  it("give the variance that independent samples show from seed to seed", function()
    local scene = pt.include "../../../examples/room.lua"
    for _, integrator in ipairs { "path", "bdpt" } do
      local options = { integrator = integrator, sampler = "independent", spp = 8, min_depth = 1, aovs = "variance" }
      local told, found = 0, 0
      for seed = 0, 62, 2 do
        local first = measure.render(scene, options, { seed = seed })
        local difference = first - measure.render(scene, options, { seed = seed + 1 })
        told, found = told + first.aovs.variance:mean(), found + (difference * difference):mean() / 2
      end
      assert.near(1, told / found, 0.2)
    end
  end)

  it("come through a checkpoint, which need not have been made with the surfaces' ones", function()
    local folder <close> = support.folder()
    local scene, options = pt.scene { camera = props.stage_camera(), props.stage() }, { integrator = "bdpt", spp = 6 }
    local stored = { checkpoint = folder:path "a" }
    measure.render(scene, options, stored, { spp = 2, aovs = { "variance", "path_length" } })
    local image, stats = measure.render(scene, options, stored, { aovs = ALL })
    for name, expected in pairs(measure.render(scene, options, { aovs = ALL }).aovs) do
      assert.equal(core.fingerprint(expected), core.fingerprint(image.aovs[name]), name)
    end
    assert.near(stats.mean_path_length, image.aovs.path_length:mean(), 0.1)
  end)

  it("refuse a name that is none, and a table that is no list", function()
    support.fails("did you mean 'albedo'", function() pt.render(ball(), { aovs = { "depth", "albeod" } }) end)
    support.fails("must be a list", function() pt.render(ball(), { aovs = { albedo = true } }) end)
  end)
end)
