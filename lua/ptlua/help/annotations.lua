-- Reads the LuaCATS comments in the program's own Lua files.
local core = require "ptlua.core"

local annotations = {}

---A field, a parameter or a result.
---@class ptlua.Item
---@field name? string
---@field type string
---@field help string
---@field optional? boolean
---@field presence? string as in ptlua.FieldDeclaration, like the rest
---@field default? any
---@field range? string
---@field choices? string[]

---A run of comments, and what it is about.
---@class ptlua.Block
---@field help string
---@field name? string of a class, an alias or a function
---@field alias? string the type that the name stands for
---@field parents? string
---@field variable? string that holds the class, or that the function is in
---@field path string
---@field line integer of the code that follows
---@field is_function boolean
---@field field ptlua.Item[]
---@field param ptlua.Item[]
---@field return ptlua.Item[]
---@field tags string[] the others, as they are written

---Splits off a type, which ends at a space that is in no brackets and follows no punctuation.
---@param text string
---@return string type
---@return string rest
local function split_type(text)
  local masked = text
  for _, brackets in ipairs { "%b()", "%b<>", "%b{}" } do
    masked = masked:gsub(brackets, function(inside) return ("_"):rep(#inside) end)
  end
  local last = masked:find "[^:,] " or #text
  return text:sub(1, last), text:sub(last + 2)
end

---@param block ptlua.Block
---@param tag string
---@param text string
local function read_tag(block, tag, text)
  if tag == "class" then
    block.name, block.parents = text:match "^[%w_.]+", text:match "^[%w_.]+: (.*)"
  elseif tag == "alias" then
    block.name, block.alias = text:match "^(%S+) (.*)"
  elseif tag == "field" or tag == "param" then
    local name, mark, rest = text:match "^([^%s?]+)(%??) (.*)"
    local type, help = split_type(rest)
    table.insert(block[tag], { name = name, optional = mark == "?", type = type, help = help })
  elseif tag == "return" then
    local type, rest = split_type(text)
    table.insert(block[tag], { type = type, name = rest:match "^%S+", help = rest:match " (.*)" or "" })
  else
    table.insert(block.tags, ("@%s %s"):format(tag, text))
  end
end

---@param path string
---@param blocks ptlua.Block[] to append to
local function read_file(path, blocks)
  local block, number = nil, 0
  for line in (core.embedded(path) .. "\n"):gmatch "(.-)\n" do
    number = number + 1
    local comment = line:match "^%-%-%-(.*)"
    if comment then
      block = block or { help = "", path = path, field = {}, param = {}, ["return"] = {}, tags = {} }
      if comment:find "^@" then
        read_tag(block, comment:match "^@(%a*) ?(.*)")
      else
        block.help = block.help == "" and comment or block.help .. " " .. comment
      end
    elseif block then
      local variable, name = line:match "^function ([%w_]+)[.:]([%w_]+)"
      block.variable, block.name = variable or line:match "^local ([%w_]+) =", block.name or name
      block.line, block.is_function = number, name ~= nil
      blocks[#blocks + 1], block = block, nil
    end
  end
end

---@type ptlua.Block[]
local blocks = {}
for _, path in ipairs(core.embedded()) do
  if path:find "^lua/.*%.lua$" then
    read_file(path, blocks)
  end
end

---The first block that has all these values.
---@param wanted table<string, any>
---@return ptlua.Block?
function annotations.find(wanted)
  return annotations.find_all(wanted)[1]
end

---@param wanted table<string, any>
---@return ptlua.Block[]
function annotations.find_all(wanted)
  local found = {}
  for _, block in ipairs(blocks) do
    local matches = true
    for key, value in pairs(wanted) do
      matches = matches and block[key] == value
    end
    found[#found + 1] = matches and block or nil
  end
  return found
end

---The block above a function that is written in Lua.
---@param value function
---@return ptlua.Block?
function annotations.above(value)
  local place = debug.getinfo(value, "S")
  return annotations.find { path = place.source:gsub("^@%[ptlua%]", "lua/ptlua"), line = place.linedefined }
end

return annotations
