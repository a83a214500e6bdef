local estimators = require "support.estimators"
local measure = require "support.measure"
local optics = require "support.optics"
local props = require "support.props"
local pt = require "ptlua"

local albedo, product, direct = props.albedo, estimators.product, estimators.direct

describe("lights of every kind together", function()
  -- No lamp hides another from the origin, and each hides its own share of the sky.
  local sky = pt.vec(0.3, 0.4, 0.5)
  local hittable, lamps = sky, pt.group {}
  local function add(shape, radiance, factor)
    shape.material = pt.emissive { radiance = radiance }
    lamps:add(shape)
    hittable = hittable + (radiance - sky) * factor
  end
  local function place(turn)
    return pt.rotate { axis = { 0, 1, 0 }, angle = turn } * pt.translate { 3, 3, 0 } * props.skew
  end

  local quad = pt.quad { corner = { -0.5, 2, -0.5 }, u = { 1, 0, 0 }, v = { 0, 0.1, 1 } }
  add(quad, pt.vec(4, 3, 2), optics.quad_factor(quad))
  local small, large = props.globe(2, { transform = place(0) }), props.globe(6)
  add(small, pt.vec(9, 1, 1), optics.convex_factor(small, place(0)))
  for i, transform in ipairs { place(72), place(144) * pt.scale { -0.8, 1, 1 } } do
    add(pt.group { large, transform = transform }, pt.vec(1, 5 * i, 2), optics.convex_factor(large, transform))
  end
  add(pt.sphere { transform = place(216) }, pt.vec(2, 1, 12), optics.ellipsoid_factor(place(216)))
  lamps:add(pt.point_light { position = { 0, 1, 0.75 }, intensity = { 1, 2, 1 } })
  local sun = place(288):point { 0, 0, 0 }:normalized()
  lamps:add(pt.directional_light { direction = -sun, irradiance = { 1, 0.5, 1.5 } })
  local unhittable = (pt.vec(1, 2, 1) * (0.8 / 1.25 ^ 2) + pt.vec(1, 0.5, 1.5) * sun.y) / math.pi

  local function expected(options)
    return albedo * (estimators.samples_lights(options) and hittable + unhittable or hittable)
  end

  it("add up under each light choice", function()
    local environment = pt.environment { image = measure.picture(sky, 4, 2) }
    measure.expect(props.over_floor { lamps, environment = environment }, estimators.light_choices, expected,
      { accuracy = 0.02 })
  end)

  it("add up under each light choice, strategy and sampler #slow", function()
    local options = product(estimators.light_choices, estimators.strategies, estimators.samplers, { { lambda = 0.4 } })
    measure.expect(props.over_floor { lamps, environment = pt.environment { color = sky } }, options, expected,
      { accuracy = 0.04 })
  end)
end)

describe("a lamp", function()
  it("shines from its front, or with two_sided from both", function()
    local lamp = props.lamp(pt.emissive {})
    local scene, lit = props.over_floor { lamp }, albedo * optics.quad_factor(lamp)
    lamp.u, lamp.v = lamp.v, lamp.u
    measure.expect(scene, direct(), 0)
    lamp.material.two_sided = true
    measure.expect(scene, direct(), lit)
  end)

  it("is dimmed by a power of the cosine with falloff", function()
    for _, falloff in ipairs { 1, 3.5 } do
      local lamp = props.lamp(pt.emissive { falloff = falloff })
      local scene = props.over_floor { lamp }
      measure.expect(scene, direct(), albedo * optics.varying_factor(lamp, function(_, cosine)
        return cosine ^ falloff
      end))
      scene.camera = measure.meter({ 0, 0.5, 0 }, { 0.6, 1.3, 0 })
      measure.expect(scene, { {} }, (-lamp.u:cross(lamp.v):normalized():dot { 0.6, 0.8, 0 }) ^ falloff)
    end
  end)

  it("may be a single triangle, or part of a mix", function()
    local corners = { { -2, 1, -1 }, { 2, 1.5, -1 }, { 0, 0.8, 2 } }
    local material = pt.mix {
      { 2, pt.emissive { radiance = { 1, 2, 3 } } }, { 1, pt.diffuse { color = 0 } }, { 1, pt.emissive {} },
    }
    measure.expect(props.over_floor { pt.triangle { vertices = corners, material = material } }, direct(),
      albedo * pt.vec(0.75, 1.25, 1.75) * optics.polygon_factor(corners))
  end)

  it("casts a penumbra", function()
    local lamp = props.sheet(2, pt.emissive { two_sided = true }, 6)
    local shade = props.sheet(1, pt.diffuse { color = 0 }, 1)
    measure.expect(props.over_floor { lamp, shade }, direct(),
      albedo * (optics.quad_factor(shade) - optics.quad_factor(lamp)))
  end)

  it("of no size is divided by a + b d + c d², and follows its group", function()
    local light = pt.point_light { position = { 0, 1, 0 }, attenuation = { 1, 2, 3 } }
    local scene = props.over_floor { pt.group { light, transform = pt.translate { 3, 3, 0 } } }
    measure.expect(scene, { {} }, albedo * 0.8 / (math.pi * (1 + 2 * 5 + 3 * 25)))
  end)
end)

