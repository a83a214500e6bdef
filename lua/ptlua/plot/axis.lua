-- Maps values to places along one side of a plot. Finite numbers lie on a scale. What has no place there
-- (words, infinities, and what is not positive on a log axis) gets a slot of its own beyond a break.
local number = require "ptlua.number"
local text = require "ptlua.plot.text"
local ticks = require "ptlua.plot.ticks"

---@class ptlua.AxisSettings
---@field log? boolean
---@field range? number[] fixes the ends of the scale
---@field slots_only? boolean numbers get slots too
---@field tight? boolean no margin at the ends
---@field grounded? boolean no margin beyond zero
---@field is_input? boolean the values were chosen, not measured, so they may serve as ticks
---@field spacing number the pixels that a label needs

---@class ptlua.Axis
---@field settings ptlua.AxisSettings
---@field numbers number[] distinct and ascending
---@field before string[] labels of the slots below the scale
---@field after string[] and of those above it
---@field low? number the scale's ends; absent where there is no scale
---@field high? number
---@field ticks ptlua.Tick[] each with its `place`
---@field breaks number[]
---@field slot_size number
---@field slot_places table<string, number>
---@field scale_from number
---@field scale_to number
local Axis = {}
Axis.__index = Axis

local axis = {}

local MARGIN = 0.04 -- of the scale, between the data and each end
local LIMIT = 1e280 -- keeps differences and margins finite

---The label of a value's slot, and whether that lies below the scale; nil for a value on the scale.
---@param value any
---@return string|nil, boolean|nil
function Axis:slot(value)
  if type(value) ~= "number" or self.settings.slots_only or value == math.huge then
    return text.value(value), false
  elseif self.settings.log and value <= 0 then
    return self.settings.is_input and value == 0 and "0" or "≤ 0", true
  elseif value == -math.huge then
    return "−∞", true
  end
end

---Numbers in ascending order, then words in the order in which they came.
---@param values any[]
---@return any[]
local function distinct(values)
  local seen, numbers, words = {}, {}, {}
  for _, value in ipairs(values) do
    if value == value and not seen[value] then
      seen[value] = true
      table.insert(type(value) == "number" and numbers or words, value)
    end
  end
  table.sort(numbers)
  return table.move(words, 1, #words, #numbers + 1, numbers)
end

---@param values any[] all that must be in view
---@param settings ptlua.AxisSettings
---@return ptlua.Axis
function axis.new(values, settings)
  local self = setmetatable({ settings = settings, numbers = {}, before = {}, after = {} }, Axis)
  local seen = {}
  for _, value in ipairs(distinct(values)) do
    local label, is_before = self:slot(value)
    if not label then
      self.numbers[#self.numbers + 1] = value
    elseif not seen[label] then
      seen[label] = true
      table.insert(is_before and self.before or self.after, label)
    end
  end
  return self
end

---@param value number
---@return number
function Axis:warp(value)
  local limited = math.max(self.settings.log and 1 / LIMIT or -LIMIT, math.min(LIMIT, value + 0.0))
  return self.settings.log and math.log(limited, 10) or limited
end

---Sets the ends of the scale, in warped units.
function Axis:choose_ends()
  local settings, numbers = self.settings, self.numbers
  local ends = settings.range or { numbers[1], numbers[#numbers] }
  local low, high = self:warp(ends[1]), self:warp(ends[2])
  local margin = (settings.range or settings.tight) and 0 or MARGIN * (high - low)
  if high - low <= math.max(1e-10 * math.abs(high), settings.log and 1e-10 or 1 / LIMIT) then
    margin = settings.log and 0.5 or math.abs(high) > 1 / LIMIT and math.abs(high) / 2 or 1
  end
  -- Bars stand on zero.
  local grounded = settings.grounded and not settings.log
  self.low = grounded and low == 0 and 0 or low - margin
  self.high = grounded and high == 0 and low < 0 and 0 or high + margin
end

---Whether a few chosen values, such as 1, 4, 16, 64, are short and far enough apart to be the ticks.
---@return boolean
function Axis:values_make_ticks()
  local numbers = self.numbers
  if not self.settings.is_input or self.settings.range or #numbers > 12 or #numbers > 1 and not self.settings.log then
    return false
  end
  for i, tick in ipairs(ticks.at(numbers)) do
    local room = i == 1 and math.huge or math.abs(self:place(numbers[i]) - self:place(numbers[i - 1]))
    if #tick.label > 5 or room < 8 * #tick.label + 6 then
      return false
    end
  end
  return true
end

---@return ptlua.Tick[]
function Axis:scale_ticks()
  local count = math.max(3, math.abs(self.scale_to - self.scale_from) / self.settings.spacing)
  if self:values_make_ticks() then
    return ticks.at(self.numbers)
  elseif self.settings.log then
    return ticks.logarithmic(10 ^ self.low, 10 ^ self.high, count)
  end
  local whole = self.settings.is_input and self.high - self.low >= 1
  for _, value in ipairs(self.numbers) do
    whole = whole and value % 1 == 0
  end
  return ticks.linear(self.low, self.high, math.max(whole and 1 or 0, ticks.step(self.high - self.low, count)))
end

---Lays the axis out from one pixel to another, and chooses its ticks.
---@param from number
---@param to number
function Axis:lay_out(from, to)
  local has_scale = #self.numbers > 0 or self.settings.range ~= nil
  local slots, length = #self.before + #self.after, to - from
  local size = length / math.max(slots, 1)
  if has_scale then
    local wanted = math.max(0.11 * math.abs(length), self.settings.is_input and text.widest(self.after, 12) + 16 or 0)
    size = size * math.min(0.5, slots * wanted / math.abs(length))
  end
  self.slot_size, self.slot_places, self.ticks, self.breaks = math.abs(size), {}, {}, {}
  self.scale_from, self.scale_to = from + #self.before * size, to - #self.after * size
  if has_scale then
    self:choose_ends()
    self.ticks = self:scale_ticks()
    for _, tick in ipairs(self.ticks) do
      tick.place = self:place(tick.value)
    end
  end
  for _, side in ipairs { { self.before, from, self.scale_from }, { self.after, self.scale_to, self.scale_to } } do
    local labels, start, edge = table.unpack(side)
    for i, label in ipairs(labels) do
      self.slot_places[label] = start + (i - 0.5) * size
      self.ticks[#self.ticks + 1] = { label = label, place = self.slot_places[label] }
    end
    if has_scale and #labels > 0 then
      self.breaks[#self.breaks + 1] = edge + (labels == self.before and -0.15 or 0.15) * size
    end
  end
end

---The pixel of a value, which may lie beyond a fixed range.
---@param value any
---@return number
function Axis:place(value)
  local label = self:slot(value)
  if label then
    return self.slot_places[label]
  end
  local fraction = (self:warp(value) - self.low) / (self.high - self.low)
  return self.scale_from + math.max(-1e4, math.min(1e4, fraction)) * (self.scale_to - self.scale_from)
end

---The pixel of any number, held to the ends of the scale.
---@param value number
---@return number
function Axis:place_within(value)
  if self.settings.log and value <= 0 or self:warp(value) <= self.low then
    return self.scale_from
  end
  return self:warp(value) >= self.high and self.scale_to or self:place(value)
end

---@param value any
---@return boolean
function Axis:shows(value)
  local range = self.settings.range
  if value == nil or value ~= value then
    return false
  end
  return not range or self:slot(value) ~= nil or number.is_finite(value) and value >= range[1] and value <= range[2]
end

return axis
