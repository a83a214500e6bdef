-- A field in words, as pt.help, the editor stubs and the reference give it.
local arguments = require "ptlua.arguments"
local core = require "ptlua.core"

local field = {}

---The default as one would write it in a script.
---@param item ptlua.Item
---@return string?
function field.default(item)
  local value = item.default
  if core.type(value) == "vec" then
    return item.type:find "ptlua.color" and core.describe(value.r) or (tostring(value):gsub("pt.vec%((.*)%)", "{ %1 }"))
  elseif type(value) == "string" then
    return '"' .. value .. '"'
  end
  local is_plain = value ~= nil and not core.type(value)
  return value == math.huge and "math.huge" or is_plain and core.describe(value) or nil
end

local WORDS = { ["any[]"] = "list", T = "table", ["ptlua.Options"] = "table", ["ptlua.Easing"] = "function" }

---@param type string one that is no union
---@return string
local function type_in_words(type)
  if type:find "^%(?fun%(" then
    return "function"
  elseif type:find "[<{]" or type:find "_fields$" then
    return "table"
  end
  return WORDS[type] or type:gsub("ptlua%.", ""):gsub("color", "colour"):gsub("[][]+", "s"):lower()
end

---Such as "number, from 0 to 1; or texture".
---@param item ptlua.Item
---@param quote? string goes round each of its choices
---@return string
function field.values(item, quote)
  if item.choices then
    return (table.concat(item.choices, ", "):gsub("[^, ]+", (quote or "") .. '"%0"' .. (quote or "")))
  end
  local parts = {}
  for _, part in ipairs(arguments.alternatives(item.type)) do
    parts[#parts + 1] = type_in_words(part) ~= parts[#parts] and type_in_words(part) or nil
  end
  parts[1] = parts[1] .. (item.range and ", " .. item.range or "")
  return table.concat(parts, "; or ")
end

---What follows a field's help: "number, above 0; default 1".
---@param item ptlua.Item
---@return string
function field.summary(item)
  local default = field.default(item)
  local presence = default and "; default " .. default or item.presence == "required" and "; required" or ""
  return field.values(item) .. presence
end

return field
