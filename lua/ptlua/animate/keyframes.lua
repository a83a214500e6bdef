-- pt.lerp and pt.keyframes: values that change with time.
local arguments = require "ptlua.arguments"
local core = require "ptlua.core"
local ease = require "ptlua.animate.ease"
local is_finite = require("ptlua.number").is_finite
local pt = require "ptlua"

local keyframes = {}

---A number, a vector, a colour, or a table of those.
---@alias ptlua.Blendable number|ptlua.vec|string|table

local DEFAULT_EASE = "linear"
local FIELDS = arguments.declare("pt.keyframes", {
  { "[integer]", "table<any, any>", "The keys, in order: { time, value }, each with an 'ease' if it likes." },
  { "ease", "string|ptlua.Easing", "A curve's name, or a function. In a key, it holds from that key to the next.",
    default = DEFAULT_EASE },
  { "spline", "boolean", "Rounds the corners with a Catmull-Rom spline, which may overshoot the keys.",
    default = false },
  { "loop", "boolean", "Repeats with a period of 1, returning from the last key to the first.", default = false },
})

---A copy made of numbers, vectors and tables of them.
---@param fail fun(format: string, ...: any)
---@param value any
---@return ptlua.Blendable
local function read_value(fail, value)
  if is_finite(value) or core.type(value) == "vec" then
    return value
  elseif type(value) == "string" and value:find "^#%x%x%x%x%x%x$" then
    return pt.diffuse({ color = value }).color
  elseif type(value) ~= "table" then
    local hint = core.type(value) == "transform" and ": blend its position and angle, and make it from those" or ""
    fail("blends numbers, vectors, colours and tables of them, not %s%s", core.describe(value), hint)
  end
  local copy, size = {}, 0
  for key, part in pairs(value) do
    copy[key], size = read_value(fail, part), size + 1
  end
  return size == 3 and is_finite(copy[1]) and is_finite(copy[2]) and is_finite(copy[3]) and pt.vec(copy) or copy
end

---A number may stand beside a vector, as a grey does beside a colour.
---@param a ptlua.Blendable|nil
---@param b ptlua.Blendable|nil
---@return boolean
local function are_alike(a, b)
  if type(a) ~= "table" or type(b) ~= "table" then
    return a ~= nil and b ~= nil and type(a) ~= "table" and type(b) ~= "table"
  end
  for _, side in ipairs { a, b } do
    for key in pairs(side) do
      if not are_alike(a[key], b[key]) then
        return false
      end
    end
  end
  return true
end

---`base + weight * (to - from)`, part by part. It is exactly `base` where the weight or the difference is 0, so that
---frames at rest have one fingerprint, and a value at the end of its range stays within it.
---@param base ptlua.Blendable
---@param weight number
---@param from ptlua.Blendable
---@param to ptlua.Blendable
---@return ptlua.Blendable
local function shifted(base, weight, from, to)
  if type(base) ~= "table" then
    return base + (to - from) * weight
  end
  local result = {}
  for key, part in pairs(base) do
    result[key] = shifted(part, weight, from[key], to[key])
  end
  return result
end

---Measured from the nearer end, so that both are exact.
---@param a ptlua.Blendable
---@param b ptlua.Blendable
---@param t number
---@return ptlua.Blendable
local function blend(a, b, t)
  return t < 0.5 and shifted(a, t, a, b) or shifted(b, t - 1, a, b)
end

---Blends numbers, vectors, colours and tables of them. Three numbers come back as a pt.vec.
---@param a ptlua.Blendable
---@param b ptlua.Blendable
---@param t number 0 gives a, and 1 gives b.
---@return any blend
function keyframes.lerp(a, b, t)
  local refuse = arguments.failure "pt.lerp"
  a, b = read_value(refuse, a), read_value(refuse, b)
  if not are_alike(a, b) then
    refuse "the two values must have the same fields"
  elseif not is_finite(t) then
    refuse("the third argument must be a finite number, got %s", core.describe(t))
  end
  return blend(a, b, t)
end

local fail = arguments.failure "pt.keyframes"

---@class ptlua.Key
---@field time number
---@field value ptlua.Blendable
---@field ease? ptlua.Easing on the way to the next key

---@param spec table
---@return ptlua.Key[]
local function read_keys(spec)
  local keys = {}
  for i, given in ipairs(spec) do
    if not is_finite(given[1]) or #given ~= 2 then
      fail("key %d must be { time, value }", i)
    end
    for _, name in ipairs(arguments.sorted_keys(given)) do
      arguments.check(fail, { [name] = given[name] }, { ease = FIELDS.ease })
    end
    local curve = given.ease or spec.ease or DEFAULT_EASE
    keys[i] = { time = given[1], value = read_value(fail, given[2]) }
    keys[i].ease = type(curve) == "string" and ease[curve] or curve
    if i > 1 and keys[i].time <= keys[i - 1].time then
      fail("key %d must come later than key %d", i, i - 1)
    elseif not are_alike(keys[i].value, keys[1].value) then
      fail("key %d must have the same fields as key 1", i)
    end
  end
  return keys[1] and keys or fail "needs at least one { time, value }"
end

---Continues the keys by one before and two after, as they come round again.
---@param keys ptlua.Key[]
local function close_loop(keys)
  local count, span = #keys, keys[#keys].time - keys[1].time
  if span >= 1 then
    fail "a loop returns to its first key by itself, at that key's time plus 1: the last key must come before that"
  end
  for _, i in ipairs { 0, count + 1, count + 2 } do
    local key = keys[(i - 1) % count + 1]
    keys[i] = { time = key.time + (i - 1) // count, value = key.value, ease = key.ease }
  end
end

---Bends the straight way from key `i` to the next into a Catmull-Rom spline: Hermite's cubic, whose slope at each key
---is that of the line between its neighbours.
---@param keys ptlua.Key[]
---@param i integer
---@param t number
---@return ptlua.Blendable
local function spline(keys, i, t)
  local from, to = keys[i], keys[i + 1]
  local before, after, span = keys[i - 1] or from, keys[i + 2] or to, to.time - from.time
  local value = blend(from.value, to.value, t * t * (3 - 2 * t))
  value = shifted(value, t * (1 - t) ^ 2 * span / (to.time - before.time), before.value, to.value)
  return shifted(value, t * t * (t - 1) * span / (after.time - from.time), from.value, after.value)
end

---A function of time that passes through the keys' values, and rests before the first and after the last.
---@param spec ptlua.keyframes_fields
---@return fun(time: number): any
function keyframes.make(spec)
  arguments.check(fail, spec, FIELDS)
  local keys, is_loop, is_spline = read_keys(spec), spec.loop, spec.spline
  local first, last = keys[1], is_loop and #keys + 1 or #keys
  if is_loop then
    close_loop(keys)
  end
  return function(time)
    if not is_finite(time) then
      fail("the time must be a finite number, got %s", core.describe(time))
    end
    time = is_loop and time - math.floor(time - first.time) or time
    if time <= first.time or time >= keys[last].time then
      local value = keys[time <= first.time and 1 or last].value
      return blend(value, value, 0)
    end
    local i = 1
    while time >= keys[i + 1].time do
      i = i + 1
    end
    local t = keys[i].ease((time - keys[i].time) / (keys[i + 1].time - keys[i].time))
    return is_spline and spline(keys, i, t) or blend(keys[i].value, keys[i + 1].value, t)
  end
end

return keyframes
