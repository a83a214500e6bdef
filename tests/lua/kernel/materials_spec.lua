local estimators = require "support.estimators"
local measure = require "support.measure"
local optics = require "support.optics"
local props = require "support.props"
local pt = require "ptlua"

local albedo, direct = props.albedo, estimators.direct
local origin = { 0, 0, 0 }

-- Looks at the origin from this angle to +Y, in degrees.
local function meter_at(angle)
  return measure.meter({ -0.1 * math.sin(math.rad(angle)), 0.1 * math.cos(math.rad(angle)), 0 }, origin)
end

local function slab(material)
  return pt.box { min = { -50, -1, -50 }, max = { 50, 0, 50 }, material = material }
end

local function glowing(height)
  return props.sheet(height, pt.emissive { two_sided = true })
end

describe("opaque surfaces", function()
  it("reflect on both sides", function()
    for _, material in ipairs { pt.diffuse { color = albedo }, pt.mirror { color = albedo } } do
      local scene = props.over_floor({ environment = pt.environment {} }, material)
      for _, angle in ipairs { 0, 80, 130 } do
        scene.camera = meter_at(angle)
        measure.expect(scene, { {} }, albedo)
      end
    end
  end)

  it("that are glossy and sharp show their colour head-on, and whiten by Schlick's term", function()
    local scene = props.over_floor({ environment = pt.environment {} }, pt.glossy { color = albedo, roughness = 0 })
    for _, angle in ipairs { 0, 75 } do
      scene.camera = meter_at(angle)
      measure.expect(scene, { {} }, albedo + (1 - albedo) * (1 - math.cos(math.rad(angle))) ^ 5)
    end
  end)

  it("that are glossy have GGX's highlight, with alpha the square of the roughness", function()
    local alpha = 0.2 ^ 2
    local scene = props.over_floor({ pt.directional_light {} }, pt.glossy { color = albedo, roughness = 0.2 })
    for _, angle in ipairs { 0, 4, 10 } do
      local cosine = math.cos(math.rad(angle / 2))
      local facets = alpha ^ 2 / (math.pi * (cosine ^ 2 * (alpha ^ 2 - 1) + 1) ^ 2)
      scene.camera = meter_at(angle)
      -- At this roughness, shadowing and the light from further facets are both under half a percent.
      measure.expect(scene, { {} }, albedo * facets / (4 * math.cos(math.rad(angle))), { allowance = 0.005 })
    end
  end)
end)

describe("a mix", function()
  it("is the weighted mean of its parts, however they nest", function()
    local inner = pt.mix { { 1, pt.mirror { color = { 0, 1, 0.5 } } }, { 2, pt.emissive { radiance = { 0, 0, 3 } } } }
    local mix = pt.mix { { 5, pt.diffuse { color = albedo } }, { 0, pt.emissive { radiance = 99 } }, { 3, inner } }
    measure.expect(props.under_sky(pt.sphere { material = mix }), direct(), (albedo * 5 + { 0, 1, 6.5 }) / 8)
  end)

  it("counts a lamp once by its diffuse part and once by its mirror", function()
    local lamp = props.lamp(pt.emissive {})
    local coin = pt.mix { { 3, pt.diffuse { color = albedo } }, { 1, pt.mirror {} } }
    measure.expect(props.over_floor({ lamp }, coin), estimators.product(estimators.strategies, { { lambda = 0.4 } }),
      albedo * 0.75 * optics.quad_factor(lamp) + 0.25, { accuracy = 0.02 })
  end)
end)

