-- The text of the editor stubs: the catalog, as LuaCATS annotations.

local catalog = require "ptlua.help.catalog"
local field = require "ptlua.help.field"
local sorted_keys = require("ptlua.arguments").sorted_keys

local lines = {
  "---@meta ptlua",
  "-- ptlua's API, for editors. `make reference` writes this file from the declarations.",
}

---@param format string
---@param ... any
local function add(format, ...)
  lines[#lines + 1] = format:format(...):gsub("[ #]+$", "")
end

---@param subject ptlua.Entry|ptlua.Type
local function begin(subject)
  add ""
  if subject.help ~= "" then
    add("---%s", subject.help)
  end
end

---@param item ptlua.Item
---@param is_argument boolean it is in the table that a call takes
local function add_field(item, is_argument)
  local type, default = item.type, is_argument and field.default(item)
  if item.choices then
    local choice = '"' .. table.concat(item.choices, '"|"') .. '"'
    type = type:gsub("string%[%]", "(string)[]"):gsub("string", choice)
  end
  local range = item.range and " " .. item.range:gsub("^.", string.upper) .. "." or ""
  local is_list = item.name == "[integer]"
  local mark = item.optional and not is_list and "?" or ""
  type = type .. (is_list and is_argument and "?" or "")
  add("---@field %s%s %s # %s%s%s", item.name, mark, type, item.help, range, default and " Default: " .. default or "")
end

---To the EmmyLua server, a table that has only an array part is of no class.
---@param param ptlua.Item
---@return string
local function param_type(param)
  for _, item in ipairs(param.type:find "_fields$" and catalog.types[param.type].fields or {}) do
    if item.name == "[integer]" then
      return ("%s|%s[]"):format(param.type, item.type)
    end
  end
  return param.type
end

---@param entry ptlua.Entry
---@param owner string
local function add_function(entry, owner)
  begin(entry)
  local names = {}
  for _, tag in ipairs(entry.tags) do
    add("---%s", tag)
  end
  for i, param in ipairs(entry.params) do
    names[i] = param.name
    add("---@param %s%s %s # %s", names[i], param.optional and "?" or "", param_type(param), param.help)
  end
  for _, result in ipairs(entry.results) do
    add("---@return %s%s # %s", result.type, result.name and " " .. result.name or "", result.help)
  end
  add("function %s%s(%s) end", owner, entry.name, table.concat(names, ", "))
end

---@param type ptlua.Type
local function add_type(type)
  begin(type)
  if type.alias then
    return add("---@alias %s %s", type.name, type.alias)
  end
  add("---@class %s%s", type.name, type.parents and ": " .. type.parents or "")
  for _, item in ipairs(type.fields) do
    add_field(item, type.name:find "_fields$" ~= nil)
  end
  for _, tag in ipairs(type.tags) do
    add("---%s", tag)
  end
  local variable = type.name:match "%.(.*)"
  if #type.methods > 0 then
    add("local %s = {}", variable)
  end
  for _, method in ipairs(type.methods) do
    add_function(method, variable .. ":")
  end
end

---A table has its members listed, so that editors offer them.
---@param entry ptlua.Entry
local function add_value(entry)
  begin(entry)
  if type(entry.value) ~= "table" then
    add("---@type %s", entry.type)
    return add('pt.%s = ""', entry.name)
  end
  add("---@class ptlua.%s", entry.name)
  for _, name in ipairs(sorted_keys(entry.value)) do
    add("---@field %s %s", name, entry.type:match "^table<string, (.*)>$")
  end
  add("pt.%s = {}", entry.name)
end

add "\n---@class ptlua\nlocal pt = {}"
for _, entry in ipairs(catalog.entries) do
  (entry.type and add_value or add_function)(entry, "pt.")
end
for _, type in ipairs(catalog.types) do
  add_type(type)
end
add "\nreturn pt\n"

return table.concat(lines, "\n")
