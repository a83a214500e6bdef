-- Caustics: light that a mirror or a glass has focused. Those of a point light only `integrator = "bdpt"` can find;
-- compare with `integrator=path`.
local pt = require "ptlua"

-- An open band about the Y axis, like a wedding ring.
local function band(radius, height, fields)
  local steps, vertices, normals, faces = 256, {}, {}, {}
  for i = 1, steps do
    local x, z, after = math.cos(2 * math.pi * i / steps), math.sin(2 * math.pi * i / steps), i % steps + 1
    vertices[2 * i - 1], vertices[2 * i] = { radius * x, 0, radius * z }, { radius * x, height, radius * z }
    normals[2 * i - 1], normals[2 * i] = { x, 0, z }, { x, 0, z }
    faces[i] = { 2 * i - 1, 2 * i, 2 * after, 2 * after - 1 }
  end
  fields.vertices, fields.normals, fields.faces = vertices, normals, faces
  return pt.mesh(fields)
end

local function marble(x, z, radius, absorption)
  return pt.sphere { center = { x, radius, z }, radius = radius, material = pt.glass { absorption = absorption } }
end

local scene = pt.scene {
  camera = pt.camera { eye = { 0, 5.2, 5 }, target = { 0.1, 0, 0.05 }, fov = 30 },
  environment = pt.environment { color = { 0.05, 0.06, 0.09 } },
  pt.quad { corner = { -6, 0, -6 }, u = { 0, 0, 12 }, v = { 12, 0, 0 }, material = pt.diffuse { color = 0.6 } },
  band(1.15, 0.4, { transform = pt.translate { -1.15, 0, -0.1 }, material = pt.mirror { color = { 1, 0.75, 0.35 } } }),
  marble(1.2, -1.1, 0.6, 0),
  marble(0.9, 0.9, 0.26, { 0.1, 2.2, 2.6 }),
  marble(1.9, 0.45, 0.38, { 2.2, 0.6, 0.1 }),
  pt.point_light { position = { 5, 5, -8 }, intensity = { 150, 140, 126 } },
  -- A soft lamp, for the glass and the gold to reflect.
  pt.quad { corner = { -4, 5, -4 }, u = { 3, 0, 0 }, v = { 0, 0, 3 }, material = pt.emissive { radiance = 1.2 } },
}

return scene, { integrator = "bdpt", width = 720, height = 450, spp = 128 }
