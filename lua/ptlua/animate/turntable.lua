-- pt.turntable: orbits the camera, or spins a node. See docs/animation.md.
local arguments = require "ptlua.arguments"
local core = require "ptlua.core"
local framing = require "ptlua.framing"
local is_finite = require("ptlua.number").is_finite
local job = require "ptlua.animate.job"
local options = require "ptlua.options"
local pt = require "ptlua"

local fail = arguments.failure "pt.turntable"

local DEFAULT_AXIS, DEFAULT_ANGLE = pt.vec(0, 1, 0), 360
local FIELDS = job.declare("pt.turntable", {
  { "scene", "ptlua.scene", "It is left as it was found.", presence = "required" },
  { "node", "ptlua.node", "A node of the scene, which spins under still lights. If absent, the camera orbits." },
  { "subject", "ptlua.node",
    "The node to frame and to orbit: the model, say, and not its floor. If absent, 'node', or the scene." },
  { "axis", "ptlua.vector", "What it turns about, in the world.", default = DEFAULT_AXIS },
  { "center", "ptlua.vector",
    "A point on the axis: the middle of 'node' or 'subject', else the camera's target, else the scene's middle." },
  { "angle", "number", "Degrees, counter-clockwise seen from the axis's tip; negative turns the other way.",
    default = DEFAULT_ANGLE },
})

local CAMERA_FIELDS = core.declarations().camera.fields
local PLACES_CAMERA = { eye = true, target = true, up = true, transform = true }

---@param spec table
---@param name string
---@return ptlua.vec?
local function vector_field(spec, name)
  local is_vector, vector = pcall(pt.vec, spec[name])
  if spec[name] and not is_vector then
    fail("field '%s' must be three numbers", name)
  end
  return spec[name] and vector
end

---The transform from the space in which `wanted` is placed to that of `group`, where it is first used.
---@param group ptlua.group|ptlua.scene
---@param wanted ptlua.node
---@param searched table<ptlua.group, true>
---@return ptlua.transform?
local function find_surroundings(group, wanted, searched)
  for i = 1, #group do
    local child = group[i]
    if child == wanted then
      return pt.scale(1)
    elseif core.type(child) == "group" and not searched[child] then
      searched[child] = true
      local inner = find_surroundings(child, wanted, searched)
      if inner then
        return child.transform * inner
      end
    end
  end
end

---@param spec table
---@param name string of the field that holds the node
---@return ptlua.transform
local function surroundings(spec, name)
  return find_surroundings(spec.scene, spec[name], {}) or fail("the node in field '%s' is not in the scene", name)
end

---In the world, of the node in a field, or of the scene if the field is absent.
---@param spec table
---@param name string
---@return ptlua.vec? lower, ptlua.vec? upper
local function bounds(spec, name)
  return (spec[name] and pt.group { spec[name], transform = surroundings(spec, name) } or spec.scene):bounds()
end

---@param spec table
---@return ptlua.vec
local function choose_center(spec)
  local camera = spec.scene.camera
  local follows_camera = camera and not spec.node and not spec.subject
  if follows_camera and (not core.is_given(camera, "transform") or core.is_given(camera, "focus")) then
    return camera.target
  end
  local lower, upper = bounds(spec, spec.node and "node" or "subject")
  local middle = lower and (lower + upper) / 2 or pt.vec(0, 0, 0)
  if not follows_camera then
    return middle
  end
  -- This camera has a direction but no target: take the point on its line of sight that is nearest the middle.
  local ahead = camera.transform:vector { 0, 0, -1 }
  return camera.eye + ahead * math.max(ahead:dot(middle - camera.eye), 0)
end

---@param spec table
---@param axis ptlua.vec
---@param center ptlua.vec
---@return ptlua.camera
local function frame_subject(spec, axis, center)
  local lower, upper = bounds(spec, spec.subject and "subject" or "node")
  if not lower then -- a light
    lower, upper = spec.scene:bounds()
  end
  local resolved = core.resolve_options((options.split(spec.options or {})))
  local target = lower and center + axis * axis:dot((lower + upper) / 2 - center)
  -- Turning the axis round reverses the turn, and must not stand the camera on its head.
  local up = axis:dot { 1, 4, 2 } < 0 and axis * -1 or axis
  local aspect = resolved.width / resolved.height
  return framing.camera(lower, upper, { aspect = aspect, up = up, target = target, turning = true })
end

---@param camera ptlua.camera
---@param turn ptlua.transform
---@return ptlua.camera
local function turned_copy(camera, turn)
  local fields = { transform = turn * camera.transform }
  for _, field in ipairs(CAMERA_FIELDS) do
    if not PLACES_CAMERA[field.name] then
      fields[field.name] = camera[field.name]
    end
  end
  return pt.camera(fields)
end

---An animation in which the camera orbits the scene, or a node spins.
---@param spec ptlua.turntable_fields
---@return ptlua.Animation
return function(spec)
  arguments.check(fail, spec, FIELDS)
  local scene, node = spec.scene or fail "field 'scene' is required", spec.node
  local axis, angle = vector_field(spec, "axis") or DEFAULT_AXIS, spec.angle or DEFAULT_ANGLE
  if axis:length() == 0 then
    fail "field 'axis' has no direction"
  elseif not is_finite(angle) then
    fail("field 'angle' must be finite, got %s", core.describe(angle))
  end
  local prepared = job.prepare(fail, spec)
  local center = vector_field(spec, "center") or choose_center(spec)
  local own_camera, own_transform = scene.camera, node and node.transform
  local camera = own_camera or frame_subject(spec, axis:normalized(), center)
  local to_world = node and surroundings(spec, "node")

  local _ <close> = setmetatable({}, {
    __close = function()
      scene.camera = own_camera
      if node then
        node.transform = own_transform
      end
    end,
  })
  scene.camera = camera
  return job.run(prepared, function(t)
    local turn = pt.translate(center) * pt.rotate { axis = axis, angle = angle * t } * pt.translate(center * -1)
    if node then
      node.transform = to_world:inverse() * turn * to_world * own_transform
    else
      scene.camera = turned_copy(camera, turn)
    end
    return scene
  end)
end
