-- What `pt.sweep` returns.
local arguments = require "ptlua.arguments"
local core = require "ptlua.core"
local export = require "ptlua.sweep.export"
local number = require "ptlua.number"
local plot = require "ptlua.plot"
local report = require "ptlua.sweep.report"
local text = require "ptlua.plot.text"

---What a sweep has measured.
---@class ptlua.Results
---@field rows ptlua.Row[] One for each cell.
---@field varied string[] The names of the varied values.
---@field options table The render options that all the cells share.
---@field repeats integer The renders of each cell.
---@field references table[] Each reference's options, and its own relmse.
---@field warnings string[] Those that were printed.
---@field version string That of ptlua.
---@field pictures table<table, { image: ptlua.image, reference: ptlua.image }> By row, so that rows can be sorted.
local Results = { __name = "ptlua.Results" }
Results.__index = Results
Results.__tostring = export.terminal

---Checks a method's `self`, and returns the function that raises its errors.
---@param self any
---@param method string
---@return fun(format: string, ...: any)
local function begin(self, method)
  local fail = arguments.failure("results:" .. method)
  if getmetatable(self) ~= Results then
    fail "call it with a colon"
  end
  return fail
end

---Prints the table of the main figures, as `print(results)` does.
function Results:print()
  begin(self, "print")
  print(export.terminal(self))
end

---Writes every figure in full.
---@param path string Ends in .csv or .json.
function Results:save(path)
  local fail = begin(self, "save")
  local extension = arguments.extension(fail, path, { "csv", "json" })
  arguments.expect(fail, core.write_file(path, export[extension](self)))
end

---Writes one page with the plots, a sortable table, and each cell's picture against the reference.
---@param path string Ends in .html.
---@param settings? ptlua.results_report_fields
function Results:report(path, settings)
  local fail = begin(self, "report")
  arguments.extension(fail, path, { "html", "htm" })
  arguments.expect(fail, core.write_file(path, report(self, settings or {})))
end

---@param fail fun(format: string, ...: any)
---@param results ptlua.Results
---@param conditions table|fun(row: table): boolean
---@return table[] at least one
local function matching_rows(fail, results, conditions)
  local is_function, rows = type(conditions) == "function", {}
  if not is_function and type(conditions) ~= "table" then
    fail("rows are chosen by a table of values or a function of a row, got %s", core.describe(conditions))
  end
  for _, row in ipairs(results.rows) do
    local matches = not is_function or conditions(row)
    for name, value in pairs(is_function and {} or conditions) do
      matches = matches and row[name] == value
    end
    rows[#rows + 1] = matches and row or nil
  end
  if #rows == 0 then
    fail("no cell matches%s", is_function and "" or " " .. text.describe(conditions, arguments.sorted_keys(conditions)))
  end
  return rows
end

---The results of some of the cells.
---@param conditions table|(fun(row: ptlua.Row): boolean) Values that a row must have, or a test of it.
---@return ptlua.Results
function Results:where(conditions)
  return setmetatable(arguments.merge(self, { rows = matching_rows(begin(self, "where"), self, conditions) }), Results)
end

---@param results ptlua.Results
---@param method string
---@param row any
---@return ptlua.image
local function picture(results, method, row)
  local fail = begin(results, method)
  local pictures = results.pictures[row]
    or results.pictures[type(row) == "table" and matching_rows(fail, results, row)[1] or results.rows[row]]
    or fail("takes a row, its number or some of its values, got %s", core.describe(row))
  return pictures[method]
end

---A cell's first repeat.
---@param row table|integer A row, its number, or some of its values.
---@return ptlua.image
function Results:image(row)
  return picture(self, "image", row)
end

---The image that a cell was measured against.
---@param row? table|integer As for results:image; if absent, the first.
---@return ptlua.image
function Results:reference(row)
  return picture(self, "reference", row or 1)
end

local IS_HIGHER_BETTER = { efficiency = true, spp_reached = true }

---The row with the highest efficiency or spp_reached, the bias nearest to 0, or the lowest of any other figure.
---@param name? string If absent, "efficiency".
---@param direction? "min"|"max" Overrides that choice.
---@return ptlua.Row
function Results:best(name, direction)
  local fail = begin(self, "best")
  name = name or "efficiency"
  if self.rows[1][name] == nil then
    fail("%s", arguments.unknown("figure", name, self.rows[1]))
  elseif direction ~= nil and direction ~= "min" and direction ~= "max" then
    fail("the direction must be 'min' or 'max', got %s", core.describe(direction))
  end
  local sign = (direction == "max" or not direction and IS_HIGHER_BETTER[name]) and -1 or 1
  local best, lowest
  for _, row in ipairs(self.rows) do
    local value = type(row[name]) == "number" and row[name] or 0 / 0
    local score = sign * (name == "bias" and not direction and math.abs(value) or value)
    if score == score and (not best or score < lowest) then
      best, lowest = row, score
    end
  end
  return best or fail("no cell has a value of '%s'", name)
end

---The least-squares slope of log y against log x: the exponent of a power law.
---@param x string
---@param y string
---@return number
function Results:slope(x, y)
  local fail = begin(self, "slope")
  local n, sum_x, sum_y, sum_xx, sum_xy = 0, 0, 0, 0, 0
  for _, row in ipairs(self.rows) do
    if number.is_finite(row[x]) and number.is_finite(row[y]) and row[x] > 0 and row[y] > 0 then
      local u, v = math.log(row[x]), math.log(row[y])
      n, sum_x, sum_y, sum_xx, sum_xy = n + 1, sum_x + u, sum_y + v, sum_xx + u * u, sum_xy + u * v
    end
  end
  if n * sum_xx - sum_x * sum_x < 1e-9 then
    fail("a slope needs positive values of '%s' at two or more values of '%s'", y, x)
  end
  return (n * sum_xy - sum_x * sum_y) / (n * sum_xx - sum_x * sum_x)
end

---pt.plot of the rows. 'y' is relmse if absent, and 'series' the other varied names.
---@param spec ptlua.plot_fields|{ where: table|function } Those of pt.plot, and 'where' as for results:where.
---@return string svg
function Results:plot(spec)
  local fail = begin(self, "plot")
  if type(spec) ~= "table" then
    fail("takes a table of fields, got %s", core.describe(spec))
  end
  local rows = matching_rows(fail, self, spec.where or {})
  spec = arguments.merge({ rows = rows, x = self.varied[1], y = "relmse" }, spec)
  spec.where = nil
  -- Cells that differ in something that the axes do not show must not be joined into one line.
  local others = {}
  for _, name in ipairs(self.varied) do
    local differs = false
    for _, row in ipairs(rows) do
      differs = differs or row[name] ~= rows[1][name]
    end
    others[#others + 1] = differs and name ~= spec.x and name ~= spec.y and name or nil
  end
  if spec.z and #others > 0 then
    fail("a heat map has no room for '%s': choose one of its values with 'where'", others[1])
  end
  spec.series = spec.series or others
  return plot(spec)
end

return Results
