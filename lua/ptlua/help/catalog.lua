-- The public API as data: the declarations of src/bind and of `arguments.declare`, joined with the annotations of the
-- functions. pt.help, the editor stubs and the reference are all made from this.
local annotations = require "ptlua.help.annotations"
local arguments = require "ptlua.arguments"
local core = require "ptlua.core"
local pt = require "ptlua"

local BINDINGS = "lua/ptlua/help/bindings.lua"

---A function or a method; or with `type`, another value in `pt`.
---@class ptlua.Entry
---@field name string such as "sphere" or "save"
---@field owner string "pt." or such as "image:"
---@field help string
---@field value any
---@field type? string
---@field family? string
---@field params ptlua.Item[]
---@field results ptlua.Item[]
---@field tags string[]

---@class ptlua.Type
---@field name string such as "ptlua.sphere"
---@field help string
---@field alias? string
---@field parents? string
---@field fields ptlua.Item[]
---@field methods ptlua.Entry[]
---@field tags string[]

local catalog = {
  ---What is in `pt`, in alphabetical order and by name.
  ---@type table<integer|string, ptlua.Entry>
  entries = {},
  ---The types that those lead to, in the order of their first mention and by name.
  ---@type table<integer|string, ptlua.Type>
  types = {},
}

local declarations = core.declarations()

---@param list any[]
---@param more? any[]
---@return any[] list
local function append(list, more)
  return table.move(more or {}, 1, #(more or {}), #list + 1, list)
end

---A function that nobody has described has no help, which a test reports.
---@param owner string
---@param name string
---@param value any
---@param block? ptlua.Block
---@return ptlua.Entry
local function make_entry(owner, name, value, block)
  block = block or { help = "", param = {}, ["return"] = {}, tags = {} }
  return {
    name = name, owner = owner, value = value,
    help = block.help, params = block.param, results = block["return"], tags = block.tags,
  }
end

---@param name string
---@param value any
---@return ptlua.Entry
local function describe_member(name, value)
  local block = annotations.find { path = BINDINGS, variable = "pt", name = name, is_function = true }
    or type(value) == "function" and annotations.above(value) or nil
  local entry, declaration = make_entry("pt.", name, value, block), declarations[name]
  if declaration and not block then
    entry.help, entry.family = declaration.help, declaration.family
    entry.params = { { name = "fields", type = ("ptlua.%s_fields"):format(name), help = "" } }
    entry.results = { { type = "ptlua." .. name, help = "" } }
  end
  for _, field in ipairs(annotations.find { path = BINDINGS, name = "ptlua" }.field) do
    if field.name == name then
      entry.type, entry.help = field.type, field.help
    end
  end
  return entry
end

---@param family string
---@return string union of its types; "" if there is no such family
local function members_of(family)
  local names = {}
  for _, declaration in ipairs(declarations) do
    names[#names + 1] = declaration.family == family and "ptlua." .. declaration.name or nil
  end
  return table.concat(names, "|")
end

---@param declaration ptlua.Declaration
---@param is_argument boolean the table that a call takes, rather than the object that it makes
---@return ptlua.Item[]
local function declared_fields(declaration, is_argument)
  local items = {}
  for i, field in ipairs(declaration.fields) do
    -- Where a family has the name of one of its types, that name stands for the type alone.
    local short = field.type:match "^ptlua%.(.*)"
    local is_ambiguous = declarations[short] and declarations[short].family == short
    items[i] = setmetatable({
      type = is_ambiguous and members_of(short) or nil,
      optional = is_argument and (field.presence ~= "required" or declaration.positional),
    }, { __index = field })
  end
  if is_argument and declaration.positional then
    items[#items + 1] = { name = "[integer]", type = "any", help = "The same fields in order, without their names." }
  end
  return items
end

---@param name string
---@param block? ptlua.Block that of the class
---@return ptlua.Entry[]
local function describe_methods(name, block)
  local methods, declaration, owner = {}, declarations[name], name:lower() .. ":"
  if declaration then
    for i, method in ipairs(declaration.methods) do
      local described = annotations.find { path = BINDINGS, variable = name, name = method }
        or annotations.find { path = BINDINGS, variable = "shared", name = method }
      methods[i] = make_entry(owner, method, declaration.functions[method], described)
    end
  elseif block and block.variable then
    local functions = annotations.find_all { path = block.path, variable = block.variable, is_function = true }
    for i, method in ipairs(functions) do
      methods[i] = make_entry(owner, method.name, method, method)
    end
  end
  return methods
end

---@param name string such as "ptlua.sphere"
---@return ptlua.Type
local function describe_type(name)
  local short = name:match "^ptlua%.(.*)"
  local call = short:match "^(.*)_fields$"
  local declaration = declarations[call or short] or arguments.declarations[call]
  local block = annotations.find { name = name }
  local described = { name = name, help = "", fields = {}, tags = {}, methods = describe_methods(short, block) }
  if declaration then
    described.help = call and ("The table that %s takes."):format(declaration.label) or declaration.help
    described.fields = declared_fields(declaration, call ~= nil)
  elseif members_of(short) ~= "" then
    described.help, described.alias = ("Any %s."):format(short), members_of(short)
  elseif not block then
    error("nothing describes the type " .. name)
  end
  if block then
    described.help = block.help ~= "" and block.help or described.help
    described.alias, described.parents, described.tags = block.alias, block.parents, block.tags
    append(described.fields, block.field)
  end
  return described
end

local add_types_of

---Adds the types that a text names, and those that they lead to.
---@param text? string
local function add_types_in(text)
  for name in (text or ""):gmatch "ptlua%.[%w_]+" do
    if not catalog.types[name] then
      local described = describe_type(name)
      catalog.types[name], catalog.types[#catalog.types + 1] = described, described
      add_types_of(described)
    end
  end
end

---@param subject ptlua.Entry|ptlua.Type|ptlua.Item
function add_types_of(subject)
  add_types_in(subject.type or subject.alias or subject.parents)
  for _, list in ipairs { "params", "results", "fields", "methods" } do
    for _, part in ipairs(subject[list] or {}) do
      add_types_of(part)
    end
  end
end

-- Going through `pt` loads all its modules, which make their declarations.
for i, name in ipairs(arguments.sorted_keys(pt)) do
  catalog.entries[i] = describe_member(name, pt[name])
  catalog.entries[name] = catalog.entries[i]
end
for _, entry in ipairs(catalog.entries) do
  add_types_of(entry)
end

return catalog
