-- Checks what `pt.plot` was given, and turns each way of passing data into series of points.
local arguments = require "ptlua.arguments"
local number = require "ptlua.number"
local text = require "ptlua.plot.text"

local fail = arguments.failure "pt.plot"

---@class ptlua.Point
---@field x any NaN where missing, like y and z
---@field y any
---@field z? number
---@field error? number

---@class ptlua.Series
---@field label? string
---@field is_level? boolean it is one row that has no x
---@field [integer] ptlua.Point

---@class ptlua.Figure
---@field kind "line"|"scatter"|"bar"|"heatmap"
---@field series ptlua.Series[]
---@field log table<string, boolean>
---@field width number
---@field height? number
---@field title? string
---@field x_label? string
---@field y_label? string
---@field z_label? string
---@field x_range? number[]
---@field y_range? number[]
---@field z_range? number[]

local DEFAULT_WIDTH, LEAST_SIDE, GREATEST_SIDE = 520, 160, 10000
local SIDES = ("from %d to %d"):format(LEAST_SIDE, GREATEST_SIDE)
local FIELDS = arguments.declare("pt.plot", {
  { "[integer]", "ptlua.series_fields", "Several series." },
  { "rows", "table[]", "The data as a list of tables, whose columns 'x', 'y' and 'z' name." },
  { "x", "string|any[]", "The places along x, by default 1, 2, ...; or a column." },
  { "y", "string|any[]", "The values; or a column, or a list of columns." },
  { "z", "string|number[][]", "A heat map's values, as z[j][i] for y[j] and x[i]; or a column." },
  { "series", "string|string[]", "The columns whose values split the rows into series." },
  { "error", "string|number[]|boolean", "The error bars; or their column, or false for none." },
  { "label", "string|number", "The name of the one series." },
  { "file", "string", "Ends in .svg; or in .pdf or .png (at three times the size), through the program rsvg-convert." },
  { "kind", "string", "If absent, a heat map with 'z', bars where x holds only words, and else lines.",
    choices = { "line", "scatter", "bar", "heatmap" } },
  { "log", "string", [[The logarithmic axes: "x", "y", "xy", or "z" for a heat map's colours.]] },
  { "title", "string", "Plain text, wrapped to fit." },
  { "x_label", "string", "Names the x axis." },
  { "y_label", "string", "Names the y axis." },
  { "z_label", "string", "Names a heat map's colours." },
  { "x_range", "number[]", "{ low, high }. Lines are cut at the edge. Bars and heat maps have none." },
  { "y_range", "number[]", "The same for y." },
  { "z_range", "number[]", "The same for a heat map's colours." },
  { "width", "number", "In pixels, 96 to the inch: 320 fills one column of a two-column paper.",
    default = DEFAULT_WIDTH, range = SIDES },
  { "height", "number", "If absent, one that suits. A figure grows if its labels leave no room.", range = SIDES },
})
local SERIES_FIELDS = arguments.declare("series", {
  { "x", "any[]", "The places along x; if absent, the plot's." },
  { "y", "any[]", "The values.", presence = "required" },
  { "error", "number[]", "The error bars." },
  { "label", "string|number", "Its name in the legend." },
})

---@param value any
---@return any
local function or_missing(value)
  return value == nil and 0 / 0 or value
end

---A list's length, holes and all.
---@param list table
---@return integer
local function length(list)
  local last = 0
  for key in pairs(list) do
    last = math.max(last, math.type(key) == "integer" and key or 0)
  end
  return last
end

---@param names string|string[]|nil
---@return string[]
local function as_list(names)
  return type(names) == "table" and names or { names }
end

---@param rows table[]
---@param names string[]
local function check_columns(rows, names)
  local known = {}
  for i, row in ipairs(rows) do
    if type(row) ~= "table" then
      fail("row %d must be a table, not a %s", i, type(row))
    end
    for name in pairs(row) do
      known[name] = true
    end
  end
  for _, name in ipairs(names) do
    if type(name) ~= "string" then
      fail("with 'rows', the fields x, y, z, series and error name columns, and a %s is no name", type(name))
    elseif #rows > 0 and not known[name] then
      fail("%s", arguments.unknown("column", name, known))
    end
  end
end

---@param spec table
---@return ptlua.Series[]
local function from_rows(spec)
  local columns, groups = as_list(spec.y), as_list(spec.series)
  if type(spec.x) ~= "string" or #columns == 0 then
    fail "with 'rows', 'x' and 'y' must name columns"
  end
  check_columns(spec.rows, { spec.x, table.unpack(columns) })
  check_columns(spec.rows, groups)
  check_columns(spec.rows, { spec.z })
  check_columns(spec.rows, { type(spec.error) ~= "boolean" and spec.error or nil })
  local all = {}
  for _, column in ipairs(columns) do
    local by_label = {}
    local error_column = spec.error ~= false and (type(spec.error) == "string" and spec.error or column .. "_se")
    for _, row in ipairs(spec.rows) do
      local label = text.describe(row, groups, true)
      if #columns > 1 then
        label = text.name(column) .. (label == "" and "" or ", " .. label)
      end
      if not by_label[label] then
        by_label[label] = { label = label }
        all[#all + 1] = by_label[label]
      end
      local point = { x = or_missing(row[spec.x]), y = or_missing(row[column]), z = or_missing(row[spec.z]) }
      point.error = error_column and row[error_column] or nil
      table.insert(by_label[label], point)
      by_label[label].is_level = #by_label[label] == 1 and row[spec.x] == nil
    end
  end
  return all
end

---@param lists { x: any[]?, y: any[]?, error: number[]?, label: any }
---@return ptlua.Series
local function from_lists(lists)
  arguments.check(fail, lists, SERIES_FIELDS)
  if not lists.y then
    fail "a series needs a list 'y'"
  end
  local count = length(lists.x or lists.y)
  if length(lists.y) > count then
    fail("'y' has %d values, but 'x' has only %d", length(lists.y), count)
  end
  local series = { label = lists.label and text.value(lists.label) }
  for i = 1, count do
    series[i] = { x = lists.x == nil and i or or_missing(lists.x[i]), y = or_missing(lists.y[i]) }
    series[i].error = lists.error and lists.error[i]
  end
  return series
end

---@param spec table
---@return ptlua.Series
local function from_grid(spec)
  local series = {}
  for j, row in ipairs(spec.z) do
    if type(row) ~= "table" then
      fail "'z' must be a list with a list of values for each y"
    elseif spec.y and #spec.z > #spec.y or spec.x and length(row) > #spec.x then
      fail "'z' has more rows than 'y' has values, or more columns than 'x'"
    end
    for i = 1, length(spec.x or row) do
      local x, y = not spec.x and i or spec.x[i], not spec.y and j or spec.y[j]
      series[#series + 1] = { x = x, y = y, z = or_missing(row[i]) }
    end
  end
  return series
end

---@param spec table
---@return ptlua.Series[]
local function read_series(spec)
  if spec.rows then
    if #spec > 0 then
      fail "give either 'rows' or a list of series, not both"
    end
    return from_rows(spec)
  end
  for _, name in ipairs { "x", "y", "z", "error", "series" } do
    if type(spec[name]) == "string" or name == "series" and spec.series then
      fail("'%s' names a column, so it needs 'rows'", name)
    end
  end
  if spec.z then
    return { from_grid(spec) }
  end
  local all = {}
  if spec.y then
    all[1] = from_lists { x = spec.x, y = spec.y, error = spec.error or nil, label = spec.label }
  end
  for _, lists in ipairs(spec) do
    all[#all + 1] = from_lists(arguments.merge({ x = spec.x }, lists))
  end
  return all
end

---Puts a series in the order of x, so that its line does not double back. Words keep their order, after the numbers.
---@param series ptlua.Series
local function sort_by_x(series)
  local position = {}
  for i, point in ipairs(series) do
    position[point] = i
  end
  table.sort(series, function(a, b)
    local a_is_number, b_is_number = type(a.x) == "number" and a.x == a.x, type(b.x) == "number" and b.x == b.x
    if a_is_number ~= b_is_number then
      return a_is_number
    elseif a_is_number and a.x ~= b.x then
      return a.x < b.x
    end
    return position[a] < position[b]
  end)
end

---@param spec table
---@param series ptlua.Series[]
---@return string
local function choose_kind(spec, series)
  local has_words, has_numbers = false, false
  for _, points in ipairs(series) do
    for _, point in ipairs(points) do
      has_words = has_words or type(point.x) ~= "number"
      has_numbers = has_numbers or type(point.x) == "number" and point.x == point.x
      if spec.z and type(point.z) ~= "number" then
        fail("a heat map's values must be numbers, not '%s'", text.value(point.z))
      end
    end
  end
  local kind = spec.kind or spec.z and "heatmap" or has_words and not has_numbers and "bar" or "line"
  if not (kind == "line" or kind == "scatter" or kind == "bar" or kind == "heatmap") then
    fail("'kind' must be 'line', 'scatter', 'bar' or 'heatmap', not '%s'", kind)
  elseif (kind == "heatmap") ~= (spec.z ~= nil) then
    fail(spec.z and "only a heat map takes 'z'" or "a heat map needs 'z'")
  elseif kind == "heatmap" and #series > 1 then
    fail "a heat map shows one series"
  end
  return kind
end

---@param spec table
---@return ptlua.Figure
return function(spec)
  arguments.check(fail, spec, FIELDS)
  local series = read_series(spec)
  local figure = { series = series, kind = choose_kind(spec, series), title = spec.title, log = {} }
  for _, points in ipairs(spec.rows and figure.kind == "line" and series or {}) do
    sort_by_x(points)
  end
  local log = spec.log or ""
  if not log:match "^x?y?z?$" then
    fail("'log' must be 'x', 'y', 'xy' or 'z', not '%s'", log)
  end
  for _, name in ipairs { "x", "y", "z" } do
    local label, range = spec[name .. "_label"] or type(spec[name]) == "string" and spec[name], spec[name .. "_range"]
    figure.log[name] = log:find(name) ~= nil
    if range and not (number.is_finite(range[1]) and number.is_finite(range[2]) and range[1] < range[2]) then
      fail("'%s_range' must be two finite numbers, the lower first", name)
    elseif range and figure.log[name] and range[1] <= 0 then
      fail("'%s_range' must be positive on a log axis", name)
    end
    figure[name .. "_label"], figure[name .. "_range"] = label and text.name(label) or nil, range
  end
  for _, name in ipairs { "width", "height" } do
    if spec[name] and not (spec[name] >= LEAST_SIDE and spec[name] <= GREATEST_SIDE) then
      fail("'%s' must be %s pixels", name, SIDES)
    end
  end
  figure.width, figure.height = spec.width or DEFAULT_WIDTH, spec.height
  return figure
end
