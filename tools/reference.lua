-- Writes the tables of fields in docs/api.md from the declarations in src/bind. Each follows a line such as
-- <!-- fields: sphere -->. usage: ./ptlua tools/reference.lua [--check]

local core = require "ptlua.core"

local path = "docs/api.md"
local declarations = core.declarations()

-- The text describes these once, for all nodes.
local common_to_nodes = { material = true, transform = true, name = true }

---@param field ptlua.FieldDeclaration
---@return string
local function describe_default(field)
  local value = field.default
  if value == nil then
    return field.presence == "required" and "required" or ""
  elseif core.type(value) == "vec" then
    value = field.type:find "ptlua.color" and value.r or tostring(value):gsub("pt.vec%((.*)%)", "{ %1 }")
  elseif type(value) == "string" then
    value = '"' .. value .. '"'
  end
  value = value == math.huge and "math.huge" or value
  return "`" .. (type(value) == "string" and value or core.describe(value)) .. "`"
end

---@param field ptlua.FieldDeclaration
---@return string
local function describe_values(field)
  if field.choices then
    return '`"' .. table.concat(field.choices, '"`, `"') .. '"`'
  end
  local name = field.type:find "[<{]" and "table" or field.type:gsub("ptlua%.", ""):gsub("color", "colour")
  local first, other = name:gsub("(%a+)%[%]", "%1s"):match "^([^|]*)|?(.*)"
  return first .. (field.range and ", " .. field.range or "") .. (other ~= "" and "; or " .. other or "")
end

---@param name string
---@return string
local function make_table(name)
  local declaration = assert(declarations[name], "no such type: " .. name)
  local lines = { "| field | values | default | meaning |", "|---|---|---|---|" }
  for _, field in ipairs(declaration.fields) do
    if not (declaration.family == "node" and common_to_nodes[field.name]) then
      local cells = { "`" .. field.name .. "`", describe_values(field), describe_default(field), field.help }
      lines[#lines + 1] = "| " .. table.concat(cells, " | ") .. " |"
    end
  end
  return table.concat(lines, "\n")
end

local file <close> = assert(io.open(path))
local before = file:read "a"
local after = before:gsub("(<!%-%- fields: (%S+) %-%->).-\n\n", function(marker, name)
  return marker .. "\n" .. make_table(name) .. "\n\n"
end)

if arg[1] ~= "--check" then
  assert(core.write_file(path, after))
elseif after ~= before then
  error(path .. " is out of date: run ./ptlua tools/reference.lua", 0)
end
