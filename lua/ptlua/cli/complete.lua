-- What the Tab key offers at the prompt.

local core = require "ptlua.core"
local sorted_keys = require("ptlua.arguments").sorted_keys

---@param subject any
---@return string[] names of its fields and methods
local function names_in(subject)
  local declaration = core.declarations()[core.type(subject)]
  if declaration then
    for _, field in ipairs(declaration.fields) do
      table.insert(declaration.methods, field.name)
    end
    return declaration.methods
  elseif type(subject) ~= "table" then
    return {}
  end
  local names, inherited = sorted_keys(subject), (getmetatable(subject) or {}).__index
  for _, name in ipairs(type(inherited) == "table" and sorted_keys(inherited) or {}) do
    names[#names + 1] = not name:find "^__" and name or nil
  end
  return names
end

---@param word string such as "scene.camera.fo"
---@return string[] words in full
return function(word)
  local path, start = word:match "^(.-)([%w_]*)$"
  local subject, words = _G, {}
  for name in (path:match ".*%.%.(.*)" or path):gmatch "[%w_]+" do
    subject = subject and subject[name]
  end
  for _, name in ipairs(names_in(subject)) do
    words[#words + 1] = name:sub(1, #start) == start and path .. name or nil
  end
  return words
end
