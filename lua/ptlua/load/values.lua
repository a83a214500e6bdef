-- Brings the numbers of a model's materials into the ranges that ptlua takes.

local pt = require "ptlua"

local values = {}

values.GREY = 0.5 -- the colour of what is missing
values.BRIGHTEST = 1e30

---NaN becomes `low`.
---@param number number
---@param low? number 0 if absent
---@param high? number 1 if absent
---@return number
function values.clamp(number, low, high)
  low = low or 0
  return number > low and math.min(number, high or 1) or low
end

---@param numbers? number[] one for grey, or at least three
---@param high? number 1 if absent
---@return ptlua.vec?
function values.color(numbers, high)
  if numbers then
    local clamp, red = values.clamp, numbers[1] or 0
    return pt.vec(clamp(red, 0, high), clamp(numbers[2] or red, 0, high), clamp(numbers[3] or red, 0, high))
  end
end

---@param color ptlua.vec
---@return number
function values.peak(color)
  return math.max(color.r, color.g, color.b)
end

---The roughness whose highlight is as wide as that of a Blinn-Phong exponent (Walter et al. 2007).
---@param exponent number
---@return number
function values.roughness(exponent)
  return (2 / (values.clamp(exponent, 0, values.BRIGHTEST) + 2)) ^ 0.25
end

return values
