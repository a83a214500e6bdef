-- Results as CSV, as JSON and as a table for the terminal.
local number = require "ptlua.number"
local sorted_keys = require("ptlua.arguments").sorted_keys
local statistics = require "ptlua.sweep.statistics"
local text = require "ptlua.plot.text"

local export = {}

local JSON_VERSION = 1

---@param results ptlua.Results
---@return string[]
local function columns(results)
  local names = { table.unpack(results.varied) }
  for _, figure in ipairs(statistics.FIGURES) do
    table.move({ figure, figure .. "_se" }, 1, 2, #names + 1, names)
  end
  names[#names + 1] = "cpu"
  return names
end

---@param value any
---@return string
local function csv_field(value)
  if value == nil or value ~= value then
    return ""
  elseif type(value) == "number" then
    return number.exact(value)
  end
  local words = text.clean(text.value(value))
  -- A spreadsheet would run this as a formula; an apostrophe makes it text.
  if words:match "^[ \n]*[=+@-]" then
    words = "'" .. words
  end
  return words:match '[,;"\n]' and '"' .. words:gsub('"', '""') .. '"' or words
end

---@param results ptlua.Results
---@return string
function export.csv(results)
  local names, lines = columns(results), {}
  for i = 0, #results.rows do
    local fields = {}
    for j, name in ipairs(names) do
      fields[j] = csv_field(i == 0 and name or results.rows[i][name])
    end
    lines[i + 1] = table.concat(fields, ",") .. "\n"
  end
  return table.concat(lines)
end

local JSON_ESCAPES = { ['"'] = '\\"', ["\\"] = "\\\\", ["\n"] = "\\n" }

---JSON has no NaN or infinity: they become null and "inf".
---@param value any
---@param keys string[]|nil the order of an object's members
---@return string
local function json_value(value, keys)
  if value == nil or value ~= value then
    return "null"
  elseif type(value) == "boolean" then
    return tostring(value)
  elseif type(value) == "number" then
    return number.is_finite(value) and number.exact(value) or '"' .. number.exact(value) .. '"'
  elseif type(value) ~= "table" or not keys and #value == 0 then
    return '"' .. text.clean(tostring(value)):gsub('["\\\n]', JSON_ESCAPES) .. '"'
  end
  local items = {}
  for i, item in ipairs(keys or value) do
    items[i] = keys and json_value(item) .. ": " .. json_value(value[item]) or json_value(item)
  end
  return (keys and "{%s}" or "[%s]"):format(table.concat(items, ", "))
end

---@param list any[]
---@param keys_of nil|fun(item: table): string[]
---@return string
local function json_lines(list, keys_of)
  local items = {}
  for i, item in ipairs(list) do
    items[i] = "\n    " .. json_value(item, keys_of and keys_of(item))
  end
  return "[" .. table.concat(items, ",") .. (#items > 0 and "\n  ]" or "]")
end

---@param results ptlua.Results
---@return string
function export.json(results)
  local members = {
    '"format": ' .. JSON_VERSION,
    '"version": ' .. json_value(results.version),
    '"options": ' .. json_value(results.options, sorted_keys(results.options)),
    '"repeats": ' .. results.repeats,
    '"varied": ' .. json_lines(results.varied),
    '"references": ' .. json_lines(results.references, sorted_keys),
    '"warnings": ' .. json_lines(results.warnings),
    '"rows": ' .. json_lines(results.rows, function()
      return columns(results)
    end),
  }
  return "{\n  " .. table.concat(members, ",\n  ") .. "\n}\n"
end

---A figure with its standard error as people read it: "0.0123 ± 4%", or "-1e-6 ± 3e-6" where the error is large.
---@param row table
---@param name string
---@return string value, string error
function export.figure(row, name)
  local value, standard_error = row[name], row[name .. "_se"]
  local shown = number.rounded(name == "spp_reached" and math.tointeger(value) or value, name == "mean" and 4 or 3)
  if not (number.is_finite(value) and number.is_finite(standard_error)) or standard_error == 0 then
    return shown, ""
  end
  local percent = 100 * standard_error / math.abs(value)
  if percent > 30 or name == "bias" or name == "bias2" then
    return shown, "±" .. number.rounded(standard_error, 1)
  end
  return shown, "±" .. number.rounded(math.max(percent, 0.01), percent < 10 and 1 or 2) .. "%"
end

local TERMINAL_FIGURES = { "seconds", "mean", "relmse", "variance", "bias2", "efficiency", "mean_path_length" }

---@param results ptlua.Results
---@return string
function export.terminal(results)
  local lines = {}
  local function add_column(gap, is_right_aligned, entry_of)
    local entries, width = {}, 0
    for i = 0, #results.rows do
      entries[i] = text.clean(entry_of(results.rows[i])):gsub("\n", " ")
      width = math.max(width, utf8.len(entries[i]) or 0)
    end
    for i = 0, #results.rows do
      local padding = (" "):rep(width - utf8.len(entries[i]))
      local entry = is_right_aligned and padding .. entries[i] or entries[i] .. padding
      lines[i + 1] = lines[i + 1] and lines[i + 1] .. (width > 0 and gap or "") .. entry or entry
    end
  end
  for _, name in ipairs(results.varied) do
    add_column("  ", false, function(row)
      return not row and text.name(name) or row[name] == nil and "" or text.value(row[name])
    end)
  end
  for _, name in ipairs(TERMINAL_FIGURES) do
    add_column("  ", true, function(row)
      return row and export.figure(row, name) or name
    end)
    add_column(" ", false, function(row)
      return row and select(2, export.figure(row, name)) or ""
    end)
  end
  return ((table.concat(lines, "\n") .. "\n"):gsub(" +\n", "\n"):sub(1, -2))
end

return export
