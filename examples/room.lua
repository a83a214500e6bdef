-- A matte Cornell box for experiments, with no caustic to drown their figures. Other examples include it.
local pt = require "ptlua"

local white = pt.diffuse { color = 0.73 }
local lamp = pt.emissive { radiance = { 12, 10.4, 8 } }

-- The plane that faces +Z, turned about the room's centre.
local function wall(axis, angle, material)
  local turn = pt.rotate { axis = axis, angle = angle }
  return pt.quad { corner = { -1, -1, -1 }, u = { 2, 0, 0 }, v = { 0, 2, 0 }, transform = turn, material = material }
end

local function block(x, z, height, angle)
  local place = pt.translate { x, -1, z } * pt.rotate { axis = { 0, 1, 0 }, angle = angle }
  return pt.box { min = { -0.3, 0, -0.3 }, max = { 0.3, height, 0.3 }, transform = place, material = white }
end

return pt.scene {
  camera = pt.camera { eye = { 0, 0, 4 }, target = { 0, 0, 0 }, fov = 36.8 },
  wall({ 0, 1, 0 }, 0, white),
  wall({ 1, 0, 0 }, 90, white),
  wall({ 1, 0, 0 }, -90, white),
  wall({ 0, 1, 0 }, 90, pt.diffuse { color = { 0.63, 0.065, 0.05 } }),
  wall({ 0, 1, 0 }, -90, pt.diffuse { color = { 0.14, 0.45, 0.091 } }),
  pt.quad { corner = { -0.3, 0.999, -0.3 }, u = { 0.6, 0, 0 }, v = { 0, 0, 0.6 }, material = lamp },
  block(-0.35, -0.3, 1.2, 18),
  block(0.35, 0.35, 0.6, -17),
}
