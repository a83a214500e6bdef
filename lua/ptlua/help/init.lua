-- pt.help: finds what is asked about, and prints its page.
local arguments = require "ptlua.arguments"
local core = require "ptlua.core"

local fail = arguments.failure "pt.help"

---Everything that has a page, by its name in lower case, and by its value where that is a function or a table.
---@return table<any, ptlua.Entry|ptlua.Type>
local function make_index()
  local catalog, index = require "ptlua.help.catalog", {}
  for _, type in ipairs(catalog.types) do
    index[type.name:match "%.(.*)":lower()] = not type.name:find "_fields$" and type or nil
  end
  for _, type in ipairs(catalog.types) do
    for _, method in ipairs(type.methods) do
      for _, key in ipairs { method.owner .. method.name, method.name, method.value } do
        index[key] = index[key] or method
      end
    end
  end
  for _, entry in ipairs(catalog.entries) do
    index[entry.name], index[entry.value] = entry, entry
    for _, member in pairs(type(entry.value) == "table" and entry.value or {}) do
      index[member] = entry
    end
  end
  return index
end

---@param index table<any, ptlua.Entry|ptlua.Type>
---@param topic string such as "sphere", "pt.sphere", "image:save" or "sphere.radius"
---@return ptlua.Entry|ptlua.Type
local function find_name(index, topic)
  local name = topic:lower():gsub("^pt%.", ""):gsub("^ptlua%.", "")
  local message, nearest = core.describe_unknown("name", name, arguments.sorted_keys(index))
  return index[name] or index[name:gsub("%.", ":")] or index[name:match "^(.-)%."]
    or fail("%s", nearest and message or ("unknown name %s: pt.help() lists them"):format(core.describe(topic)))
end

---Prints what a function, a name or an object is, with its fields and methods.
---@param topic? any Such as pt.sphere, "image:save" or an object; if absent, every name is listed.
return function(topic)
  -- Not required above: the catalog lists this function too.
  local page = require "ptlua.help.page"
  if topic == nil or topic == require "ptlua" then
    return print(page.of_all())
  end
  local index = make_index()
  local class = type(topic) == "table" and (getmetatable(topic) or {}).__name or core.type(topic)
  local subject = index[topic] or type(topic) == "string" and find_name(index, topic)
    or class and index[class:lower():gsub("^ptlua%.", "")]
    or type(topic) == "function" and index[require("ptlua.help.annotations").above(topic)]
    or fail("takes a function, a name or an object of ptlua, got %s", core.describe(topic))
  if core.type(topic) then
    print(tostring(topic) .. "\n")
  end
  print(subject.params and page.of_entry(subject) or page.of_type(subject))
end
