local measure = require "support.measure"
local optics = require "support.optics"
local props = require "support.props"
local pt = require "ptlua"

local origin = { 0, 0, 0 }

local function whitted(scene, options)
  return measure.render(scene, { integrator = "whitted", width = 2, height = 2 }, options or {})
end

describe("the Whitted integrator", function()
  local diffuse, specular = props.albedo, pt.vec(0.2, 0.3, 0.5)
  local ambient, emission = pt.vec(0.01, 0.02, 0.03), pt.vec(0.1, 0, 0.05)
  local phong = pt.phong {
    ambient = ambient, diffuse = diffuse, specular = specular, shininess = 7, emission = emission,
  }
  local view = pt.vec(0, 0.6, 0.8)

  local function lit_by(toward)
    return diffuse * toward.y + specular * (toward + view):normalized().y ^ 7
  end

  it("follows the courses' formula", function()
    local near, far = pt.vec(3, 4, 0), pt.vec(-1, 2, -2)
    local scene = props.over_floor({
      camera = measure.meter(view, origin),
      pt.point_light { position = near, intensity = { 20, 30, 40 }, attenuation = { 1, 2, 3 } },
      pt.directional_light { direction = -far, irradiance = 0.5 },
      pt.point_light { position = { 0, -1, 0 } },
    }, phong)
    local from_near, from_far = lit_by(near / 5) * { 20, 30, 40 } / 86, lit_by(far / 3) * 0.5
    measure.pixels(whitted(scene), ambient + emission + from_near + from_far, 1e-4)

    scene:add(pt.sphere { center = near / 2, radius = 0.1 })
    measure.pixels(whitted(scene), ambient + emission + from_far, 1e-4)

    local seen = pt.phong { diffuse = 0, ambient = { 1, 0.5, 0.25 } }
    scene:add(pt.sphere { center = { 0, 3, -4 }, radius = 0.1, material = seen })
    measure.pixels(whitted(scene), ambient + emission + from_far + specular * seen.ambient, 1e-4)
  end)

  it("shades max_depth surfaces along a ray, five unless told", function()
    local hall = pt.sphere { material = pt.phong { diffuse = 0, ambient = 1, specular = 0.5 } }
    local scene = pt.scene { camera = pt.camera { eye = { 0.1, 0.2, 0.3 } }, hall }
    measure.pixels(whitted(scene), 2 - 2 ^ -4, 1e-6)
    measure.pixels(whitted(scene, { max_depth = 2 }), 1.5, 1e-6)
    assert.equal(1, select(2, whitted(scene)).spp)
  end)

  it("gives a diffuse surface its direct light, and no other", function()
    local scene = props.over_floor { pt.point_light { position = { 0, 1, 0 } }, props.sheet(2) }
    measure.pixels(whitted(scene), props.albedo / math.pi, 1e-5)
  end)

  it("follows both ways from glass, and so has no noise", function()
    local scene = pt.scene {
      camera = measure.meter({ -math.sqrt(3), 1, 0 }, origin),
      props.sheet(2, pt.emissive { radiance = { 1, 0, 0 }, two_sided = true }),
      props.sheet(-2, pt.emissive { radiance = { 0, 1, 0 } }),
      pt.box { min = { -50, -1, -50 }, max = { 50, 0, 50 }, material = pt.glass { ior = 2.4 } },
    }
    local once = optics.reflectance(0.5, 2.4)
    local through = (1 - once) ^ 2
    measure.pixels(whitted(scene, { max_depth = 1 }), { once, 0, 0 }, 1e-5)
    measure.pixels(whitted(scene, { max_depth = 4 }), { once + through * once, through * (1 + once ^ 2), 0 }, 1e-5)
    scene[3].material.thin = true
    scene[3].min = { -50, -3, -50 }
    measure.pixels(whitted(scene), pt.vec(2 * once, 1 - once, 0) / (1 + once), 1e-5)
  end)

  it("loses nothing where glass branches more than it can follow", function()
    local balls = pt.group { material = pt.glass {} }
    for radius = 1, 4 do
      balls:add(pt.sphere { radius = 0.5 + radius / 8, material = pt.glass { ior = 1.2 } })
    end
    measure.expect(props.under_sky(balls), { { integrator = "whitted", max_depth = 40 } }, 1)
  end)

  it("leaves a scene as it was for the path integrator", function()
    local scene = props.over_floor({ props.lamp(pt.emissive {}) }, phong)
    local before = measure.render(scene, { spp = 2 })
    whitted(scene)
    measure.pixels(measure.render(scene, { spp = 2 }), before, 0)
  end)
end)

describe("'transparent'", function()
  local function column_scene(material)
    return pt.scene {
      camera = pt.camera { eye = { 0, 0, 1 }, ortho_height = 1 },
      environment = pt.environment { color = 2 },
      pt.quad { corner = { 0.25, -5, 0 }, u = { 9, 0, 0 }, v = { 0, 9, 0 }, material = material },
    }
  end

  for _, integrator in ipairs { "path", "whitted" } do
    local options = { integrator = integrator, transparent = true, width = 3, height = 1, spp = 256, filter = "box" }

    it("makes alpha the coverage, and leaves the sky to light the scene, under " .. integrator, function()
      for _, material in ipairs { pt.diffuse { color = 0.25 }, pt.mirror { color = 0.25 } } do
        local image = measure.render(column_scene(material), options)
        for x, coverage in pairs { [0] = 0, 0.25, 1 } do
          assert.near(coverage, image:alpha(x, 0), 1e-6)
          assert.near(coverage > 0 and 0.5 or 0, image:get(x, 0), 1e-5)
        end
      end
    end)

    it("sees through what is not opaque, under " .. integrator, function()
      local image = measure.render(column_scene(pt.principled { opacity = 0.25 }), options)
      assert.near(0.25, image:alpha(2, 0), 1 / 256)
    end)
  end

  it("is off unless asked for", function()
    local image = measure.render(column_scene(), { width = 3, height = 1, spp = 1 })
    assert.same({ 1, 2 }, { image:alpha(0, 0), (image:get(0, 0)) })
  end)
end)
