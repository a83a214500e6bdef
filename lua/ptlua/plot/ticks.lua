-- Round values along a range, and their labels.
local number = require "ptlua.number"

local ticks = {}

---@class ptlua.Tick
---@field value any
---@field label? string absent on a minor tick
---@field exponent? string
---@field place? number its pixel, once the axis is laid out
---@field lines? string[] the label as it is drawn, once the frame has fitted it

---@param words string
---@return string
local function with_minus(words)
  return (words:gsub("-", "−"))
end

---Labels all the values alike: as decimals where those are short, else with powers of ten.
---@param values number[]
---@param digits integer significant
---@param smallest_decimal number
---@return ptlua.Tick[]
local function labelled(values, digits, smallest_decimal)
  local scientific = false
  for _, value in ipairs(values) do
    scientific = scientific or math.abs(value) >= 1e6 or value ~= 0 and math.abs(value) < smallest_decimal * 0.999
  end
  local result = {}
  for i, value in ipairs(values) do
    local mantissa, exponent = number.format("%." .. digits - 1 .. "e", value):match "^(.-)%.?0*e(.*)$"
    local power = math.tointeger(tonumber(exponent))
    if value == 0 then
      result[i] = { value = value, label = "0" }
    elseif scientific then
      local label = mantissa == "1" and "10" or with_minus(mantissa) .. "×10"
      result[i] = { value = value, label = label, exponent = with_minus(tostring(power)) }
    else
      local decimals = math.max(0, #mantissa:gsub("[-.]", "") - 1 - power)
      result[i] = { value = value, label = with_minus(number.format("%." .. decimals .. "f", value)) }
    end
  end
  return result
end

---A tick at each of the values.
---@param values number[]
---@return ptlua.Tick[]
function ticks.at(values)
  return labelled(values, 10, 1e-4)
end

---The smallest of 1, 2 and 5 times a power of ten that cuts the span into at most `count` steps.
---@param span number
---@param count number
---@return number
function ticks.step(span, count)
  local power = 10 ^ math.floor(math.log(span / count, 10))
  for _, factor in ipairs { 1, 2, 5 } do
    if span / (factor * power) <= count * 1.000001 then
      return factor * power
    end
  end
  return 10 * power
end

---@param low number
---@param high number
---@param step number
---@return ptlua.Tick[]
function ticks.linear(low, high, step)
  local values = {}
  for i = math.ceil(low / step - 1e-6), math.floor(high / step + 1e-6) do
    values[#values + 1] = i * step
  end
  local result = labelled(values, 14, step < 1e-4 and math.max(-low, high) < 0.01 and 0.01 or 0)
  local decimals = math.ceil(-math.log(step, 10) - 1e-6)
  for _, tick in ipairs(result) do
    if decimals > 0 and tick.value ~= 0 and not tick.exponent then
      tick.label = with_minus(number.format("%." .. decimals .. "f", tick.value))
    end
  end
  return result
end

---Powers of ten, thinned out over a long range, and joined by 2 and 5 or by linear ticks over a short one.
---@param low number
---@param high number
---@param count number of labels that there is room for
---@return ptlua.Tick[]
function ticks.logarithmic(low, high, count)
  local first, last = math.log(low, 10), math.log(high, 10)
  local decades = last - first
  if decades < 0.9 then
    return ticks.linear(low, high, ticks.step(high - low, math.max(3, count * (1 - decades / 2))))
  end
  local stride = decades <= 3 * count and math.ceil(decades / count) or ticks.step(decades, count)
  local major, minor = {}, {}
  for power = math.floor(first), math.floor(last + 1e-9) do
    for factor = 1, decades <= 8 and 9 or 1 do
      local value = factor * 10.0 ^ power
      if value >= low * 0.999999 and value / 1.000001 <= high then
        local is_major = factor == 1 and power % stride == 0 or decades < 2.1 and (factor == 2 or factor == 5)
        table.insert(is_major and major or minor, value)
      end
    end
  end
  local result = labelled(major, 3, 1e-3)
  for _, value in ipairs(decades <= 30 and minor or {}) do
    result[#result + 1] = { value = value }
  end
  return result
end

return ticks
