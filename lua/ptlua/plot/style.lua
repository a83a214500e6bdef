-- Colours and markers that stay apart for colour-blind readers, and in grey.
local style = {}

-- Okabe and Ito's palette, without its yellow, which is faint on white.
local COLORS = { "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000" }

-- Regular polygons and stars: corners, the first one's angle, radius, and the radius between corners.
-- There is one more shape than colours, so 56 series pass before a pair comes again.
local SHAPES = {
  { 16, 0, 3.7 },
  { 4, 45, 4.7 },
  { 3, 90, 5.2 },
  { 4, 0, 4.9 },
  { 3, 270, 5.2 },
  { 5, 90, 5.8, 2.6 },
  { 4, 45, 6, 2.2 },
  { 3, 0, 5.2 },
}

---@param index integer of the series
---@return string
function style.color(index)
  return COLORS[(index - 1) % #COLORS + 1]
end

---@param canvas ptlua.Canvas
---@param index integer of the series
---@param x number
---@param y number
function style.marker(canvas, index, x, y)
  local corners, start, outer, inner = table.unpack(SHAPES[(index - 1) % #SHAPES + 1])
  if corners > 8 then
    return canvas:add("circle", { cx = x, cy = y, r = outer, fill = style.color(index), class = "marker" })
  end
  local commands, count = { "M" }, inner and 2 * corners or corners
  for i = 0, count - 1 do
    local angle, radius = math.rad(start + 360 * i / count), i % 2 == 1 and inner or outer
    table.move({ x + radius * math.cos(angle), y - radius * math.sin(angle) }, 1, 2, #commands + 1, commands)
  end
  commands[#commands + 1] = "Z"
  canvas:stroke(commands, "none", 0, { fill = style.color(index), class = "marker" })
end

---A bar, or its sample in a legend. Once the colours have run out, bars are pale with a coloured edge.
---@param canvas ptlua.Canvas
---@param index integer of the series
---@param box { x: number, y: number, width: number, height: number }
function style.bar(canvas, index, box)
  local color, round = style.color(index), (index - 1) // #COLORS
  canvas:add("rect", {
    x = box.x,
    y = box.y,
    width = box.width,
    height = box.height,
    fill = color == "#000000" and "#777777" or color,
    fill_opacity = round > 0 and 0.35 / round or nil,
    stroke = round > 0 and color or nil,
    class = "bar",
  })
end

-- Evenly spaced samples of viridis (van der Walt and Smith), whose lightness rises steadily.
local RAMP = { 0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725 }

---A heat map's colour, and one for text on it.
---@param fraction number from 0 to 1
---@return string, string
function style.heat(fraction)
  local position = math.max(0, math.min(1, fraction)) * (#RAMP - 1)
  local index = math.min(math.floor(position), #RAMP - 2)
  local color = "#"
  for shift = 16, 0, -8 do
    local from, to = RAMP[index + 1] >> shift & 255, RAMP[index + 2] >> shift & 255
    color = color .. ("%02x"):format(math.floor(from + (to - from) * (position - index) + 0.5))
  end
  return color, fraction < 0.45 and "#ffffff" or "#000000"
end

return style
