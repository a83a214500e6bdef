-- Checks for the entries of `pt` that are written in Lua, so that their errors read like those of the rest.
local core = require "ptlua.core"

local arguments = {}

---A function that raises an error of the entry `label` at the user's line. It takes what `string.format` does.
---@param label string such as "pt.plot"
---@return fun(format: string, ...: any)
function arguments.failure(label)
  return function(format, ...)
    core.fail(label .. ": " .. format:format(...))
  end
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

---Says that a name is none of the keys of `known`, and what may have been meant.
---@param noun string
---@param name any
---@param known table
---@return string
function arguments.unknown(noun, name, known)
  return (core.describe_unknown(noun, tostring(name), arguments.sorted_keys(known)))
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
    if not types then
      fail("%s", arguments.unknown("field", key, fields))
    elseif not (" " .. types .. " "):find(" " .. (core.type(value) or type(value)) .. " ", 1, true) then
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
  local extension = type(path) == "string" and path:match "%.([A-Za-z0-9]+)$" or ""
  for _, candidate in ipairs(allowed) do
    if extension:lower() == candidate then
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
