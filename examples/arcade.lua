-- A dyers' arcade by the sea, lit mostly by bounced light.
-- Its plaster is all one white: the colours on the vaults are sunlight off the cloths.
--   ptlua arcade.lua max_depth=1      shows how little is left without that bounced light
local pt = require "ptlua"
local args = pt.params { width = 640, spp = 64 } -- The height follows the width.
local sin, cos, pi, random, vec, move = math.sin, math.cos, math.pi, math.random, pt.vec, pt.translate
math.randomseed(7)

-- In metres. The arcade runs along -Z, with the sea towards -X. A bay is the square between four columns.
local RADIUS, PIER, SPRING, ROOF = 1.6, 0.4, 2.1, 4.1 -- an arch's radius and thickness; its foot; the top of the wall
local BAY = 2 * RADIUS + PIER
local PLASTER, STONE, CLAY, IRON = 0.82, { 0.7, 0.63, 0.53 }, { 0.36, 0.13, 0.06 }, { 0.04, 0.025, 0.02 }
local SAFFRON, MADDER, TEAL, ROSE = { 0.76, 0.22, 0.012 }, { 0.8, 0.035, 0.03 }, { 0.01, 0.42, 0.5 }, { 0.7, 0.05, 0.3 }
local DYES = { SAFFRON, SAFFRON, MADDER, TEAL, TEAL, ROSE }

-- All of it is matte, so the parts are gathered into one mesh with a colour at each vertex, which traces quickest.
local mesh = { vertices = {}, colors = {}, faces = {}, smooth = true }

---Adds a grid of faces through the points `shape(u, v)`, for u and v from 0 to 1.
---@param at ptlua.transform
---@param color number|number[]
---@param columns integer
---@param rows integer
---@param shape fun(u: number, v: number): number[]
local function sheet(at, color, columns, rows, shape)
  for row = 0, rows do
    for column = 0, columns do
      local n = #mesh.vertices + 1
      mesh.vertices[n], mesh.colors[n] = at:point(shape(column / columns, row / rows)), color
      if row > 0 and column > 0 then
        table.insert(mesh.faces, { n - columns - 2, n - columns - 1, n, n - 1 })
      end
    end
  end
end

---@param degrees number about +Y
---@return ptlua.transform
local function turn(degrees)
  return pt.rotate { axis = { 0, 1, 0 }, angle = degrees }
end

---Adds a block that stands on the origin.
---@param at ptlua.transform
---@param color number|number[]
---@param size number[]
local function block(at, color, size)
  at = at * pt.scale(size)
  for side = 0, 3 do
    sheet(at * turn(90 * side), color, 1, 1, function(u, v) return { u - 0.5, v, 0.5 } end)
  end
  for y = 0, 1 do
    sheet(at, color, 1, 1, function(u, v) return { u - 0.5, y, v - 0.5 } end)
  end
end