describe("glass", function()
  it("reflects as Fresnel says, and wholly past the critical angle", function()
    for _, case in ipairs { { 1.5, 56.3 }, { 1.5, 80 }, { 2.4, 30 }, { 1 / 1.5, 40 }, { 1 / 1.5, 43 } } do
      local ior, angle = table.unpack(case)
      local scene = props.over_floor({ camera = meter_at(angle), glowing(1) }, pt.glass { ior = ior })
      measure.expect(scene, { {} }, optics.reflectance(math.cos(math.rad(angle)), ior))
    end
  end)

  it("bends rays as Snell says, and divides the radiance from inside by η²", function()
    local reach = math.tan(math.asin(math.sin(math.rad(60)) / 1.5))
    local spot = pt.sphere { center = { reach, -1, 0 }, radius = 0.002, material = pt.emissive {} }
    measure.expect(props.over_floor({ camera = meter_at(60), spot }, pt.glass {}), direct(),
      (1 - optics.reflectance(0.5, 1.5)) / 1.5 ^ 2)
  end)

  it("tints on each crossing, and absorbs along the way", function()
    local absorption, color = pt.vec(0.1, 0.5, 2), pt.vec(0.7, 0.9, 1)
    local reflectance, length = optics.reflectance(0.5, 1.5), 1 / math.sqrt(1 - 0.75 / 1.5 ^ 2)
    local left = absorption * -length
    left = pt.vec(math.exp(left.x), math.exp(left.y), math.exp(left.z))
    local glass = slab(pt.glass { absorption = absorption, color = color })
    local scene = pt.scene { camera = meter_at(60), glass, glowing(-2) }
    measure.expect(scene, direct(),
      color * color * left * (1 - reflectance) ^ 2 / (1 - left * left * reflectance ^ 2))
  end)

  it("absorbs for a camera inside it", function()
    local ball = pt.sphere { radius = 2, material = pt.glass { absorption = 0.25 } }
    local scene = props.under_sky(ball)
    scene.camera = pt.camera { eye = origin, target = { 1, 2, 3 } }
    measure.expect(scene, { {} }, 1.5 ^ 2 * 0.96 * math.exp(-0.5) / (1 - 0.04 * math.exp(-1)))
  end)

  it("absorbs the light of a lamp inside it, under any strategy", function()
    local lamp = props.lamp(pt.emissive {})
    local murk = pt.box { min = { -9, -9, -9 }, max = { 9, 9, 9 }, material = pt.glass { ior = 1, absorption = 0.3 } }
    local scene = props.over_floor { camera = measure.meter({ 0, 6, 12 }, origin), lamp, murk }
    local reaching = optics.varying_factor(lamp, function(_, _, u, v)
      return math.exp(-0.3 * (lamp.corner + lamp.u * u + lamp.v * v):length())
    end)
    measure.expect(scene, direct(), albedo * reaching * math.exp(-0.3 * pt.vec(0, 4.5, 9):length()))
  end)

  it("that is rough shows a lamp behind it alike under any strategy", function()
    local frosted = pt.glass { roughness = 0.8, absorption = { 0, 0.3, 1 } }
    local scene = pt.scene { camera = meter_at(20), slab(frosted), props.sheet(-2, pt.emissive {}, 2) }
    local reference = measure.render(scene, { strategy = "bsdf", max_depth = 4, spp = 512 })
    measure.expect(scene, direct { max_depth = 4 }, reference, { accuracy = 0.04 })
  end)
end)

describe("a thin pane", function()
  local tint = pt.vec(1, 0.7, 0.4)
  local function through(cosine)
    local reflectance = optics.reflectance(cosine, 1.5)
    return tint * (1 - reflectance) / (1 + reflectance)
  end
  local function pane(height)
    return props.sheet(height, pt.glass { thin = true, color = tint })
  end

  it("reflects from both its faces, and passes the rest straight on", function()
    local spot = pt.sphere { center = { math.sqrt(3), -1, 0 }, radius = 0.002, material = pt.emissive {} }
    measure.expect(pt.scene { camera = meter_at(60), pane(0), spot }, direct(), through(0.5))
    measure.expect(pt.scene { camera = meter_at(60), pane(0), glowing(1) }, direct(), 1 - through(0.5).x)
  end)

  it("lets shadow rays through, up to what is opaque", function()
    local scene = props.over_floor { pane(1), pane(2), pane(5), pt.point_light { position = { 4, 3, 0 } } }
    measure.expect(scene, { { max_depth = 1 } }, albedo * through(0.6) * through(0.6) * 0.6 / (25 * math.pi))
    measure.expect(scene:add(props.sheet(2.5)), { { max_depth = 1 } }, 0)
  end)

  it("counts a lamp behind it once, under any strategy", function()
    local lamp = props.lamp(pt.emissive {})
    measure.expect(props.over_floor { lamp, pane(0.5) }, direct { max_depth = 1 },
      albedo * optics.varying_factor(lamp, function(direction) return through(direction.y) end))
  end)

  it("is invisible under an even sky, when it is clear", function()
    measure.expect(props.under_sky(pt.sphere { material = pt.glass { thin = true } }), direct(), 1)
  end)
end)
