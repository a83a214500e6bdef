-- The materials that are made of others: pt.principled, and pt.phong under the path integrator.

local estimators = require "support.estimators"
local measure = require "support.measure"
local optics = require "support.optics"
local props = require "support.props"
local pt = require "ptlua"

local albedo, direct = props.albedo, estimators.direct

local function ball(material)
  return props.under_sky(pt.sphere { material = material })
end

describe("pt.principled", function()
  it("that is white is invisible under an even sky #slow", function()
    for _, fields in ipairs(estimators.product(estimators.vary("roughness", 0, 0.3, 1), {
      {}, { ior = 1 }, { ior = 3 }, { metallic = 1 }, { metallic = 0.5, opacity = 0.5 }, { transmission = 1 },
      { metallic = 0.3, transmission = 0.5 }, { transmission = 0.7, thin = true },
    })) do
      local scene = ball(pt.principled(measure.merged(fields, { color = 1 })))
      measure.expect(scene, { { max_depth = 64, roulette = "off" } }, 1, { accuracy = 0.015, allowance = 0.015 })
    end
  end)

  it("is glossy, glass or diffuse at the ends of its ranges", function()
    local function image_of(material)
      local scene = ball(material)
      scene.environment = pt.environment { image = props.sky_map() }
      return measure.render(scene, { spp = 8 })
    end
    for _, roughness in ipairs { 0, 0.4 } do
      local shared = { color = albedo, roughness = roughness }
      measure.pixels(image_of(pt.principled(measure.merged(shared, { metallic = 1 }))), image_of(pt.glossy(shared)),
        1e-4)
      shared.ior, shared.absorption = 1.3, 0.5
      measure.pixels(image_of(pt.principled(measure.merged(shared, { transmission = 1 }))), image_of(pt.glass(shared)),
        1e-4)
    end
    measure.expect(ball(pt.principled { color = albedo, ior = 1 }), { {} }, albedo, { allowance = 0.002 })
  end)

  it("is metal, glass and coated base in glTF's shares", function()
    local material = pt.principled { color = { 0, 0, 1 }, roughness = 0, metallic = 0.25, transmission = 0.4, ior = 3 }
    local scene = props.over_floor({
      camera = measure.meter({ 0, 0.5, 0 }, { 0, 0, 0 }), props.sheet(1, pt.emissive { two_sided = true }, 2000),
    }, material)
    -- Glass and coat reflect 1/4 of any colour. Blue is also all that the metal and the base reflect.
    measure.expect(scene, { {} }, pt.vec(0, 0, 0.25 + 0.75 * 0.6 * 0.75) + 0.75 / 4, { allowance = 0.005 })
  end)

  it("shows a lamp alike under any strategy", function()
    local scene = props.over_floor({ props.lamp(pt.emissive {}) }, pt.principled { color = albedo, metallic = 0.3 })
    measure.expect(scene, direct(), measure.render(scene, { spp = 256 }))
  end)
end)

describe("opacity", function()
  local lamp = props.lamp(pt.emissive {})
  local function veil(fields)
    return props.sheet(0.5, pt.principled(measure.merged({ color = 0, ior = 1 }, fields)))
  end

  it("lets the rest of the light through, to rays and shadow rays, without a bounce", function()
    local scene = props.over_floor { lamp, veil { opacity = 0.3 } }
    measure.expect(scene, direct { max_depth = 1 }, albedo * 0.7 * optics.quad_factor(lamp))
    scene.camera = measure.meter({ 0, 0.2, 0 }, { 0, 1, 0 })
    measure.expect(scene, { { max_depth = 0 } }, 0.7)
  end)

  it("with a cutoff is all or nothing", function()
    for opacity, share in pairs { [0.49] = 1, [0.5] = 0 } do
      measure.expect(props.over_floor { lamp, veil { opacity = opacity, alpha_cutoff = 0.5 } },
        direct { max_depth = 1 }, albedo * share * optics.quad_factor(lamp))
    end
  end)

  it("from a texture cuts holes in the shadow, and in a lamp", function()
    local squares = pt.texture { checker = { 1, 0 } }
    local open = optics.varying_factor(lamp, function(_, _, u, v) return (u < 0.5) ~= (v < 0.5) and 1 or 0 end)
    local stencil = props.lamp(pt.principled { color = 0, ior = 1, opacity = squares })
    stencil.transform = pt.scale(0.5)
    measure.expect(props.over_floor { lamp, stencil }, direct { max_depth = 1 }, albedo * open)
    stencil.material.emission = 2
    measure.expect(props.over_floor { lamp, stencil }, direct { max_depth = 1 },
      albedo * (open + 2 * (optics.quad_factor(lamp) - open)))
  end)
end)

describe("pt.phong under the path integrator", function()
  it("is diffuse plus a mirror plus its emission, with no ambient term", function()
    local lamp, specular = props.lamp(pt.emissive {}), pt.vec(0.1, 0.2, 0.6)
    local material = pt.phong { diffuse = albedo, specular = specular, ambient = 9, shininess = 20 }
    measure.expect(props.over_floor({ lamp }, material), direct(), albedo * optics.quad_factor(lamp) + specular)
    material.emission = { 0, 1, 0 }
    measure.expect(ball(material), direct(), albedo + specular + { 0, 1, 0 })
  end)

  it("is scaled down where it would reflect more than it gets", function()
    measure.expect(ball(pt.phong { diffuse = { 1, 0.5, 0 }, specular = { 1, 0.5, 0.5 } }), { {} }, { 1, 0.5, 0.25 })
    measure.expect(ball(pt.phong { diffuse = { 2, 1, 0 } }), { {} }, { 1, 0.5, 0 })
  end)

  it("lights other things with its emission", function()
    local lamp = props.lamp(pt.phong { diffuse = 0, emission = 2 })
    measure.expect(props.over_floor { lamp }, direct(), albedo * 2 * optics.quad_factor(lamp))
  end)
end)
