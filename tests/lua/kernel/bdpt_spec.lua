-- The bidirectional integrator. The closed forms that it shares with the others are in closed_forms_spec.lua.

local estimators = require "support.estimators"
local measure = require "support.measure"
local props = require "support.props"
local pt = require "ptlua"

local albedo, BDPT = props.albedo, { integrator = "bdpt" }
local product, vary = estimators.product, estimators.vary

-- A floor from x = -1 to 1, and a mirror that stands at x = 1 and faces it.
local function beside_mirror(camera, ...)
  return pt.scene {
    camera = camera,
    props.sheet(0, pt.diffuse { color = albedo }, 2),
    pt.quad { corner = { 1, 0, -9 }, u = { 0, 0, 18 }, v = { 0, 9, 0 }, material = pt.mirror { color = 0.8 } },
    ...,
  }
end

-- The floor's radiance in each pixel, from its irradiance at a point.
local function floor_picture(camera, irradiance)
  return measure.picture(function(x, y)
    local sum = 0
    for i = 0, 15 do
      local origin, direction = camera:ray(x + (i % 4 + 0.5) / 4, y + (i // 4 + 0.5) / 4, 16, 16)
      sum = sum + irradiance(origin - direction * (origin.y / direction.y))
    end
    return albedo * (sum / 16 / math.pi)
  end)
end

local function from_point_light(point, position, attenuation)
  local distance = (position - point):length()
  return position.y / distance / (attenuation and attenuation(distance) or distance ^ 2)
end

describe("beside a mirror,", function()
  local position, image = pt.vec(0.3, 0.8, 0.1), pt.vec(1.7, 0.8, 0.1)
  local function both(point)
    return from_point_light(point, position) + 0.8 * from_point_light(point, image)
  end
  local cameras = {
    perspective = pt.camera { eye = { 0, 3, 0.5 }, fov = 28 },
    orthographic = pt.camera { eye = { 0, 3, 0.5 }, ortho_height = 1.5 },
    ["through a lens"] = pt.camera { eye = { 0, 3, 0.01 }, fov = 28, aperture = 0.4 },
    sheared = pt.camera { fov = 22, transform = pt.look_at { eye = { 0, 3, 0.5 }, target = { 0, 0, 0 } }
      * pt.matrix { 1, 0.5, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1 } },
  }

  for name, camera in pairs(cameras) do
    it("a point light lights a floor as it and its mirror image would: " .. name, function()
      local scene = beside_mirror(camera, pt.point_light { position = position })
      local options = product({ BDPT }, { {}, { lambda = 0.3, sampler = "independent" } })
      measure.expect(scene, options, floor_picture(camera, both))
    end)
  end

  it("the image's light is the second term, which paths from the camera never find", function()
    local scene = beside_mirror(cameras.perspective, pt.point_light { position = position })
    measure.expect(scene, product({ BDPT }, { { min_depth = 2 }, { min_depth = 2, max_depth = 2 } }),
      floor_picture(scene.camera, function(point) return 0.8 * from_point_light(point, image) end), { accuracy = 0.02 })
    measure.expect(scene, { {}, { integrator = "bdpt", max_depth = 1 } },
      floor_picture(scene.camera, function(point) return from_point_light(point, position) end))
  end)

  it("so does a directional light #slow", function()
    local scene = beside_mirror(cameras.perspective, pt.directional_light { direction = { 3, -4, 0 } })
    scene[2].transform = pt.scale { 1, 0.3, 0.12 }
    measure.expect(scene, { BDPT }, albedo * (0.8 * 1.8 / math.pi))
  end)
end)

describe("paths from the lights", function()
  local camera = pt.camera { eye = { 0, 3, 0.5 }, fov = 28 }

  it("fade as a point light's attenuation says", function()
    local light = pt.point_light { position = { 0, 0.3, 0 }, attenuation = { 1, 2, 0 } }
    local scene = pt.scene { camera = camera, light, props.sheet(0, pt.diffuse { color = albedo }, 2) }
    measure.expect(scene, { BDPT }, floor_picture(camera, function(point)
      return from_point_light(point, light.position, function(distance) return 1 + 2 * distance end)
    end), { allowance = 1e-3 })
  end)

  it("reach the camera through hidden backs, and under any filter #slow", function()
    local scene = pt.scene {
      camera = pt.camera { eye = { 0.5, 3, 3 }, fov = 30 },
      props.sheet(0, pt.diffuse { color = albedo }, 2),
      pt.quad { corner = { -1, 0, 0.8 }, u = { 0, 1, 0 }, v = { 2, 0, 0 },
        material = pt.principled { hide_back = true } },
      pt.sphere { center = { 0, 0.3, 0 }, radius = 0.2, material = pt.emissive {} },
    }
    for _, options in ipairs(product(vary("filter", "box", "gaussian", "center"), { { min_depth = 1 } })) do
      local reference = measure.render(scene, options, { spp = 2048 })
      assert.is_true(reference:crop { 6, 8, 4, 2 }:mean() > 0.01)
      measure.expect(scene, { measure.merged(options, BDPT) }, reference)
    end
  end)

  -- Each lamp alone, so that none drowns another. The floor is close, where paths from the light count for most.
  local above = pt.translate { 0, 0.4, 0 } * pt.scale(0.3) * props.skew
  for name, fields in pairs {
    ["a two-sided quad with falloff"] = { pt.quad { corner = { -0.3, 0.2, -0.3 }, u = { 0.5, 0.3, 0 },
      v = { 0, 0, 0.5 }, material = pt.emissive { two_sided = true, falloff = 2 } } },
    ["a textured, sheared instance"] = { props.globe(6, { transform = above,
      material = pt.emissive { radiance = pt.texture { image = props.sky_map() } } }) },
    ["an ellipsoid"] = { pt.sphere { transform = above, material = pt.emissive {} } },
    ["a sky map"] = { environment = pt.environment { image = props.sky_map(), rotation = 30 } },
  } do
    it("agree with the camera's, from " .. name .. " #slow", function()
      local scene = pt.scene(measure.merged({ camera = camera }, fields))
      scene:add(props.sheet(0, pt.principled { color = albedo, roughness = 0.5 }, 2),
        pt.quad { corner = { -1, 0, -0.6 }, u = { 2, 0, 0 }, v = { 0, 1, 0 } },
        pt.box { min = { 0.4, 0.01, -0.4 }, max = { 0.6, 0.6, 0.6 }, material = pt.glass { roughness = 0.6 } })
      local options = { min_depth = 1, max_depth = 5 }
      local reference = measure.render(scene, options, { spp = 2048 })
      measure.expect(scene, { measure.merged(options, BDPT) }, reference, { accuracy = 0.025 })
    end)
  end

  local function ball(x, y, radius, material)
    return pt.sphere { center = { x, y, 0 }, radius = radius, material = material }
  end
  -- Light that only leaves glass, and never enters it, shows what refraction does to radiance.
  for name, shapes in pairs {
    ["inside smooth glass"] = { ball(0, 0.45, 0.2, pt.emissive {}), ball(0, 0.45, 0.3, pt.glass {}) },
    ["inside rough glass"] = { ball(0, 0.45, 0.2, pt.emissive {}), ball(0, 0.45, 0.3, pt.glass { roughness = 0.5 }) },
  } do
    it("agree with the camera's, from a lamp " .. name .. " #slow", function()
      local beside = pt.camera { eye = { 0, 2, 0.8 }, target = { 0, 0, 0.7 }, ortho_height = 0.55 }
      local scene = pt.scene { camera = beside, props.sheet(0, nil, 2), table.unpack(shapes) }
      measure.expect(scene, { BDPT }, (measure.render(scene, { spp = 4096 })), { accuracy = 0.02 })
    end)
  end

  it("count for less where they are aimed at a mirror, and for more elsewhere #slow", function()
    local scene = pt.scene { camera = camera, props.sheet(0, nil, 2), ball(0, 0.3, 0.15, pt.emissive {}),
      ball(0.7, 0.3, 0.25, pt.mirror {}) }
    local direct = { min_depth = 1, max_depth = 1 }
    measure.expect(scene, { measure.merged(direct, BDPT) }, (measure.render(scene, direct, { spp = 1024 })))
  end)

  it("agree with the camera's on a coarse mesh that is shaded smooth #slow", function()
    for _, material in ipairs { pt.diffuse { color = 0.8 }, pt.glossy { roughness = 0.5 } } do
      local scene = pt.scene {
        camera = pt.camera { eye = { 0, 0, 4 }, fov = 30 },
        props.globe(8, { smooth = true, material = material }),
        pt.sphere { center = { 1.2, 0.6, 1.2 }, radius = 0.3, material = pt.emissive {} },
      }
      measure.expect(scene, { BDPT }, (measure.render(scene, { spp = 2048 })))
    end
  end)

  it("work alike at any scale #slow", function()
    local function staged(size)
      local camera_there = props.stage_camera { eye = pt.vec(0, 2, 6) * size, target = pt.vec(0, 0.8, 0) * size }
      return pt.scene { camera = camera_there, pt.group { props.stage(size), transform = pt.scale(size) } }
    end
    local reference = measure.render(staged(1), { max_depth = 3, spp = 1024 })
    for _, size in ipairs { 1e-9, 1e11 } do
      measure.expect(staged(size), { { integrator = "bdpt", max_depth = 3 } }, reference, { accuracy = 0.03 })
    end
  end)

  it("are not needed where the only light is left to the camera's rays, or there is none", function()
    measure.pixels(measure.render(props.under_sky(pt.sphere {}), BDPT), 0.5, 1e-5)
    measure.pixels(measure.render(pt.scene { camera = camera, pt.sphere {} }, BDPT), 0, 0)
  end)
end)
