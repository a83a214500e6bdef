-- A grid of cells coloured by z, each with its value where that fits, beside a colour bar.
local axis = require "ptlua.plot.axis"
local frame = require "ptlua.plot.frame"
local number = require "ptlua.number"
local style = require "ptlua.plot.style"
local svg = require "ptlua.plot.svg"
local text = require "ptlua.plot.text"

local GAP, BAR_WIDTH, BAR_STEPS = 12, 12, 64
local VALUE_FONT = 11

---@param canvas ptlua.Canvas
---@param area ptlua.Area
---@param z ptlua.Axis
---@param title string[]
local function draw_color_bar(canvas, area, z, title)
  local left, height = area.right + GAP, area.bottom - area.top
  -- Each step covers the rest of the bar, so that no viewer shows seams between them.
  for i = 0, BAR_STEPS - 1 do
    local color, rest = style.heat((i + 0.5) / BAR_STEPS), height * (1 - i / BAR_STEPS)
    canvas:add("rect", { x = left, y = area.top, width = BAR_WIDTH, height = rest, fill = color })
  end
  for _, tick in ipairs(z.ticks) do
    canvas:stroke({ "M", left + BAR_WIDTH, tick.place, "h", tick.label and 4 or 2 }, svg.INK, 0.8)
    canvas:lines(left + BAR_WIDTH + 7, tick.place, { tick.label }, { exponent = tick.exponent })
  end
  local beyond = left + BAR_WIDTH + 7 + frame.widest_label(z) + 15
  canvas:lines(beyond, (area.top + area.bottom) / 2, title, { anchor = "middle", angle = 90 })
end

---@param figure ptlua.Figure
---@return ptlua.Canvas, ptlua.Area
return function(figure)
  local points, xs, ys, zs = {}, {}, {}, {}
  local function has_color(value)
    return number.is_finite(value) and (value > 0 or not figure.log.z)
  end
  for _, point in ipairs(figure.series[1] or {}) do
    if point.x == point.x and point.y == point.y then
      points[#points + 1], xs[#xs + 1], ys[#ys + 1] = point, point.x, point.y
      zs[#zs + 1] = has_color(point.z) and point.z or nil
    end
  end
  local x, y = axis.new(xs, { slots_only = true, spacing = 48 }), axis.new(ys, { slots_only = true, spacing = 32 })
  local z = axis.new(zs, { log = figure.log.z, range = figure.z_range, tight = true, spacing = 36 })

  -- The bar's labels depend on its height, which is known only once the frame is drawn.
  local canvas, area, title
  local reserved, needed = -1, 0
  while needed > reserved do
    reserved = needed
    canvas, area = frame.draw(figure, x, y, reserved)
    z:lay_out(area.bottom, area.top)
    title = text.wrap(figure.z_label, svg.FONT_SIZE, area.bottom - area.top)
    needed = z.low and GAP + BAR_WIDTH + 10 + frame.widest_label(z) + #title * svg.LINE_HEIGHT or 0
  end

  local values_fit = y.slot_size >= VALUE_FONT + 3
  for _, point in ipairs(points) do
    values_fit = values_fit and text.width(number.rounded(point.z, 3), VALUE_FONT) <= x.slot_size - 4
  end
  for _, point in ipairs(points) do
    local color, ink = "#dddddd", svg.INK
    if has_color(point.z) then
      color, ink = style.heat((z:place(point.z) - area.bottom) / (area.top - area.bottom))
    end
    local middle_x, middle_y = x:place(point.x), y:place(point.y)
    canvas:add("rect", {
      x = middle_x - x.slot_size / 2,
      y = middle_y - y.slot_size / 2,
      width = x.slot_size,
      height = y.slot_size,
      fill = color,
      stroke = values_fit and "#ffffff" or color,
      stroke_width = 0.8,
      class = "cell",
    })
    if values_fit then
      local value = number.rounded(point.z, 3):gsub("-", "−")
      canvas:text(middle_x, middle_y, value, { anchor = "middle", size = VALUE_FONT, color = ink })
    end
  end
  if #points == 0 then
    frame.say_empty(canvas, area)
  elseif z.low then
    draw_color_bar(canvas, area, z, title)
  end
  return canvas, area
end
