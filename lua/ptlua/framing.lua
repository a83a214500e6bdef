-- A camera for a scene that has none.
local pt = require "ptlua"

local framing = {}

local DEFAULT_FOV = 35
local FILL = 0.92 -- of the picture's width or height
local TURN_STEP = 5 -- degrees; between two steps a corner strays by under 0.1%

---@class ptlua.Framing
---@field aspect? number the picture's width over its height; 1 if absent
---@field from? ptlua.vec|number[] the direction from the subject to the camera; front, right and above if absent
---@field up? ptlua.vec|number[] +Y if absent
---@field fov? number
---@field target? ptlua.vec|number[] the middle of the bounds if absent
---@field turning? boolean keep the bounds in view while they turn about the line along `up` through `target`

---@param lower ptlua.vec
---@param upper ptlua.vec
---@return ptlua.vec[]
local function corners(lower, upper)
  local ends, list = { [0] = lower, upper }, {}
  for i = 0, 7 do
    list[i + 1] = pt.vec(ends[i & 1].x, ends[i >> 1 & 1].y, ends[i >> 2].z)
  end
  return list
end

---The front is towards +Z, or towards -Y where Z is up.
---@param up ptlua.vec of length 1
---@return ptlua.vec
local function three_quarter_view(up)
  local right = up:cross(math.abs(up.z) < 0.9 and { 0, 0, 1 } or { 0, -1, 0 }):normalized()
  return right:cross(up) + 0.5 * right + 0.4 * up
end

---The nearest camera that sees all of a box, with a margin. With no box, as `:bounds()` gives for an empty scene, it
---frames the origin.
---@param lower ptlua.vec|number[]|nil
---@param upper ptlua.vec|number[]|nil
---@param view? ptlua.Framing
---@return ptlua.camera
function framing.camera(lower, upper, view)
  view = view or {}
  lower, upper = pt.vec(lower or { -1, -1, -1 }), pt.vec(upper or { 1, 1, 1 })
  local target = view.target and pt.vec(view.target) or (lower + upper) / 2
  local up, fov = pt.vec(view.up or { 0, 1, 0 }):normalized(), view.fov or DEFAULT_FOV
  local from = pt.vec(view.from or three_quarter_view(up)):normalized()
  local to_view = pt.look_at({ eye = from, target = { 0, 0, 0 }, up = up }):inverse()
  local slope = FILL * math.tan(math.rad(fov / 2))
  local distance, points = 0, corners(lower - target, upper - target)
  for angle = 0, view.turning and 360 - TURN_STEP or 0, TURN_STEP do
    local turn = to_view * pt.rotate { axis = up, angle = angle }
    for _, corner in ipairs(points) do
      local point = turn:vector(corner)
      local reach = math.max(math.abs(point.x) / (view.aspect or 1), math.abs(point.y))
      distance = math.max(distance, point.z + reach / slope)
    end
  end
  return pt.camera { eye = target + from * (distance > 0 and distance or 1), target = target, up = up, fov = fov }
end

return framing
