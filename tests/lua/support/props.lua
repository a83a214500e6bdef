-- Shapes and scenes that several of the renderer's specs use.

local measure = require "support.measure"
local pt = require "ptlua"

local props = {}

props.albedo = pt.vec(0.6, 0.45, 0.3)

-- Stretches, shears and mirrors.
props.skew = pt.matrix { -1, 0.3, 0, 0, 0, 0.8, 0.2, 0, 0.1, 0, 1.2, 0, 0, 0, 0, 1 }

-- A convex mesh on the unit sphere, of 4 × rings × (rings - 1) triangles. Up to 4 rings it is small enough to be
-- copied into the scene, and from 6 it is instanced.
function props.globe(rings, fields)
  local vertices, faces, around = { { 0, 1, 0 }, { 0, -1, 0 } }, {}, 2 * rings
  local function number(ring, step)
    return ring == 0 and 1 or ring == rings and 2 or 3 + (ring - 1) * around + step % around
  end
  for ring = 1, rings - 1 do
    for step = 0, around - 1 do
      local down, turn = math.pi * ring / rings, 2 * math.pi * step / around
      local sine = math.sin(down)
      vertices[number(ring, step)] = { sine * math.sin(turn), math.cos(down), sine * math.cos(turn) }
      faces[#faces + 1] = { number(ring, step), number(ring, step + 1), number(ring - 1, step) }
      faces[#faces + 1] = { number(ring, step), number(ring + 1, step + 1), number(ring, step + 1) }
    end
  end
  return pt.mesh(measure.merged({ vertices = vertices, faces = faces }, fields or {}))
end

-- A level square about the Y axis that faces up.
function props.sheet(height, material, side)
  side = side or 200
  return pt.quad { corner = { -side / 2, height, -side / 2 }, u = { 0, 0, side }, v = { side, 0, 0 },
    material = material }
end

-- A large lamp that faces down at the origin, askew.
function props.lamp(material)
  return pt.quad { corner = { -1, 1, -1.5 }, u = { 2.5, 0.3, 0 }, v = { 0.4, 0.1, 2.5 }, material = material }
end

-- The scene, with a floor and a meter just above the origin.
function props.over_floor(fields, material)
  local scene = pt.scene(measure.merged({ camera = measure.meter({ 0, 0.02, 0.01 }, { 0, 0, 0 }) }, fields))
  return scene:add(props.sheet(0, material or pt.diffuse { color = props.albedo }, 2))
end

-- The shape under a sky of 1, and a camera that sees only the middle of the unit sphere.
function props.under_sky(shape)
  local camera = pt.camera { eye = { 1, 2, 4 }, ortho_height = 1 }
  return pt.scene { camera = camera, environment = pt.environment { color = 1 }, shape }
end

-- A small map with a broad bright patch.
function props.sky_map()
  return measure.picture(function(x, y)
    return { 0.2 + 0.05 * x, 0.6 - 0.1 * y, x == 5 and y == 1 and 3 or 0.3 }
  end, 8, 4)
end

-- An open stage with every kind of shape, material and lamp that a ray can hit, all broad enough for any strategy.
-- `size` scales what has a unit of length but follows no transform.
function props.stage(size)
  local glow = pt.emissive { radiance = { 3, 2, 1 }, falloff = 1, surface = pt.diffuse { color = 0.3 } }
  local function at(x, y, z, scale)
    return pt.translate { x, y, z } * pt.scale(scale)
  end
  local globe = props.globe(6, { smooth = true })
  local materials = {
    pt.mirror { color = 0.8 },
    pt.glossy { color = { 0.9, 0.6, 0.3 }, roughness = 0.6 },
    pt.glass { absorption = pt.vec(0.1, 0.5, 1) / (size or 1) },
    pt.glass { roughness = 0.7, color = { 0.9, 1, 0.9 }, absorption = 0.4 / (size or 1) },
    pt.mix { { 1, pt.diffuse { color = { 0.2, 0.3, 0.8 } } }, { 1, pt.mirror {} }, { 1, pt.glass {} } },
  }
  local picture = pt.texture { image = props.sky_map() }
  local bumps = pt.texture { checker = { { 0.6, 0.5, 0.95 }, { 0.45, 0.4, 0.95 } }, scale = 2 }
  local leaves = pt.texture { checker = { 0.2, 1 }, scale = 2 }
  local stage = pt.group {
    props.sheet(0, pt.principled { color = picture, roughness = 0.7, metallic = leaves, normal_map = bumps }, 6),
    pt.quad { corner = { -3, 0, -2 }, u = { 6, 0, 0 }, v = { 0, 3, 0 }, material = pt.phong { specular = 0.2 } },
    pt.quad { corner = { 0.2, 2.2, -1 }, u = { 1.5, 0, 0 }, v = { 0, 0.3, 2 },
      material = pt.principled { opacity = leaves, emission = picture, transmission = 0.5, thin = true } },
    pt.quad { corner = { -1.5, 2.8, -1.5 }, u = { 3, 0, 0 }, v = { 0, 0, 3 }, material = glow },
    pt.quad { corner = { -2, 2.4, -1 }, u = { 2, 0, 0 }, v = { 0, 0, 2 },
      material = pt.glass { thin = true, color = { 0.5, 0.8, 1 } } },
    pt.sphere { material = pt.emissive { radiance = { 0, 1, 2 } }, transform = at(2.2, 1.8, 0, 0.4) * props.skew },
    pt.group { globe, material = pt.emissive { two_sided = true }, transform = at(-2.2, 1.6, 1, 0.4) * props.skew },
    props.globe(3, { smooth = true, transform = at(0, 1.6, -1, 0.4) }),
    pt.box { min = { 0.7, 1.2, -1.5 }, max = { 1.4, 1.8, -1 } },
  }
  for i, material in ipairs(materials) do
    stage:add(pt.group { globe, material = material, transform = at(i - 3, 0.6, -0.6, 0.4) * props.skew })
    stage:add(pt.sphere { center = { 3 - i, 0.45, 1 }, radius = 0.4, material = material })
  end
  return stage
end

function props.stage_camera(fields)
  return pt.camera(measure.merged({ eye = { 0, 2, 6 }, target = { 0, 0.8, 0 }, fov = 42 }, fields or {}))
end

return props
