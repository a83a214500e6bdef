-- The examples that are bundled in the program.

local core = require "ptlua.core"

local examples = {}

---@return string[] names such as "cornell.lua"
function examples.names()
  local names = {}
  for _, path in ipairs(core.embedded()) do
    names[#names + 1] = path:match "^examples/([^/]+%.lua)$"
  end
  return names
end

---@param name string with or without ".lua"
---@return string? name in full, if there is such an example
function examples.find(name)
  name = name:gsub("%.lua$", "") .. ".lua"
  return core.embedded("examples/" .. name) and name
end

---Prints each example's name and the first sentence of its opening comment.
function examples.list()
  for _, name in ipairs(examples.names()) do
    local opening = core.embedded("examples/" .. name):gsub("\n%-%- +", " "):match "^%-%- *([^\n]*)" or ""
    print(("%-18s%s"):format(name, opening:match "^(.-[.?]) " or opening))
  end
end

return examples
