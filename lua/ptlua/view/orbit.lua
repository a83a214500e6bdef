-- A camera that the user moves about a target. Distances on the picture are in units of its height.
local core = require "ptlua.core"
local merge = require("ptlua.arguments").merge
local pt = require "ptlua"

---@class ptlua.Orbit
---@field camera ptlua.camera
---@field target ptlua.vec
---@field up ptlua.vec the axis of the orbit
---@field skew? ptlua.transform what the camera's transform has beyond a look_at, such as a mirroring
local Orbit = {}
Orbit.__index = Orbit

local POLE_MARGIN = 1 -- degrees
local NEAREST = 1e-4 -- the target's distance over its coordinates, below which floats lose the direction
local FARTHEST = 1e12
local ROUNDING = 1e-4
local X, Y, Z = pt.vec(1, 0, 0), pt.vec(0, 1, 0), pt.vec(0, 0, 1)

---The world's Y or Z, if the camera stands level on it; else the camera's own.
---@param camera ptlua.camera
---@return ptlua.vec
local function find_up(camera)
  local ahead, own = camera.transform:vector(Z * -1), camera.transform:vector(Y)
  for _, axis in ipairs { Y, Z } do
    if math.abs(ahead:cross(own):dot(axis)) < ROUNDING and own:dot(axis) > math.sin(math.rad(POLE_MARGIN)) then
      return axis
    end
  end
  return own
end

---A camera that is placed by a transform has no target: takes what it focuses on, or else what it looks at.
---@param camera ptlua.camera
---@param scene ptlua.scene
---@return ptlua.vec
local function find_target(camera, scene)
  local ahead, lower, upper = camera.transform:vector(Z * -1), scene:bounds()
  local hit = not core.is_given(camera, "focus") and scene:intersect(camera.eye, ahead)
  local distance = core.is_given(camera, "focus") and camera.focus or hit and hit.distance
    or lower and ((lower + upper) / 2 - camera.eye):length() or 1
  return camera.eye + ahead * math.max(distance, 2 * NEAREST * camera.eye:length(), 1 / FARTHEST)
end

---@param camera ptlua.camera it is never changed
---@param scene ptlua.scene
---@return ptlua.Orbit
function Orbit.new(camera, scene)
  local self = setmetatable({ camera = camera, target = camera.target, up = camera.up }, Orbit)
  if core.is_given(camera, "transform") then
    self.target, self.up = find_target(camera, scene), find_up(camera)
    local skew = pt.look_at({ eye = camera.eye, target = self.target, up = self.up }):inverse() * camera.transform
    self.skew = (skew:vector(X) - X):length() + (skew:vector(Y) - Y):length() > 10 * ROUNDING and skew or nil
  end
  return self
end

---@return ptlua.Orbit
function Orbit:copy()
  return setmetatable(merge(self), Orbit)
end

---@return number
function Orbit:distance()
  return (self.target - self.camera.eye):length()
end

---Puts a new camera in place, unless floats cannot hold it. A lens keeps the same plane sharp.
---@param eye ptlua.vec
---@param target ptlua.vec
---@param lens? { ortho_height: number?, focus: number? }
function Orbit:place(eye, target, lens)
  lens = lens or {}
  local old, distance = self.camera, (target - eye):length()
  local is_too_near = distance < math.max(NEAREST * target:length(), 1 / FARTHEST) and distance < self:distance() / 1.01
  if is_too_near or distance > FARTHEST then
    return
  end
  local fields = { fov = old.fov, aperture = old.aperture, ortho_height = lens.ortho_height or old.ortho_height }
  if core.is_given(old, "focus") and old.aperture > 0 then
    fields.focus = lens.focus or math.max(old.focus + distance - self:distance(), distance / 100)
  end
  local made, camera = pcall(function()
    if self.skew then
      fields.transform = pt.look_at { eye = eye, target = target, up = self.up } * self.skew
    else
      fields.eye, fields.target, fields.up = eye, target, self.up
    end
    return pt.camera(fields)
  end)
  if made then
    self.camera, self.target = camera, target
  end
end

---Turns the scene rightwards and downwards by these degrees. It stops short of the poles.
---@param across number
---@param down number
function Orbit:turn(across, down)
  local offset, up = self.camera.eye - self.target, self.up:normalized()
  local right = up:cross(offset)
  local polar = math.deg(math.atan(right:length(), offset:dot(up)))
  local reached = math.min(math.max(polar - down, math.min(POLE_MARGIN, polar)), math.max(180 - POLE_MARGIN, polar))
  local sense = right:dot(self.camera.transform:vector(X)) < 0 and 1 or -1
  local tilt = pt.rotate { axis = right:normalized(), angle = reached - polar }
  self:place(self.target + (pt.rotate { axis = up, angle = sense * across } * tilt):vector(offset), self.target)
end

---Slides the scene, so that what is as far away as the target follows the pointer.
---@param across number
---@param down number
function Orbit:pan(across, down)
  local camera = self.camera
  local height = camera.ortho_height or 2 * self:distance() * math.tan(math.rad(camera.fov / 2))
  local shift = camera.transform:vector { -across * height, down * height, 0 }
  self:place(camera.eye + shift, self.target + shift)
end

---Makes the target look this many times as large.
---@param factor number
function Orbit:zoom(factor)
  local camera = self.camera
  if camera.ortho_height then
    self:place(camera.eye, self.target, { ortho_height = camera.ortho_height / factor })
  else
    self:place(self.target + (camera.eye - self.target) / factor, self.target)
  end
end

---Moves the camera and the target ahead, by a share of the distance between them.
---@param share number
function Orbit:walk(share)
  local shift = (self.target - self.camera.eye) * share
  self:place(self.camera.eye + shift, self.target + shift)
end

---Makes a point the target, and brings it into focus.
---@param point ptlua.vec
function Orbit:aim(point)
  local eye = self.camera.eye
  if self.camera.ortho_height then -- It slides, since turning would change how everything looks.
    local ahead = (self.target - eye):normalized()
    eye = point - ahead * ahead:dot(point - eye)
  end
  self:place(eye, point, { focus = (point - eye):length() })
end

---The camera as Lua, which gives the same one when it is run.
---@return string
function Orbit:code()
  local camera, fields = self.camera, {}
  local function add(name, is_wanted)
    if is_wanted then
      local value = camera[name]
      local text = type(value) == "number" and core.describe(value) or tostring(value)
      fields[#fields + 1] = name .. " = " .. text:gsub("^pt%.vec%((.*)%)$", "{ %1 }")
    end
  end
  local has_transform = core.is_given(camera, "transform")
  add("transform", has_transform)
  add("eye", not has_transform)
  add("target", not has_transform)
  add("up", not has_transform and camera.up ~= Y)
  add("fov", not camera.ortho_height)
  add("ortho_height", camera.ortho_height)
  add("aperture", camera.aperture > 0)
  add("focus", camera.aperture > 0 and core.is_given(camera, "focus"))
  return ("pt.camera { %s }"):format(table.concat(fields, ", "))
end

return Orbit
