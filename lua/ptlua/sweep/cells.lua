-- Expands `cells` and `vary` into every combination.
local arguments = require "ptlua.arguments"
local core = require "ptlua.core"
local statistics = require "ptlua.sweep.statistics"

local fail = arguments.failure "pt.sweep"

local cells = {}

local MOST_CELLS = 100000

---@param value any
---@param name string
---@param fewest integer
---@return integer
function cells.count(value, name, fewest)
  local count = type(value) == "number" and math.tointeger(value)
  if not count or count < fewest or count > MOST_CELLS then
    fail("'%s' must be a whole number from %d to %d, got %s", name, fewest, MOST_CELLS, core.describe(value))
  end
  return count --[[@as integer]]
end

---@param fields any
---@param where string
---@return string[]
local function checked_names(fields, where)
  if type(fields) ~= "table" then
    fail("%s must be a table, not a %s", where, type(fields))
  end
  for name in pairs(fields) do
    if type(name) ~= "string" then
      fail("%s must give each value a name, as in { lambda = ... }", where)
    end
    for _, figure in ipairs { "cpu", table.unpack(statistics.FIGURES) } do
      if name == figure or name == figure .. "_se" then
        fail("'%s' cannot be varied: it names a column of the results", name)
      end
    end
  end
  return arguments.sorted_keys(fields)
end

---The cells, and the names that they set: those of `listed` as they come, then those of `vary` by the alphabet.
---The last name changes fastest.
---@param listed table[]|nil
---@param vary table<string, any[]>|nil
---@return table[] cells, string[] names
function cells.expand(listed, vary)
  local all, names, is_listed = {}, {}, {}
  for i, cell in ipairs(listed or { {} }) do
    all[i] = cell
    for _, name in ipairs(checked_names(cell, "each of 'cells'")) do
      names[#names + 1] = not is_listed[name] and name or nil
      is_listed[name] = true
    end
  end
  if #all == 0 then
    fail "'cells' must be a list of at least one table"
  end
  vary = vary or {}
  for _, name in ipairs(checked_names(vary, "'vary'")) do
    local values, crossed = vary[name], {}
    if type(values) ~= "table" or #values == 0 then
      fail("vary.%s must be a list of at least one value", name)
    elseif is_listed[name] then
      fail("'%s' is in both 'cells' and 'vary'", name)
    elseif #all * #values > MOST_CELLS then
      fail("there are more combinations than the limit of %d", MOST_CELLS)
    end
    for _, cell in ipairs(all) do
      for _, value in ipairs(values) do
        crossed[#crossed + 1] = arguments.merge(cell, { [name] = value })
      end
    end
    all, names[#names + 1] = crossed, name
  end
  return all, names
end

return cells
