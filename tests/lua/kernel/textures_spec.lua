local estimators = require "support.estimators"
local measure = require "support.measure"
local optics = require "support.optics"
local props = require "support.props"
local pt = require "ptlua"
local support = require "support"

local albedo, direct = props.albedo, estimators.direct

-- A lamp's radiance as a function of u and v, and an image that holds it between its texels' centres.
local function ramp(u, v)
  return pt.vec(u, v, 1 - u)
end
local function ramp_texture()
  local image = measure.picture(function(x, y) return ramp(x, 1 - y) end, 2, 2)
  return pt.texture { image = image, scale = 0.5, offset = 0.25 }
end

-- The same surface as a quad, in 2 × cells² triangles.
local function tiled(quad, cells, fields)
  local vertices, uvs, colors, faces = {}, {}, {}, {}
  for j = 0, cells do
    for i = 0, cells do
      local u, v, number = i / cells, j / cells, #vertices + 1
      vertices[number], uvs[number], colors[number] = quad.corner + quad.u * u + quad.v * v, { u, v }, ramp(u, v)
      if i > 0 and j > 0 then
        faces[#faces + 1] = { number - cells - 2, number - cells - 1, number, number - 1 }
      end
    end
  end
  return pt.mesh(measure.merged({ vertices = vertices, uvs = uvs, colors = colors, faces = faces }, fields))
end

describe("a texture", function()
  local function shown(texture, width, height)
    local quad = pt.quad { u = { width, 0, 0 }, v = { 0, height, 0 }, material = pt.emissive { radiance = texture } }
    local middle = pt.vec(width, height, 0) / 2
    local camera = pt.camera { eye = middle + { 0, 0, 1 }, target = middle, ortho_height = height }
    return measure.render(pt.scene { camera = camera, quad },
      { width = width, height = height, spp = 1, filter = "center" })
  end

  it("is upright on a quad, and interpolated between its texels' centres", function()
    measure.pixels(shown(pt.texture { image = props.sky_map() }, 8, 4), props.sky_map(), 1e-4)
    measure.pixels(shown(ramp_texture(), 8, 8), function(x, y) return ramp((x + 0.5) / 8, (7.5 - y) / 8) end, 1e-5)
  end)

  it("repeats, clamps or mirrors", function()
    local image = measure.picture(function(x) return x end, 3, 1)
    for wrap, values in pairs {
      ["repeat"] = { 0, 1, 2, 0, 1, 2, 0, 1, 2 },
      clamp = { 0, 0, 0, 0, 1, 2, 2, 2, 2 },
      mirror = { 2, 1, 0, 0, 1, 2, 2, 1, 0 },
    } do
      measure.pixels(shown(pt.texture { image = image, scale = 3, offset = -1, wrap = wrap }, 9, 1), function(x)
        return values[x + 1]
      end, 1e-4)
    end
  end)

  it("decodes 8-bit colour from sRGB, unless it is linear", function()
    local folder <close> = support.folder()
    measure.picture(128 / 255, 1, 1):save(folder:path "grey.png", { encoding = "linear" })
    measure.pixels(shown(pt.texture { file = folder:path "grey.png" }, 1, 1), 0.21586, 1e-5)
    measure.pixels(shown(pt.texture { file = folder:path "grey.png", linear = true }, 1, 1), 128 / 255, 1e-6)
  end)

  it("that is even stands in for a plain value", function()
    local function image_of(make, name, value)
      local fields = { color = albedo, roughness = make ~= pt.diffuse and 0.5 or nil }
      local scene = props.under_sky(pt.sphere { material = make(measure.merged(fields, { [name] = value })) })
      scene.environment = pt.environment { image = props.sky_map() }
      return measure.render(scene, { spp = 4 })
    end
    for _, case in ipairs {
      { pt.diffuse, "color" }, { pt.glossy, "roughness" }, { pt.glass, "roughness" }, { pt.glass, "color" },
      { pt.principled, "metallic" }, { pt.principled, "transmission" }, { pt.principled, "opacity" },
    } do
      local make, name = table.unpack(case)
      measure.pixels(image_of(make, name, pt.texture { checker = { 0.25, 0.25 } }), image_of(make, name, 0.25), 1e-4)
    end
  end)
end)

describe("a lamp", function()
  local quad = props.lamp()
  local expected = albedo * optics.varying_factor(quad, function(_, _, u, v) return ramp(u, v) end)

  it("with a texture or with vertex colours lights alike under any strategy", function()
    for _, radiance in ipairs { ramp_texture(), pt.texture { vertex_colors = true } } do
      local material = pt.emissive { radiance = radiance }
      for _, cells in ipairs { 1, 3, 8 } do
        -- The mirror image lights the origin as the lamp itself does.
        local mesh = tiled(quad, cells, { material = material, transform = pt.scale { cells > 1 and -1 or 1, 1, 1 } })
        measure.expect(props.over_floor { mesh }, direct(), expected, { accuracy = 0.02 })
      end
    end
  end)

  it("that is a textured ellipsoid does too", function()
    local material = pt.emissive { radiance = ramp_texture() }
    local place = pt.translate { 0.3, 1.5, 0 } * pt.rotate { axis = { 1, 0, 1 }, angle = 70 } * props.skew
    local scene = props.over_floor { pt.sphere { material = material, transform = place } }
    measure.expect(scene, direct(), measure.render(scene, { strategy = "bsdf", spp = 512 }), { accuracy = 0.02 })
  end)
end)

describe("a normal map", function()
  local function tilt(x, y)
    local normal = pt.vec(x, y, math.sqrt(1 - x * x - y * y))
    return pt.texture { image = measure.picture((normal + 1) / 2, 1, 1) }
  end

  it("that is neutral changes nothing, in floats or in bytes", function()
    local folder <close> = support.folder()
    measure.picture({ 128 / 255, 128 / 255, 1 }, 2, 2):save(folder:path "flat.png", { encoding = "linear" })
    for _, make in ipairs { pt.diffuse, pt.mirror, pt.glass } do
      local material = make {}
      local scene = props.under_sky(pt.sphere { material = material, transform = props.skew })
      scene.environment = pt.environment { image = props.sky_map() }
      scene:add(props.sheet(-1, material, 4)).camera.ortho_height = 3
      local plain = measure.render(scene, { spp = 4, max_depth = 3 })
      for _, map in ipairs { tilt(0, 0), pt.texture { file = folder:path "flat.png" } } do
        material.normal_map = map
        measure.pixels(measure.render(scene, { spp = 4, max_depth = 3 }), plain, 2e-3)
      end
    end
  end)

  it("tilts toward u by its red and toward v by its green, under a mirroring too", function()
    local quad = props.sheet(0, nil, 2) -- u runs along Z, and v along X.
    local material = pt.diffuse { color = 1, normal_map = tilt(0.48, 0.36) }
    local light = pt.vec(1, 3, 2):normalized()
    for _, cells in ipairs { 1, 8 } do
      for _, side in ipairs { 1, -1 } do
        local scene = pt.scene {
          camera = measure.meter({ 0.1, 1, 0.2 }, { 0.1, 0, 0.2 }),
          tiled(quad, cells, { material = material, transform = pt.scale { side, 1, 1 } }),
          pt.directional_light { direction = -light, irradiance = math.pi },
        }
        measure.expect(scene, { { max_depth = 1 } }, light:dot { 0.36 * side, 0.8, 0.48 })
      end
    end
  end)

  it("that is tilted leaves no black rim on a mirror", function()
    for _, map in ipairs { tilt(0.6, 0), tilt(-0.3, 0.8) } do
      local scene = props.under_sky(pt.sphere { material = pt.mirror { normal_map = map } })
      scene.camera.ortho_height = 2.1
      measure.pixels(measure.render(scene, { width = 64, height = 64, spp = 4, max_depth = 1 }), 1, 1e-5)
    end
  end)
end)
