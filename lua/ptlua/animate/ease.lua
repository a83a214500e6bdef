-- pt.ease: curves from (0, 0) to (1, 1). Before 0 and after 1 they stay at their ends.
local arguments = require "ptlua.arguments"
local core = require "ptlua.core"

local fail = arguments.failure "pt.ease"

---A curve from (0, 0) to (1, 1).
---@alias ptlua.Easing fun(t: number): number

local OVERSHOOT = 1.70158 -- makes `back` go 10% past its end

---A ball that is dropped, and rises three times to a quarter of its last height, played backwards.
---@type ptlua.Easing
local function bounce(t)
  local time, reach = 2.75 * (1 - t), 1 -- time is from an arc's top, in units of the first fall
  while time > reach and reach > 1 / 8 do
    time, reach = time - 1.5 * reach, reach / 2
  end
  return reach * reach - time * time
end

---Each starts slowly, and gives the curves that end slowly, and that do both.
---@type table<string, ptlua.Easing>
local starts = {
  quad = function(t) return t ^ 2 end,
  cubic = function(t) return t ^ 3 end,
  sine = function(t) return 1 - math.cos(t * math.pi / 2) end,
  back = function(t) return t ^ 2 * ((OVERSHOOT + 1) * t - OVERSHOOT) end,
  bounce = bounce,
}

---@type table<string, ptlua.Easing>
local curves = {
  linear = function(t) return t end,
  smooth = function(t) return t * t * (3 - 2 * t) end,
  hold = function() return 0 end,
}
for name, start in pairs(starts) do
  curves["in_" .. name] = start
  curves["out_" .. name] = function(t) return 1 - start(1 - t) end
  curves["in_out_" .. name] = function(t) return t < 0.5 and start(2 * t) / 2 or 1 - start(2 - 2 * t) / 2 end
end

---@type table<string, ptlua.Easing>
local ease = {}
for name, curve in pairs(curves) do
  ease[name] = function(t)
    if type(t) ~= "number" or t ~= t then
      fail("%s takes a number, got %s", name, core.describe(t))
    end
    return t <= 0 and 0 or t >= 1 and 1 or curve(t)
  end
end

return setmetatable(ease, {
  __index = function(_, name)
    fail("%s", arguments.unknown("curve", name, ease))
  end,
})