describe("an environment map", function()
  local function direction_of(u, v)
    local turn, down = 2 * math.pi * (u - 0.5), math.pi * v
    return pt.vec(math.sin(down) * math.sin(turn), math.cos(down), -math.sin(down) * math.cos(turn))
  end

  local function seen(environment, direction)
    return measure.render(pt.scene { camera = measure.meter({ 0, 0, 0 }, direction), environment = environment },
      { spp = 1 })
  end

  it("has -Z in its middle and +X to the right, and turns as pt.rotate does", function()
    local map = props.sky_map()
    local environment = pt.environment { image = map, rotation = 50, scale = 2, color = { 1, 0.5, 0.25 } }
    for x = 0, 7 do
      local direction = direction_of((x + 0.5) / 8, (x % 4 + 0.5) / 4)
      measure.pixels(seen(environment, pt.rotate { axis = { 0, 1, 0 }, angle = 50 }:vector(direction)),
        pt.vec(map:get(x, x % 4)) * { 2, 1, 0.5 }, 1e-4)
    end
  end)

  it("with only its top row lit has no seam and a black nadir", function()
    local environment = pt.environment { image = measure.picture(function(_, y) return y == 0 and 1 or 0 end, 16, 8) }
    for _, u in ipairs { 0, 1e-6, 0.01, 0.5, 0.99, 1 - 1e-6 } do
      measure.pixels(seen(environment, direction_of(u, 1 / 8)), 0.5, 1e-5)
      measure.pixels(seen(environment, direction_of(u, 0.999)), 0, 0)
    end
    measure.pixels(seen(environment, { 0, 1, 0 }), 1, 1e-6)
    measure.pixels(seen(environment, { 0, -1, 0 }), 0, 0)
    -- The light is 1 down to the first row's centres, and fades to 0 at the second's.
    local step = math.pi / 8
    local factor = 0.5 - (math.sin(3 * step) - math.sin(step)) / (4 * step)
    measure.expect(props.over_floor { environment = environment }, direct(), albedo * factor, { accuracy = 0.02 })
  end)

  it("with one texel of a million gives its irradiance, with little noise", function()
    local map = pt.image { 256, 128 }
    map:set(255, 32, 1e6)
    local down, step = math.pi * 32.5 / 128, math.pi / 128
    local expected = albedo * (1e6 * step * step * math.sin(down) * math.cos(down) / math.pi)
    local scene = props.over_floor { environment = pt.environment { image = map } }
    measure.expect(scene, estimators.vary("strategy", "mis", "light"), expected, { allowance = 5e-4 })
    measure.pixels(measure.render(scene, { spp = 1 }), expected, 0.03 * expected.x)
  end)

  it("that is all black leaves a lamp as it is alone", function()
    local scene = props.over_floor { props.lamp(pt.emissive {}) }
    for _, options in ipairs(product(estimators.light_choices, { { spp = 4 } })) do
      scene.environment = nil
      local alone = measure.render(scene, options)
      scene.environment = pt.environment { image = pt.image { 8, 4 } }
      measure.pixels(measure.render(scene, options), alone, 0)
    end
  end)
end)
