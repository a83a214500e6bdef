-- The command line's `name=value` words: from text to values and back.

local core = require "ptlua.core"
local pt = require "ptlua"

local words = {}

local booleans = {
  ["true"] = true, yes = true, on = true, ["1"] = true,
  ["false"] = false, no = false, off = false, ["0"] = false,
}
local infinities = { inf = math.huge, ["+inf"] = math.huge, ["-inf"] = -math.huge, ["math.huge"] = math.huge }

---@param word string
---@return string? name nil if the word is no `name=value`
---@return string? text
function words.split(word)
  return word:match "^([%a_\128-\255][%w_\128-\255]*)=(.*)$"
end

---@param text string
---@return number?
local function to_number(text)
  -- Under a decimal-comma locale, tonumber would take "1,5".
  return infinities[text:lower()] or not text:find "," and tonumber(text) or nil
end

---@param text string
---@param like any[]|ptlua.vec
---@return any[]|ptlua.vec|nil
---@return string? wanted
local function to_list(text, like)
  local list = {}
  for item in (text == "" and "" or text .. ","):gmatch "%s*(.-)%s*," do
    local value, wanted = words.convert(item, like[1])
    if value == nil then
      return nil, "a list such as a,b,c, each " .. wanted
    end
    list[#list + 1] = value
  end
  if core.type(like) ~= "vec" then
    return list
  end
  local ok, vector = pcall(pt.vec, list)
  return ok and vector or nil, "three numbers such as 1,2,3"
end

---Converts text to a value of the same type as `like`; where that is nil, to a number if it is one.
---@param text string
---@param like any
---@return any value nil if the text is no such value
---@return string? wanted what it must be
function words.convert(text, like)
  if type(like) == "number" then
    local number = to_number(text)
    return number and math.type(like) == "integer" and math.tointeger(number) or number, "a number"
  elseif type(like) == "boolean" then
    return booleans[text:lower()], "true or false"
  elseif type(like) == "table" or core.type(like) == "vec" then
    return to_list(text, like)
  elseif like == nil then
    return to_number(text) or text
  end
  return type(like) == "string" and text or nil, "given in the script, being " .. core.describe(like)
end

---The text that converts back to the value.
---@param value any
---@return string
function words.format(value)
  if type(value) == "number" then
    return core.describe(value)
  elseif type(value) == "table" or core.type(value) == "vec" then
    local items = {}
    for i, item in ipairs(value) do
      items[i] = words.format(item)
    end
    return table.concat(items, ",")
  end
  return tostring(value)
end

return words
