-- What surrounds the data: title, legend, axes and their labels. The margins grow to hold them, so
-- nothing covers the data and nothing is cut off.
local style = require "ptlua.plot.style"
local svg = require "ptlua.plot.svg"
local text = require "ptlua.plot.text"

local frame = {}

local FONT, LINE = svg.FONT_SIZE, svg.LINE_HEIGHT
local TITLE_FONT = 14
local EDGE = 8 -- of white around the figure
local TICK = 4
local SAMPLE = 28 -- a legend's sample and the gap after it
local SLANT = 40 -- degrees, of labels too crowded to lie flat
local LONGEST_LABEL = 150
local SMALLEST_AREA = 100

---@class ptlua.Area
---@field left number
---@field right number
---@field top number
---@field bottom number
---@field width number of the whole figure
---@field height number

---@param tick ptlua.Tick
---@return number
local function label_width(tick)
  return text.widest(text.wrap(tick.label, FONT, LONGEST_LABEL), FONT) + text.width(tick.exponent or "", 0.75 * FONT)
end

---@param axis ptlua.Axis
---@return number
function frame.widest_label(axis)
  local widest = 0
  for _, tick in ipairs(axis.ticks) do
    widest = math.max(widest, label_width(tick))
  end
  return widest
end

---@param axis ptlua.Axis
---@return ptlua.Tick[] in the order of their places
local function labelled_ticks(axis)
  local result = {}
  for _, tick in ipairs(axis.ticks) do
    result[#result + 1] = tick.label and tick or nil
  end
  table.sort(result, function(a, b)
    return a.place < b.place
  end)
  return result
end

---Gives each label its `lines`, or none where it would run into the one before.
---@param labels ptlua.Tick[]
---@param squeeze number the share of their distance that separates neighbours
---@return integer the most lines that a label has
local function stack_labels(labels, squeeze)
  local reach, most = -math.huge, 1
  for _, tick in ipairs(labels) do
    local lines = text.wrap(tick.label, FONT, LONGEST_LABEL)
    local half = (#lines * LINE - 2) / 2 / squeeze
    tick.lines = {}
    if tick.place - half >= reach then
      tick.lines, reach, most = lines, tick.place + half, math.max(most, #lines)
    end
  end
  return most
end

---Fits the x labels: flat, broken at spaces if need be, else slanted.
---@param axis ptlua.Axis
---@return number height, boolean slanted
local function fit_x_labels(axis)
  local labels, most, reach, fits = labelled_ticks(axis), 1, -math.huge, true
  for _, tick in ipairs(labels) do
    local room = tick.value and math.huge or math.max(axis.slot_size - 6, 40)
    tick.lines = text.wrap(tick.label, FONT, room)
    local half = math.min(room, label_width(tick)) / 2
    local whole_words = table.concat(tick.lines, " ") == text.clean(tick.label):gsub("\n", " ")
    fits = fits and whole_words and #tick.lines <= 3 and tick.place - half >= reach
    most, reach = math.max(most, #tick.lines), tick.place + half + 2
  end
  if fits then
    return most * LINE, false
  end
  local sine, cosine = math.sin(math.rad(SLANT)), math.cos(math.rad(SLANT))
  return frame.widest_label(axis) * sine + stack_labels(labels, sine) * LINE * cosine, true
end

---Draws the legend in columns from `top` down, and returns where it ends.
---@param canvas ptlua.Canvas
---@param figure ptlua.Figure
---@param area ptlua.Area
---@param top number
---@return number
local function draw_legend(canvas, figure, area, top)
  local entries, room, widest = {}, area.width - EDGE - area.left, 0
  for index, series in ipairs(figure.series) do
    if series.label and series.label ~= "" then
      local lines = text.wrap(series.label, FONT, room - SAMPLE)
      entries[#entries + 1] = { index = index, series = series, lines = lines }
      widest = math.max(widest, SAMPLE + text.widest(lines, FONT) + 12)
    end
  end
  if #entries == 0 then
    return top
  end
  local rows = math.ceil(#entries / math.max(1, (room + 12) // widest))
  local columns, y, bottom = math.ceil(#entries / rows), top, top
  for i, entry in ipairs(entries) do
    local column = (i - 1) % columns
    y = column == 0 and bottom or y
    local x, middle = area.left + column * widest, y + LINE / 2
    if figure.kind == "bar" then
      style.bar(canvas, entry.index, { x = x + 8, y = middle - 5, width = 14, height = 10 })
    else
      if entry.series.is_level or figure.kind == "line" and #entry.series > 1 then
        local dashes = { stroke_dasharray = entry.series.is_level and "4 2" or nil }
        canvas:stroke({ "M", x, middle, "h", 22 }, style.color(entry.index), 1.6, dashes)
      end
      style.marker(canvas, entry.index, x + 11, middle)
    end
    canvas:lines(x + SAMPLE, middle, entry.lines, {})
    bottom = math.max(bottom, y + #entry.lines * LINE + 2)
  end
  return bottom + 4
end

---@param canvas ptlua.Canvas
---@param area ptlua.Area
---@param x ptlua.Axis
---@param y ptlua.Axis
---@param slanted boolean
local function draw_axes(canvas, area, x, y, slanted)
  for _, tick in ipairs(x.ticks) do
    if tick.label and not x.settings.slots_only then
      canvas:stroke({ "M", tick.place, area.top, "V", area.bottom }, "#e6e6e6", 0.8)
    end
    canvas:stroke({ "M", tick.place, area.bottom, "v", tick.label and TICK or TICK / 2 }, svg.INK, 0.8)
    local look = { anchor = slanted and "end" or "middle", angle = slanted and SLANT or nil, exponent = tick.exponent }
    canvas:lines(tick.place, area.bottom + TICK + (slanted and 6 or 10), tick.lines or {}, look)
  end
  stack_labels(labelled_ticks(y), 1)
  for _, tick in ipairs(y.ticks) do
    if tick.label and not y.settings.slots_only then
      canvas:stroke({ "M", area.left, tick.place, "H", area.right }, tick.value == 0 and "#999999" or "#e6e6e6", 0.8)
    end
    canvas:stroke({ "M", area.left, tick.place, "h", tick.label and -TICK or -TICK / 2 }, svg.INK, 0.8)
    local lines = tick.lines or {}
    canvas:lines(area.left - TICK - 4, tick.place - (#lines - 1) * LINE / 2, lines, {
      anchor = "end",
      exponent = tick.exponent,
    })
  end
  canvas:stroke({ "M", area.left, area.top, "V", area.bottom, "H", area.right }, svg.INK, 0.8)
  for _, place in ipairs(x.breaks) do
    canvas:stroke({ "M", place - 2, area.bottom, "h", 4 }, "#ffffff", 2)
    canvas:stroke({ "M", place - 4, area.bottom + 4, "l", 4, -8, "m", 0, 8, "l", 4, -8 }, svg.INK, 0.8)
  end
  for _, place in ipairs(y.breaks) do
    canvas:stroke({ "M", area.left, place - 2, "v", 4 }, "#ffffff", 2)
    canvas:stroke({ "M", area.left - 4, place, "l", 8, -4, "m", -8, 8, "l", 8, -4 }, svg.INK, 0.8)
  end
end

---Draws the frame inside the given margins, and says what margins it turned out to need.
---@param figure ptlua.Figure
---@param x ptlua.Axis
---@param y ptlua.Axis
---@param left number
---@param right number
---@return ptlua.Canvas, ptlua.Area, number left, number right
local function attempt(figure, x, y, left, right)
  local canvas, width = svg.canvas(), math.max(figure.width, left + SMALLEST_AREA + right)
  local area = { left = left, right = width - right, width = width }
  local title = text.wrap(figure.title, TITLE_FONT, width - EDGE - left)
  canvas:lines(left, EDGE + 8, title, { size = TITLE_FONT })
  area.top = draw_legend(canvas, figure, area, EDGE + (#title > 0 and #title * 17.5 + 5 or 0)) + 6

  x:lay_out(area.left, area.right)
  local labels_height, slanted = fit_x_labels(x)
  local x_title = text.wrap(figure.x_label, FONT, area.right - area.left)
  local below = TICK + 6 + labels_height + #x_title * LINE + EDGE
  local natural = math.max(0.52 * figure.width, math.min(#y.after, 40) * (LINE + 3))
  area.bottom = area.top + math.max(SMALLEST_AREA, figure.height and figure.height - area.top - below or natural)
  area.height = math.ceil(area.bottom + below - 1e-6)
  y:lay_out(area.bottom, area.top)
  local y_title = text.wrap(figure.y_label, FONT, area.bottom - area.top + 2 * EDGE)

  draw_axes(canvas, area, x, y, slanted)
  canvas:lines((area.left + area.right) / 2, area.bottom + TICK + 14 + labels_height, x_title, { anchor = "middle" })
  canvas:lines(EDGE + FONT / 2, (area.top + area.bottom) / 2, y_title, { anchor = "middle", angle = 90 })

  local needs_left, needs_right = EDGE + #y_title * LINE + 4 + frame.widest_label(y) + TICK + 4, right
  for _, tick in ipairs(labelled_ticks(x)) do
    local label = math.min(label_width(tick), (slanted or tick.value) and math.huge or x.slot_size)
    needs_left = math.max(needs_left, 2 + label * (slanted and math.cos(math.rad(SLANT)) or 0.5) - (tick.place - left))
    needs_right = math.max(needs_right, 2 + (slanted and 0 or label / 2) - (area.right - tick.place))
  end
  return canvas, area, math.ceil(needs_left), math.ceil(needs_right)
end

---Lays out both axes and draws everything but the data.
---@param figure ptlua.Figure
---@param x ptlua.Axis
---@param y ptlua.Axis
---@param reserved number|nil pixels to keep free on the right
---@return ptlua.Canvas, ptlua.Area
function frame.draw(figure, x, y, reserved)
  -- Ticks depend on the room, and the room on the ticks' labels. Margins only grow, so this settles.
  local left, right = 30, EDGE + 6 + (reserved or 0)
  while true do
    local canvas, area, needs_left, needs_right = attempt(figure, x, y, left, right)
    if needs_left <= left and needs_right <= right then
      return canvas, area
    end
    left, right = math.max(left, needs_left), math.max(right, needs_right)
  end
end

---@param canvas ptlua.Canvas
---@param area ptlua.Area
function frame.say_empty(canvas, area)
  canvas:text((area.left + area.right) / 2, (area.top + area.bottom) / 2, "no data", { anchor = "middle" })
end

return frame
