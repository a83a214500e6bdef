-- Plain tables as readable text.
local core = require "ptlua.core"

local show = {}

local WIDTH, DEEPEST, MOST_ITEMS = 80, 3, 50

local format

---The keys of a table, after the `count` of its list: numbers in order, then the others by their text.
---@param subject table
---@param count integer
---@return any[]
local function other_keys(subject, count)
  local keys = {}
  for key in next, subject do
    if math.type(key) ~= "integer" or key < 1 or key > count then
      keys[#keys + 1] = key
    end
  end
  table.sort(keys, function(a, b)
    local is_a_number, is_b_number = type(a) == "number", type(b) == "number"
    if is_a_number ~= is_b_number then
      return is_a_number
    end
    return (is_a_number and a or tostring(a)) < (is_b_number and b or tostring(b))
  end)
  return keys
end

---@param subject table
---@param depth integer
---@return string
local function format_table(subject, depth)
  local count = 0
  while rawget(subject, count + 1) ~= nil do
    count = count + 1
  end
  local items, keys, indent = {}, other_keys(subject, count), ("  "):rep(depth)
  for i = 1, math.min(count + #keys, MOST_ITEMS) do
    local key = i <= count and i or keys[i - count]
    local is_name = type(key) == "string" and key:find "^[%a_][%w_]*$"
    local label = i <= count and "" or is_name and key .. " = " or "[" .. format(key, DEEPEST) .. "] = "
    items[i] = label .. format(rawget(subject, key), depth + 1)
  end
  items[#items + 1] = count + #keys > #items and ("... %d more"):format(count + #keys - #items) or nil
  local line = "{ " .. table.concat(items, ", ") .. " }"
  local is_flat_list = #keys == 0 and not line:find("[{\n]", 2)
  if is_flat_list or #indent + #line <= WIDTH and not line:find "\n" then
    return #items == 0 and "{}" or line
  end
  return ("{\n%s  %s,\n%s}"):format(indent, table.concat(items, ",\n  " .. indent), indent)
end

---@param subject table
---@return string
local function print_fields(subject)
  return format_table(subject, 0)
end

---@param value any
---@param depth integer
---@return string
function format(value, depth)
  if type(value) == "string" then
    return (("%q"):format(value):gsub("\\\n", "\\n"))
  elseif type(value) == "number" then
    return core.describe(value)
  elseif type(value) ~= "table" or (debug.getmetatable(value) or {}).__tostring then
    return (tostring(value):gsub("\n", "\n" .. ("  "):rep(depth)))
  end
  return depth < DEEPEST and format_table(value, depth) or "{...}"
end

---A value for the prompt: as `tostring` has it, but a plain table shows what it holds.
---@param value any
---@return string
function show.value(value)
  return type(value) == "table" and format(value, 0) or tostring(value)
end

---A metatable for plain tables of a class, with which they print their fields and pt.help knows them.
---@param class string such as "ptlua.Stats"
---@return table
function show.metatable(class)
  return { __name = class, __tostring = print_fields }
end

return show
