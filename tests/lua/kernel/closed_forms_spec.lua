-- Scenes whose radiance is known exactly, under every estimator in support/estimators.lua.

local estimators = require "support.estimators"
local measure = require "support.measure"
local optics = require "support.optics"
local props = require "support.props"
local pt = require "ptlua"

local albedo, product = props.albedo, estimators.product

local function power(color, exponent)
  return pt.vec(color.x ^ exponent, color.y ^ exponent, color.z ^ exponent)
end

-- ρ^first + ... + ρ^last
local function series(first, last)
  return (power(albedo, first) - power(albedo, last + 1)) / (1 - albedo)
end

local function inside(shape, ...)
  return pt.scene { camera = pt.camera { eye = { 0.1, 0.2, -0.3 }, fov = 120 }, shape, ... }
end

local function furnace(shape)
  shape.material = pt.emissive { two_sided = true, surface = pt.diffuse { color = albedo } }
  return inside(shape)
end

local function furnace_radiance(options)
  return series(0, estimators.diffuse_depth(options))
end

-- `expected` is as for measure.expect. `limits` adds to those of the test.
local cases = {
  {
    name = "inside an ellipsoid that emits and reflects, the powers of its albedo add up",
    scene = furnace(pt.sphere { transform = props.skew }),
    expected = furnace_radiance,
  },
  {
    name = "a convex diffuse mesh under an even sky shows its albedo",
    scene = props.under_sky(props.globe(6, { material = pt.diffuse { color = albedo }, transform = props.skew })),
    expected = albedo,
  },
  {
    name = "a white mirror is invisible under an even sky",
    scene = props.under_sky(pt.sphere { material = pt.mirror {} }),
    expected = 1,
  },
  {
    name = "clear glass is invisible under an even sky",
    scene = props.under_sky(pt.sphere { material = pt.glass {} }),
    expected = 1,
  },
  {
    name = "a white glossy ball loses no energy",
    scene = props.under_sky(pt.sphere { material = pt.glossy { roughness = 0.8 } }),
    expected = 1,
    limits = { allowance = 0.01 },
  },
  {
    name = "a point light in the middle of a sphere gives I / π × ρ / (1 - ρ)",
    scene = inside(pt.sphere { material = pt.diffuse { color = albedo } }, pt.point_light { intensity = 2 }),
    expected = function(options)
      return estimators.samples_lights(options) and series(1, estimators.diffuse_depth(options)) * (2 / math.pi) or 0
    end,
  },
  {
    name = "a plane under a polygonal lamp follows Lambert's formula",
    scene = props.over_floor { props.lamp(pt.emissive { radiance = 3 }) },
    expected = albedo * 3 * optics.quad_factor(props.lamp()),
  },
  {
    name = "a plane under a spherical lamp gives ρ L r² / d²",
    scene = props.over_floor {
      pt.sphere { center = { 0, 2, 0 }, radius = 1.5, material = pt.emissive { radiance = 3 } },
    },
    expected = albedo * 3 * (1.5 / 2) ^ 2,
  },
  {
    name = "a glass slab reflects 2R / (1 + R) head-on",
    scene = pt.scene {
      camera = measure.meter({ 0.1, 1, 0.2 }, { 0.1, 0, 0.2 }),
      props.sheet(2, pt.emissive { two_sided = true }),
      pt.box { min = { -5, -1, -5 }, max = { 5, 0, 5 }, material = pt.glass { ior = 4 } },
    },
    expected = 2 * 0.36 / 1.36,
  },
}

