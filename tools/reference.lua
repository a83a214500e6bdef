-- Writes what is made from the declarations: the editor stubs, the man page's options, and the tables of fields in
-- docs/. Each table follows a line such as <!-- fields: sphere -->, where "but animate" after the name would leave out
-- the fields that pt.animate shares.
-- usage: ./ptlua tools/reference.lua [--check]

local catalog = require "ptlua.help.catalog"
local core = require "ptlua.core"
local field = require "ptlua.help.field"

-- The text describes these once, for all nodes.
local COMMON_TO_NODES = { material = true, transform = true, name = true }

---@param name string
---@return ptlua.Item[]
local function fields_of(name)
  local type = catalog.types["ptlua." .. name .. "_fields"] or catalog.types["ptlua." .. name]
  return assert(type, "no such type: " .. name).fields
end

---@param name string
---@param other? string
---@return ptlua.Item[]
local function own_fields(name, other)
  local is_node, shared, items = (catalog.entries[name] or {}).family == "node", {}, {}
  for _, item in ipairs(other and fields_of(other) or {}) do
    shared[item.name] = item.help
  end
  for _, item in ipairs(fields_of(name)) do
    local is_told_elsewhere = is_node and COMMON_TO_NODES[item.name] or shared[item.name] == item.help
    items[#items + 1] = not is_told_elsewhere and not item.name:find "^%[" and item or nil
  end
  return items
end

---@param name string
---@param other? string
---@return string
local function make_table(name, other)
  local is_result = name:find "^%u"
  local lines = is_result and { "| field | meaning |", "|---|---|" }
    or { "| field | values | default | meaning |", "|---|---|---|---|" }
  for _, item in ipairs(own_fields(name, other)) do
    local default = field.default(item)
    default = default and "`" .. default .. "`" or item.presence == "required" and "required" or ""
    local middle = is_result and "" or ("%s | %s | "):format(field.values(item, "`"), default)
    lines[#lines + 1] = ("| `%s` | %s%s |"):format(item.name, middle, item.help)
  end
  return table.concat(lines, "\n")
end

local stale = {}

---@param path string
---@param make fun(before: string): string
local function update(path, make)
  local before = core.read_text(path) or ""
  local after = make(before)
  if after ~= before and arg[1] == "--check" then
    stale[#stale + 1] = path
  elseif after ~= before then
    assert(core.write_file(path, after))
  end
end

for _, page in ipairs(assert(core.list_folder "docs")) do
  if page:find "%.md$" then
    update("docs/" .. page, function(before)
      return (before:gsub("(<!%-%- fields: (%S+)(.-) %-%->).-\n\n", function(marker, name, rest)
        return marker .. "\n" .. make_table(name, rest:match "^ but (%S+)$") .. "\n\n"
      end))
    end)
  end
end
update("stubs/ptlua.lua", function() return require "stubs" end)
update("packaging/ptlua.1", function(before)
  return (before:gsub('(\n%.\\"[^\n]*\n).-(%.SH EXAMPLES)', function(marker, rest)
    return marker .. require "man_page" .. rest
  end))
end)

if #stale > 0 then
  error("out of date: " .. table.concat(stale, ", ") .. ". Run `make reference`", 0)
end
