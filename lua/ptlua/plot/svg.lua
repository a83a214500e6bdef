-- A list of SVG elements under construction. Everything that goes in is escaped.
local number = require "ptlua.number"
local sorted_keys = require("ptlua.arguments").sorted_keys
local text = require "ptlua.plot.text"

---@class ptlua.Canvas
---@field [integer] string
local Canvas = {}
Canvas.__index = Canvas

local svg = { INK = "#222222", FONT_SIZE = 12, LINE_HEIGHT = 15 }

---@param value number|string
---@return string
local function token(value)
  if type(value) == "string" then
    return text.escape(value)
  end
  return (number.format("%.2f", value):gsub("%.?0*$", ""))
end

---Joins commands and coordinates for a `d`, `points` or `viewBox` attribute.
---@param items (number|string)[]
---@return string
local function list(items)
  local tokens = {}
  for i, item in ipairs(items) do
    tokens[i] = token(item)
  end
  return table.concat(tokens, " ")
end

---@param tag string
---@param attributes table<string, number|string> "_" in a name stands for "-"
---@param markup string|nil
---@return string
local function element(tag, attributes, markup)
  local written = {}
  for i, name in ipairs(sorted_keys(attributes)) do
    written[i] = (' %s="%s"'):format(name:gsub("_", "-"), token(attributes[name]))
  end
  return "<" .. tag .. table.concat(written) .. (markup and ">" .. markup .. "</" .. tag .. ">" or "/>")
end

---@return ptlua.Canvas
function svg.canvas()
  return setmetatable({}, Canvas)
end

---@param tag string
---@param attributes table<string, number|string>
---@param markup string|nil
function Canvas:add(tag, attributes, markup)
  self[#self + 1] = element(tag, attributes, markup)
end

---@param commands (number|string)[]
---@param color string
---@param width number
---@param attributes table|nil
function Canvas:stroke(commands, color, width, attributes)
  if #commands > 0 then
    attributes = attributes or {}
    attributes.d, attributes.stroke, attributes.stroke_width = list(commands), color, width
    attributes.fill = attributes.fill or "none"
    self:add("path", attributes)
  end
end

---@class ptlua.TextStyle
---@field anchor? "start"|"middle"|"end"
---@field angle? number degrees, counter-clockwise
---@field size? number
---@field color? string
---@field exponent? string raised, after the text

---One line of text, with `y` at the middle of its digits.
---@param x number
---@param y number
---@param words string
---@param style ptlua.TextStyle
function Canvas:text(x, y, words, style)
  -- Most fonts draw the sign for infinity far smaller than a digit.
  local size = style.size or words == "∞" and 16 or svg.FONT_SIZE
  local markup = text.escape(words)
  if style.exponent then
    markup = markup .. element("tspan", { dy = -0.4 * size, font_size = 0.75 * size }, text.escape(style.exponent))
  end
  self:add("text", {
    x = x,
    y = y + 0.35 * size,
    text_anchor = style.anchor,
    font_size = size ~= svg.FONT_SIZE and size or nil,
    fill = style.color,
    transform = style.angle and "rotate(" .. list { -style.angle, x, y } .. ")",
  }, markup)
end

---Lines of text, the first at (x, y) and the others below it, as the text is turned.
---@param x number
---@param y number
---@param lines string[]
---@param style ptlua.TextStyle
function Canvas:lines(x, y, lines, style)
  local angle = math.rad(style.angle or 0)
  local step = svg.LINE_HEIGHT * (style.size or svg.FONT_SIZE) / svg.FONT_SIZE
  for i, line in ipairs(lines) do
    self:text(x + (i - 1) * step * math.sin(angle), y + (i - 1) * step * math.cos(angle), line, style)
  end
end

---@param width number
---@param height number
---@param description string for screen readers
---@return string
function Canvas:document(width, height, description)
  local background = element("rect", { width = width, height = height, fill = "#ffffff" })
  return element("svg", {
    xmlns = "http://www.w3.org/2000/svg",
    width = width,
    height = height,
    viewBox = list { 0, 0, width, height },
    role = "img",
    aria_label = description,
    font_family = "Helvetica, Arial, Liberation Sans, DejaVu Sans, sans-serif",
    font_size = svg.FONT_SIZE,
    fill = svg.INK,
  }, "\n" .. background .. "\n" .. table.concat(self, "\n") .. "\n") .. "\n"
end

return svg
