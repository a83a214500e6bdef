-- Lines, scattered points and bars, with their error bars.
local axis = require "ptlua.plot.axis"
local frame = require "ptlua.plot.frame"
local number = require "ptlua.number"
local style = require "ptlua.plot.style"
local svg = require "ptlua.plot.svg"

local MOST_MARKERS = 40 -- on a line; more would hide it

---@param point ptlua.Point
---@return boolean
local function has_error_bar(point)
  return number.is_finite(point.y) and number.is_finite(point.error) and point.error > 0
end

---@param figure ptlua.Figure
---@return ptlua.Axis x, ptlua.Axis y
local function make_axes(figure)
  local is_bar, log = figure.kind == "bar", figure.log.y
  local xs, ys = {}, {}
  for _, series in ipairs(figure.series) do
    for _, point in ipairs(series) do
      xs[#xs + 1] = point.x
      ys[#ys + 1] = point.y
      if has_error_bar(point) then
        ys[#ys + 1] = point.y + point.error
        -- On a log axis, a bar that reaches nearly to zero must not squeeze all the rest.
        ys[#ys + 1] = math.max(point.y - point.error, log and point.y / 3 or -math.huge)
      end
      if is_bar and number.is_finite(point.y) then
        ys[#ys + 1] = log and point.y / 2 or 0
      end
    end
  end
  local x_range = not is_bar and figure.x_range or nil
  return axis.new(xs, { log = figure.log.x, range = x_range, slots_only = is_bar, is_input = true, spacing = 48 }),
    axis.new(ys, { log = log, range = figure.y_range, grounded = is_bar, spacing = 32 })
end

---@param canvas ptlua.Canvas
---@param y ptlua.Axis
---@param point ptlua.Point
---@param place number
---@param color string
local function draw_error_bar(canvas, y, point, place, color)
  if not has_error_bar(point) or y:slot(point.y + point.error) then
    return
  end
  local low, high = point.y - point.error, point.y + point.error
  local foot = y:slot(point.y) and y:place(point.y) or y:place_within(low)
  local commands = { "M", place, foot, "V", y:place_within(high) }
  for _, value in ipairs { low, high } do
    -- A bar that the axis cuts short has no cap there.
    if not y:slot(value) and y:place_within(value) == y:place(value) then
      table.move({ "M", place - 3, y:place(value), "h", 6 }, 1, 5, #commands + 1, commands)
    end
  end
  canvas:stroke(commands, color, 1, { class = "error" })
end

---The part of a segment that lies in the area (Liang and Barsky's clipping).
---@param area ptlua.Area
---@param from number[]
---@param to number[]
---@return number[]|nil from, number[]|nil to
local function clip(area, from, to)
  local enter, leave = 0, 1
  for i, bounds in ipairs { { area.left, area.right }, { area.top, area.bottom } } do
    local step = to[i] - from[i]
    local a, b = (bounds[1] - 0.01 - from[i]) / step, (bounds[2] + 0.01 - from[i]) / step
    enter, leave = math.max(enter, math.min(a, b)), math.min(leave, math.max(a, b))
  end
  if enter > leave then
    return nil, nil
  end
  local dx, dy = to[1] - from[1], to[2] - from[2]
  return enter == 0 and from or { from[1] + enter * dx, from[2] + enter * dy },
    leave == 1 and to or { from[1] + leave * dx, from[2] + leave * dy }
end

---Joins neighbours. A missing value leaves a gap, and a step across a break in an axis is dotted.
---@param canvas ptlua.Canvas
---@param area ptlua.Area
---@param places (table|false)[]
---@param color string
local function draw_line(canvas, area, places, color)
  local solid, dotted, pens = {}, {}, {}
  for i = 2, #places do
    if places[i - 1] and places[i] then
      local commands = (places[i - 1].is_beyond or places[i].is_beyond) and dotted or solid
      local from, to = clip(area, places[i - 1], places[i])
      if from and to then
        local piece = { "M", from[1], from[2], "L", to[1], to[2] }
        table.move(piece, pens[commands] == from and 4 or 1, 6, #commands + 1, commands)
        pens[commands] = to
      end
    end
  end
  canvas:stroke(solid, color, 1.6, { stroke_linejoin = "round", class = "line" })
  canvas:stroke(dotted, color, 1.2, { stroke_dasharray = "2 3", class = "line" })
end

---@param canvas ptlua.Canvas
---@param area ptlua.Area
---@param figure ptlua.Figure
---@param index integer
---@param x ptlua.Axis
---@param y ptlua.Axis
local function draw_points(canvas, area, figure, index, x, y)
  local series, places = figure.series[index], {}
  for i, point in ipairs(series) do
    local is_known = point.x == point.x and point.y == point.y
    places[i] = is_known and { x:place(point.x), y:place(point.y) }
    if is_known then
      places[i].is_beyond = x.low and x:slot(point.x) or y.low and y:slot(point.y)
    end
  end
  if figure.kind == "line" then
    draw_line(canvas, area, places, style.color(index))
  end
  local stride = figure.kind == "line" and #series > MOST_MARKERS and #series // 10 or 1
  for i, point in ipairs(series) do
    if x:shows(point.x) and y:shows(point.y) then
      draw_error_bar(canvas, y, point, places[i][1], style.color(index))
      if (i + index * stride // #figure.series) % stride == 0 or not (places[i - 1] or places[i + 1]) then
        style.marker(canvas, index, places[i][1], places[i][2])
      end
    end
  end
end

---A value that does not depend on x: a dashed line across the plot, in a band as wide as its error.
---@param canvas ptlua.Canvas
---@param area ptlua.Area
---@param point ptlua.Point
---@param index integer
---@param y ptlua.Axis
local function draw_level(canvas, area, point, index, y)
  if not y:shows(point.y) then
    return
  end
  local color, place = style.color(index), y:place(point.y)
  if has_error_bar(point) and not y:slot(point.y) then
    local low, high = y:place_within(point.y - point.error), y:place_within(point.y + point.error)
    local band = { "M", area.left, low, "H", area.right, "V", high, "H", area.left, "Z" }
    canvas:stroke(band, "none", 0, { fill = color, fill_opacity = 0.15, class = "error" })
  end
  canvas:stroke({ "M", area.left, place, "H", area.right }, color, 1.4, { stroke_dasharray = "6 3", class = "level" })
  style.marker(canvas, index, area.right, place)
end

---Bars that share a slot stand side by side about its middle.
---@param canvas ptlua.Canvas
---@param area ptlua.Area
---@param figure ptlua.Figure
---@param x ptlua.Axis
---@param y ptlua.Axis
local function draw_bars(canvas, area, figure, x, y)
  local groups, most = {}, 1
  for index, series in ipairs(figure.series) do
    for _, point in ipairs(series) do
      if x:shows(point.x) then
        local group = groups[x:slot(point.x)] or {}
        groups[x:slot(point.x)], group[#group + 1] = group, { index = index, point = point }
        most = math.max(most, #group)
      end
    end
  end
  local width = math.min(56, 0.78 * x.slot_size / most)
  local ground = y.low and y:place_within(0) or area.bottom
  for _, label in ipairs(x.after) do
    for i, bar in ipairs(groups[label]) do
      local middle, value = x.slot_places[label] + (i - (#groups[label] + 1) / 2) * width, bar.point.y
      if value ~= value then
        canvas:text(middle, ground - 4, "n/a", { size = 10, angle = 90 })
      else
        local top = y:slot(value) and y:place(value) or y:place_within(value)
        local box = { x = middle - 0.46 * width, y = math.min(top, ground), width = 0.92 * width }
        box.height = math.abs(top - ground)
        style.bar(canvas, bar.index, box)
        draw_error_bar(canvas, y, bar.point, middle, svg.INK)
      end
    end
  end
end

---@param figure ptlua.Figure
---@return ptlua.Canvas, ptlua.Area
return function(figure)
  local x, y = make_axes(figure)
  local canvas, area = frame.draw(figure, x, y)
  if #y.numbers + #y.before + #y.after == 0 then
    frame.say_empty(canvas, area)
  elseif figure.kind == "bar" then
    draw_bars(canvas, area, figure, x, y)
  else
    for index, series in ipairs(figure.series) do
      if series.is_level then
        draw_level(canvas, area, series[1], index, y)
      else
        draw_points(canvas, area, figure, index, x, y)
      end
    end
  end
  return canvas, area
end