describe("closed forms:", function()
  for _, case in ipairs(cases) do
    it(case.name, function()
      measure.expect(case.scene, { {} }, case.expected, case.limits)
    end)
    for integrator, option_list in pairs(estimators.integrators) do
      it(("%s, for all options of %s #slow"):format(case.name, integrator), function()
        measure.expect(case.scene, option_list, case.expected, measure.merged({ accuracy = 0.025 }, case.limits or {}))
      end)
    end
  end

  -- Light sampling alone has no finite variance where two lamps meet at an edge.
  it("a furnace may be a box, a small mesh or an instance", function()
    local strategies = estimators.vary("strategy", "mis", "bsdf")
    for _, shape in ipairs { pt.box { min = { -1, -1, -1 } }, props.globe(4), props.globe(6) } do
      shape.transform = props.skew
      measure.expect(furnace(shape), strategies, furnace_radiance)
    end
  end)

  it("white rough glass and glossy surfaces stay within 3% of the sky at any roughness #slow", function()
    for _, roughness in ipairs { 0.1, 0.5, 1 } do
      for _, material in ipairs {
        pt.glossy { roughness = roughness },
        pt.glass { roughness = roughness },
        pt.glass { roughness = roughness, ior = 0.75 },
      } do
        local scene = props.under_sky(pt.sphere { material = material })
        scene.camera.ortho_height = 1.6
        measure.expect(scene, { {} }, 1, { accuracy = 0.015, allowance = 0.015 })
      end
    end
  end)
end)

describe("depth:", function()
  local scene = furnace(pt.sphere {})

  it("term n alone is ρ^n, and a range is the sum of its terms #slow", function()
    local ranges = {}
    for _, range in ipairs { { 0, 0 }, { 1, 1 }, { 2, 2 }, { 0, 1 }, { 1, 3 } } do
      ranges[#ranges + 1] = { min_depth = range[1], max_depth = range[2] }
    end
    measure.expect(scene, product(estimators.roulettes, estimators.strategies, ranges), function(options)
      return series(options.min_depth, options.max_depth)
    end, { accuracy = 0.025 })
  end)

  it("min_depth alone keeps the rest of the series", function()
    measure.expect(scene, { { min_depth = 2 } }, series(2, math.huge))
  end)

  it("images of single terms add up to the whole, sample for sample", function()
    local stage = pt.scene { camera = props.stage_camera(), environment = pt.environment {}, props.stage() }
    for _, options in ipairs(estimators.direct { spp = 4, roulette_start = 1 }) do
      local sum = measure.picture(0)
      for depth = 0, 4 do
        sum = sum + measure.render(stage, options, { min_depth = depth, max_depth = depth })
      end
      measure.pixels(sum, measure.render(stage, options, { max_depth = 4 }), 1e-5)
    end
  end)
end)

describe("path lengths:", function()
  local scene = furnace(pt.sphere {})

  it("n points have the probability (1 - λ)^(n-1) λ, and the mean is 1 / λ", function()
    local lambdas = estimators.vary("lambda", 0.2, 0.6)
    for _, options in ipairs(product(lambdas, estimators.samplers, estimators.strategies)) do
      local _, stats = measure.render(scene, options, { spp = 64 })
      local lambda, paths = options.lambda, stats.samples
      assert.near(1 / lambda, stats.mean_path_length, 5 * math.sqrt((1 - lambda) / paths) / lambda)
      assert.equal(0, stats.path_lengths[0])
      for n = 1, 6 do
        local count = paths * (1 - lambda) ^ (n - 1) * lambda
        assert.near(count, stats.path_lengths[n], 5 * math.sqrt(count))
      end
    end
  end)

  it("roulette spares the first roulette_start bounces", function()
    local _, stats = measure.render(scene, { lambda = 0.5, roulette_start = 2, spp = 64 })
    assert.same({ 0, 0 }, { stats.path_lengths[1], stats.path_lengths[2] })
    assert.near(4, stats.mean_path_length, 5 * math.sqrt(2 / stats.samples))
  end)

  it("the throughput roulette keeps a path with its largest channel, up to 0.95", function()
    local _, stats = measure.render(scene, { roulette_start = 0, spp = 256 })
    -- A survivor's throughput is 1 again after the roulette, and ρ after the next bounce.
    local second = albedo.x
    for n, chance in ipairs { 0.05, 0.95 - second, second * (1 - albedo.x) } do
      assert.near(chance, stats.path_lengths[n] / stats.samples, 5 * math.sqrt(chance / stats.samples))
    end
  end)

  it("every ray is counted, and the last bin is open", function()
    local white = inside(pt.sphere { material = pt.diffuse { color = 1 } }, pt.point_light {})
    local _, stats = measure.render(white, { roulette = "off", max_depth = 300, spp = 1 })
    assert.same({ 256, 300, 256, 256 * 301, 256 * 300 },
      { stats.samples, stats.mean_path_length, stats.path_lengths[255], stats.rays, stats.shadow_rays })
  end)
end)