---Adds what a potter's wheel makes of an outline, which is a smooth curve through these { radius, height }.
---@param at ptlua.transform
---@param color number|number[]
---@param outline number[][]
local function turned(at, color, outline)
  local keys = { spline = true }
  for i, point in ipairs(outline) do
    keys[i] = { (i - 1) / (#outline - 1), point }
  end
  local curve = pt.keyframes(keys)
  sheet(at, color, 4 + 4 * #outline, 3 * (#outline - 1), function(u, v)
    local radius, height = table.unpack(curve(v))
    return { radius * cos(2 * pi * u), height, radius * sin(2 * pi * u) }
  end)
end

---An arch across X: its underside, and the wall above it on either face.
---@param at ptlua.transform
local function arch(at)
  at = at * move { 0, SPRING, 0 }
  sheet(at, PLASTER, 32, 1, function(u, v) return { RADIUS * cos(pi * u), RADIUS * sin(pi * u), PIER * (v - 0.5) } end)
  for z = -PIER / 2, PIER / 2, PIER do
    sheet(at, PLASTER, 32, 1, function(u, v)
      return { RADIUS * cos(pi * u), pt.lerp(RADIUS * sin(pi * u), ROOF - SPRING, v), z }
    end)
  end
end

---A quarter of a groin vault: the part of a barrel that lies between two diagonals.
---@param at ptlua.transform
local function web(at)
  sheet(at, PLASTER, 32, 2, function(u, v)
    local x = RADIUS * cos(pi * u)
    return { x, SPRING + (RADIUS + 0.25) * sin(pi * u) ^ 0.7, pt.lerp(math.abs(x), RADIUS, v) }
  end)
end

---@param at ptlua.transform
local function column(at)
  block(at, STONE, { 0.5, 0.42, 0.5 })
  turned(at, STONE, { { 0.2, 0.42 }, { 0.22, 0.46 }, { 0.175, 0.51 }, { 0.175, 0.55 }, { 0.13, 0.59 } })
  turned(at, STONE, { { 0.14, 0.55 }, { 0.135, 1.1 }, { 0.115, 1.75 } })
  turned(at, STONE, { { 0.11, 1.68 }, { 0.145, 1.71 }, { 0.125, 1.75 }, { 0.15, 1.88 }, { 0.23, 2 } })
  block(at * move { 0, 2, 0 }, STONE, { 0.5, SPRING - 2, 0.5 })
  block(at * move { 0, SPRING, 0 }, PLASTER, { PIER, ROOF - SPRING, PIER })
end

---A length of cloth that hangs from a pole on the wall, and is drawn out over the floor to dry.
---@param at ptlua.transform
---@param dye number[]
local function cloth(at, dye)
  local fall = pt.keyframes { spline = true,
    { 0, { 1.66, 2.5, 0 } }, { 0.3, { 1.63, 0.75, 0 } }, { 0.42, { 1.36, 0.13, 0 } }, { 0.52, { 0.85, 0.1, 0 } },
    { 1, { -0.95, 0.095, 0 } } }
  local phase = 9 * random()
  sheet(at, dye, 100, 48, function(u, v)
    local fold = sin(40 * u + 3 * sin(8 * u + 5 * v + phase)) * (0.04 + 0.02 * sin(7 * u + 6 * v + phase))
    local ruck, sway = 0.03 * sin(30 * v + 4 * sin(4 * u + phase)), 0.22 * sin(7 * v + phase) * v
    local hanging, lying = vec(-1.5 * fold, 0, 0), vec(0.1 * sin(5 * u + phase), fold + ruck, sway)
    return fall(v) + pt.lerp(hanging, lying, pt.ease.smooth(3 * v - 0.7)) + vec(0, 0, (u - 0.5) * (1.5 + 1.1 * v))
  end)
  block(at * move { 1.66, 2.48, 0 }, IRON, { 0.05, 0.05, 2 })
end

---@param at ptlua.transform
local function lantern(at)
  block(at * move { 0, 3.05, 0 }, IRON, { 0.012, 0.9, 0.012 })
  turned(at, IRON, { { 0.125, 2.9 }, { 0.09, 2.97 }, { 0.025, 3.02 }, { 0, 3.1 } })
  turned(at, IRON, { { 0, 2.55 }, { 0.03, 2.6 }, { 0.11, 2.64 } })
  for angle = 15, 360, 60 do
    block(at * turn(angle) * move { 0.1, 2.63, 0 }, IRON, { 0.012, 0.28, 0.012 })
  end
end

---@return ptlua.vec
local function random_direction()
  return (vec(random(), random(), random()) - 0.5):normalized()
end

---@param at ptlua.transform
local function orange_tree(at)
  turned(at, CLAY, { { 0.2, 0 }, { 0.29, 0.25 }, { 0.32, 0.47 }, { 0.36, 0.52 }, { 0.3, 0.54 }, { 0, 0.48 } })
  turned(at, IRON, { { 0.04, 0.45 }, { 0.025, 1 }, { 0.025, 1.6 } })
  for _ = 1, 36 do
    local outward = random_direction()
    local bough = at * move(vec(0, 1.65, 0) + outward * 0.4)
    turned(bough * move(outward * 0.2), { 0.85, 0.22, 0.01 }, { { 0, -0.04 }, { 0.045, 0 }, { 0, 0.04 } })
    for _ = 1, 80 do
      local leaf = bough * pt.look_at { eye = random_direction() * 0.22 * random() ^ 0.5, target = random_direction() }
      sheet(leaf, vec(0.1, 0.22, 0.035) * (0.6 + random()), 1, 1, function(u, v)
        return { 0.025 * (u - v), 0, 0.055 * (u + v) }
      end)
    end
  end
end

for i = 0, #DYES do
  local across = move { 0, 0, BAY * (0.5 - i) }
  arch(across)
  column(across * move { -BAY / 2, 0, 0 })
  column(across * move { BAY / 2, 0, 0 })
end
for i, dye in ipairs(DYES) do
  local bay = move { 0, 0, BAY * (1 - i) }
  for side = 0, 3 do
    web(bay * turn(90 * side))
  end
  arch(bay * move { -BAY / 2, 0, 0 } * turn(90))
  arch(bay * move { BAY / 2, 0, 0 } * turn(90))
  block(bay * move { -BAY / 2, 0, 0 }, PLASTER, { 0.36, 0.36, BAY })
  block(bay * move { BAY / 2 + 0.2, 0, 0 }, PLASTER, { 0.4, ROOF, BAY })
  block(bay * move { 0, ROOF, 0 }, PLASTER, { BAY + 0.6, 0.2, BAY })
  cloth(bay, dye)
  if i > 1 then
    lantern(bay)
  end
end

-- Tiles, each fired a little differently, on a bed of mortar.
block(move { 0, -6, -11 }, 0.08, { 3.9, 5.997, 26 })
for x = -1.8, 1.7, 0.3 do
  for z = -23.9, 1.8, 0.3 do
    local shade = pt.lerp({ 0.2, 0.13, 0.09 }, { 0.3, 0.23, 0.17 }, random())
    sheet(move { x, 0, z }, shade, 1, 1, function(u, v) return { 0.288 * u, 0, 0.288 * v } end)
  end
end

orange_tree(move { -1.15, 0, -5.5 })
orange_tree(move { 0, 0, -22 })
local jar = { { 0.12, 0 }, { 0.24, 0.2 }, { 0.3, 0.5 }, { 0.24, 0.7 }, { 0.12, 0.8 }, { 0.16, 0.88 }, { 0.1, 0.86 } }
turned(move { 1.22, 0, -1.7 } * pt.scale(0.72), CLAY, jar)
turned(move { 0.78, 0, -1.85 } * pt.scale(0.42), CLAY, jar)

local arcade = pt.mesh(mesh)

-- Far off, in a mesh of their own: islands, blue with distance, and a boat.
mesh.vertices, mesh.colors, mesh.faces = {}, {}, {}
for _, island in ipairs { { -900, -1500, 480, 105 }, { -1150, -1150, 260, 38 } } do
  local x, z, width, height = table.unpack(island)
  sheet(move { x, -6, z } * turn(35), { 0.045, 0.075, 0.115 }, 60, 2, function(u, v)
    local ridge = sin(pi * u) ^ 1.5 * (1 + 0.3 * sin(9 * u) + 0.08 * sin(31 * u))
    return { width * (2 * u - 1), height * ridge * sin(pi * v), 300 * (v - 0.5) }
  end)
end
local boat = move { -80, -6, -105 } * turn(-18)
block(boat, IRON, { 7, 0.45, 0.8 })
for _, foot in ipairs { -3.4, 4.2 } do
  sheet(boat, 0.9, 1, 6, function(u, v) return { foot * (0.04 + u * (1 - v ^ 1.5)), 0.8 + 7.5 * v, 0.4 * u } end)
end

local ripples = pt.image { 128, 128 }
for i = 0, 128 * 128 - 1 do
  ripples:set(i % 128, i // 128, vec(0.004, 0.04, 0.07) + vec(0.012, 0.025, 0.025) * random() ^ 2)
end
local sea = pt.diffuse { color = pt.texture { image = ripples, scale = { 120, 40 } } }

local scene = pt.scene {
  camera = pt.camera { eye = { 0.3, 1.6, 2.3 }, target = { -0.9, 1.78, -10 }, fov = 47 },
  environment = pt.sky {
    elevation = 40, azimuth = 274, turbidity = 2, sun_size = 1.2, width = 1024, scale = 0.42, sun_scale = 2.9,
  },
  arcade,
  pt.mesh(mesh),
  pt.quad { corner = { -5e3, -6, -5e3 }, u = { 0, 0, 1e4 }, v = { 1e4, 0, 0 }, material = sea },
}
return scene, { width = args.width, height = (args.width + 1) // 2, spp = args.spp, exposure = 1.6, tonemap = "aces" }
