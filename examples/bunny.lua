-- Your model in the Cornell box, as matte plaster, a mirror or glass. With no model, a bunny made of ellipsoids.
--   ptlua bunny.lua model=dragon.ply material=glass
local pt = require "ptlua"
local args = pt.params { model = "", material = "diffuse", turn = 0, size = 400, spp = 256, output = "bunny.png" }

local materials = { diffuse = pt.diffuse { color = 0.75 }, mirror = pt.mirror { color = 0.9 }, glass = pt.glass {} }
local material = materials[args.material] or error("material must be diffuse, mirror or glass", 0)

local function blob(center, radii, tilt)
  local turn = pt.rotate { axis = { 0, 0, 1 }, angle = tilt or 0 }
  return pt.sphere { transform = pt.translate(center) * turn * pt.scale(radii) }
end

local function toy_bunny()
  local bunny = pt.group {
    blob({ 0, 0.72, 0 }, { 0.95, 0.72, 0.68 }, -20), -- body
    blob({ -0.85, 1.45, 0 }, { 0.5, 0.4, 0.38 }, 20), -- head
    blob({ 1, 0.45, 0 }, { 0.24, 0.24, 0.24 }), -- tail
  }
  for _, z in ipairs { -1, 1 } do
    bunny:add(blob({ -0.45 + 0.12 * z, 2.15, 0.17 * z }, { 0.16, 0.55, 0.08 }, -25 - 12 * z)) -- ear
    bunny:add(blob({ 0.25, 0.5, 0.45 * z }, { 0.55, 0.5, 0.32 })) -- haunch
    bunny:add(blob({ -0.15, 0.12, 0.55 * z }, { 0.45, 0.12, 0.17 })) -- foot
    bunny:add(blob({ -0.68, 0.36, 0.24 * z }, { 0.17, 0.37, 0.15 }, -12)) -- foreleg
    bunny:add(blob({ -1, 1.55, 0.3 * z }, { 0.07, 0.07, 0.07 })) -- eye
  end
  return bunny
end

local function paint(node)
  node.material = material
  for i = 1, pcall(function() return #node end) and #node or 0 do -- only a group has a length
    paint(node[i])
  end
  return node
end

local model = paint(args.model == "" and toy_bunny() or pt.load(args.model)[1])
local upright = pt.rotate { axis = { 1, 0, 0 }, angle = args.model:lower():find "%.stl" and -90 or 0 } -- STL has Z up
local turned = pt.group { model, transform = pt.rotate { axis = { 0, 1, 0 }, angle = args.turn } * upright }

-- Stands it on the middle of the floor, whatever its size.
local lower, upper = turned:bounds()
local size, middle = upper - lower, (lower + upper) / 2
local fit = pt.scale(1.3 / math.max(size.x, size.y, size.z)) * pt.translate { -middle.x, -lower.y, -middle.z }

local scene = pt.include "room.lua"
scene:remove(scene[#scene]) -- its two blocks
scene:remove(scene[#scene])
scene:add(pt.group { turned, transform = pt.translate { 0, -0.999, 0 } * fit })

return scene, { width = args.size, height = args.size, spp = args.spp, output = args.output }
