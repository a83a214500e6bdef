-- Checks for the entries of `pt` that are written in Lua, so that their errors read like those of the rest.
local core = require "ptlua.core"
local paths = require "ptlua.paths"

local arguments = {
  ---What `declare` has been told, by the name of the call.
  ---@type table<string, ptlua.Declaration>
  declarations = {},
}

---A function that raises an error of the entry `label` at the user's line. It takes what `string.format` does.
---@param label string such as "pt.plot"
---@return fun(format: string, ...: any)
function arguments.failure(label)
  return function(format, ...)
    core.fail(label .. ": " .. format:format(...))
  end
end

---What a call of `pt` refused, without the place and the call's name: for a caller that has better ones to give.
---@param problem string
---@return string
function arguments.cause(problem)
  return (problem:gsub("^.-pt%.[%w_]+: ", ""))
end

---@param fields table
---@return string[] the keys that are strings
function arguments.sorted_keys(fields)
  local keys = {}
  for key in pairs(fields) do
    keys[#keys + 1] = type(key) == "string" and key or nil
  end
  table.sort(keys)
  return keys
end

---A new table with the fields of all the given ones; later ones win.
---@param ... table
---@return table
function arguments.merge(...)
  local merged = {}
  for _, fields in ipairs { ... } do
    for name, value in pairs(fields) do
      merged[name] = value
    end
  end
  return merged
end

---Says that a name is none of the keys of `known`, and what may have been meant.
---@param noun string
---@param name any
---@param known table
---@return string
function arguments.unknown(noun, name, known)
  return (core.describe_unknown(noun, tostring(name), arguments.sorted_keys(known)))
end

---The parts of a LuaCATS type that is a union, or else the type alone.
---@param type string
---@return string[]
function arguments.alternatives(type)
  local parts, part = {}, nil
  for piece in type:gmatch "[^|]+" do
    part = part and part .. "|" .. piece or piece
    if select(2, part:gsub("[(<{]", "")) == select(2, part:gsub("[)>}]", "")) then
      parts[#parts + 1], part = part, nil
    end
  end
  return parts
end

local RUNTIME_TYPES = { integer = "number", vector = "table vec", Easing = "function", Options = "table" }

---@param type string as LuaCATS writes it
---@return string types as `check` takes them
local function runtime_types(type)
  local names, seen = {}, {}
  for _, part in ipairs(arguments.alternatives(type)) do
    local name = part:find "^%(fun%(" and "function" or (part:find "[]>}]$" or part:find "_fields$") and "table"
      or part:gsub("^ptlua%.", "")
    name = RUNTIME_TYPES[name] or name
    names[#names + 1], seen[name] = not seen[name] and name or nil, true
  end
  return table.concat(names, " ")
end

---Declares the fields of a call's table once, for `check`, pt.help, the editor stubs and the reference. Each is
---{ name, LuaCATS type, help }, with any of `default`, `presence`, `range` and `choices`; `check` holds a value only to
---its type. The name "[integer]" stands for the array part, and a function's type goes in brackets.
---@param label string such as "pt.sweep", whose table then has the type ptlua.sweep_fields
---@param list table[]
---@return table<string|integer, string> fields for `check`
function arguments.declare(label, list)
  local fields = {}
  for _, field in ipairs(list) do
    field.name, field.type, field.help = table.unpack(field)
    fields[field.name == "[integer]" and 1 or field.name] = runtime_types(field.type)
  end
  arguments.declarations[label:gsub("^pt%.", ""):gsub("%W", "_")] = { label = label, fields = list }
  return fields
end

---Refuses unknown fields and wrong types.
---@param fail fun(format: string, ...: any)
---@param given any
---@param fields table<string|integer, string> each field's types, with spaces between; [1] is for the array part
function arguments.check(fail, given, fields)
  if type(given) ~= "table" then
    fail("takes a table of fields, got %s", core.describe(given))
  end
  for key, value in pairs(given) do
    local types = fields[math.type(key) == "integer" and 1 or key]
    local name, family = core.type(value)
    if not types then
      fail("%s", arguments.unknown("field", key, fields))
    elseif types ~= family and not (" " .. types .. " "):find(" " .. (name or type(value)) .. " ", 1, true) then
      fail("field '%s' must be of type %s, got %s", key, types:gsub(" ", " or "), core.describe(value))
    end
  end
end

---A path's extension in lower case, which must be one of those allowed.
---@param fail fun(format: string, ...: any)
---@param path any
---@param allowed string[]
---@return string
function arguments.extension(fail, path, allowed)
  local extension = type(path) == "string" and paths.extension(path)
  for _, candidate in ipairs(allowed) do
    if extension == candidate then
      return candidate
    end
  end
  return fail("the file's name must end in .%s, got %s", table.concat(allowed, " or ."), core.describe(path))
end

---Passes on the first result of a function that returns nil and a message when it fails.
---@generic T
---@param fail fun(format: string, ...: any)
---@param result T|nil
---@param problem string|nil
---@return T
function arguments.expect(fail, result, problem)
  return result or fail("%s", problem)
end

return arguments
