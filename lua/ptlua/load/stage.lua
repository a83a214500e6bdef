-- Makes a scene of a model, with a camera and a light if it has none.

local core = require "ptlua.core"
local framing = require "ptlua.framing"
local pt = require "ptlua"
local values = require "ptlua.load.values"

local stage = {}

local SIDE = 512 -- the longer one of the picture
local STUDIO_WIDTH = 128
local PROBES = 8 -- rays along each side of a grid
local DIMMEST, BRIGHTEST = 0.3, 10 -- the irradiances that make a picture; others are in some other unit

---A grey backdrop that is lighter above the horizon, with a soft key light over the viewer's left shoulder and a
---weaker one to the right.
---@param z_is_up boolean
---@return ptlua.environment
local function studio(z_is_up)
  local key, fill = pt.vec(-0.45, 0.7, 0.55):normalized(), pt.vec(0.9, 0.3, 0.3):normalized()
  local map = pt.image { STUDIO_WIDTH, STUDIO_WIDTH // 2 }
  for row = 0, map.height - 1 do
    local polar = math.pi * (row + 0.5) / map.height
    for column = 0, STUDIO_WIDTH - 1 do
      local bearing = 2 * math.pi * ((column + 0.5) / STUDIO_WIDTH - 0.5)
      local x, y, z = math.sin(polar) * math.sin(bearing), math.cos(polar), -math.sin(polar) * math.cos(bearing)
      local direction = z_is_up and pt.vec(x, z, -y) or pt.vec(x, y, z)
      local backdrop = 0.3 + 0.2 * math.atan(4 * direction.y) * 2 / math.pi
      local lamps = 12 * math.exp(30 * (direction:dot(key) - 1)) + 2 * math.exp(20 * (direction:dot(fill) - 1))
      map:set(column, row, { 0.94 * backdrop + lamps, backdrop + 0.97 * lamps, 1.1 * backdrop + 0.92 * lamps })
    end
  end
  return pt.environment { image = map }
end

---Whether a grid of rays that enter by one side of the bounds all hit something, and most of them deep inside.
---@param scene ptlua.scene
---@param lower ptlua.vec
---@param upper ptlua.vec
---@param side ptlua.vec a level axis, pointing out of that side
---@return boolean
local function is_open_room(scene, lower, upper, side)
  local size, across = upper - lower, side:cross { 0, 1, 0 }
  local depth, deep = math.abs(size:dot(side)), 0
  for i = 0, PROBES * PROBES - 1 do
    local u, v = (i % PROBES + 0.5) / PROBES - 0.5, (i // PROBES + 0.5) / PROBES - 0.5
    local hit = scene:intersect((lower + upper) / 2 + size * (side + across * u + { 0, v, 0 }), side * -1)
    if not hit then
      return false
    end
    deep = deep + (hit.distance > 0.6 * depth and 1 or 0)
  end
  return deep > 0.5 * PROBES * PROBES
end

---A lit room with one side open, such as a Cornell box, is seen through that side.
---@param scene ptlua.scene
---@param model ptlua.Model
---@param aspect number
---@return ptlua.camera
local function frame(scene, model, aspect)
  local lower, upper = scene:bounds()
  for _, side in ipairs { pt.vec(0, 0, 1), pt.vec(0, 0, -1), pt.vec(1, 0, 0), pt.vec(-1, 0, 0) } do
    if model.has_lamps and is_open_room(scene, lower, upper, side) then
      return framing.camera(lower, upper, { aspect = aspect, from = side })
    end
  end
  return framing.camera(lower, upper, { aspect = aspect, up = model.up })
end

---Exporters write watts, candelas or percentages. Lights that would leave the picture black or white are all scaled
---alike, to suit the middle of the model.
---@param scene ptlua.scene
---@param lights table[]
local function balance(scene, lights)
  local lower, upper = scene:bounds()
  local irradiance = 0
  for _, light in ipairs(lights) do
    if core.type(light) == "point_light" then
      local distance = math.max((light.position - (lower + upper) / 2):length(), (upper - lower):length() / 4)
      irradiance = irradiance + values.peak(light.intensity) / light.attenuation:dot { 1, distance, distance ^ 2 }
    else
      irradiance = irradiance + values.peak(light.irradiance)
    end
  end
  if irradiance > 0 and (irradiance < DIMMEST or irradiance > BRIGHTEST) then
    for _, light in ipairs(lights) do
      local field = core.type(light) == "point_light" and "intensity" or "irradiance"
      light[field] = values.color(light[field] * (math.pi / irradiance), values.BRIGHTEST)
    end
  end
end

---@param model ptlua.Model
---@param size { width: integer?, height: integer? }
---@return ptlua.scene
---@return table<string, any> options
function stage.set(model, size)
  local aspect = values.clamp(model.aspect or 1, 1 / 16, 16)
  local function side(length)
    return math.max(math.floor(length + 0.5), 1)
  end
  core.resolve_options(size)
  local width = size.width or side(size.height and size.height * aspect or SIDE * math.min(aspect, 1))
  local height = size.height or side(width / aspect)
  local scene, lights = pt.scene { model.root }, model.lights or {}
  scene.camera = model.camera or frame(scene, model, width / height)
  balance(scene, lights)
  for _, light in ipairs(lights) do
    scene:add(light)
  end
  if #lights == 0 and not model.has_lamps then
    scene.environment = studio(model.up ~= nil)
  elseif model.ambient then
    scene.environment = pt.environment { color = model.ambient }
  end
  return scene, { width = width, height = height }
end

return stage
