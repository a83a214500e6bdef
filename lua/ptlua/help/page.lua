-- The catalog's entries and types as text for a terminal.
local catalog = require "ptlua.help.catalog"
local field = require "ptlua.help.field"
local sorted_keys = require("ptlua.arguments").sorted_keys

local page = {}

local WIDTH, WIDEST_LABEL = 80, 24

---Appends the text, in lines of which the first starts with `label` and the others with as many spaces.
---@param lines string[]
---@param label string
---@param text string
local function add_wrapped(lines, label, text)
  local line, is_empty = label, true
  for word in text:gmatch "%S+" do
    if not is_empty and utf8.len(line .. word) >= WIDTH then
      lines[#lines + 1], line, is_empty = line, (" "):rep(#label), true
    end
    line, is_empty = line .. (is_empty and "" or " ") .. word, false
  end
  lines[#lines + 1] = line:gsub(" +$", "")
end

---@param lines string[]
---@param heading string
---@param rows { [1]: string, [2]: string }[] a label and a text each
local function add_section(lines, heading, rows)
  local width = 0
  for _, row in ipairs(rows) do
    width = #row[1] <= WIDEST_LABEL and math.max(width, #row[1]) or width
  end
  lines[#lines + 1] = #rows > 0 and "\n" .. heading or nil
  for _, row in ipairs(rows) do
    local label = row[1]
    if #label > width then
      lines[#lines + 1], label = "  " .. label, ""
    end
    add_wrapped(lines, "  " .. label .. (" "):rep(width - #label + 2), row[2])
  end
end

---@param type string
---@return string
local function short(type)
  return (type:gsub("ptlua%.", ""))
end

---Such as "pt.render(scene, [options]) -> image, stats".
---@param entry ptlua.Entry
---@param owner? string in place of the entry's
---@return string
local function signature(entry, owner)
  local params, results = {}, {}
  for i, param in ipairs(entry.params) do
    params[i] = param.optional and "[" .. param.name .. "]" or param.name
  end
  for i, result in ipairs(entry.results) do
    results[i] = result.name or result.type:find "^fun%(" and "function" or short(result.type)
  end
  local takes_fields = #params == 1 and entry.params[1].type:find "_fields$"
  local call = entry.type and "" or takes_fields and " { ... }" or "(" .. table.concat(params, ", ") .. ")"
  return (owner or entry.owner) .. entry.name .. call .. (#results > 0 and " -> " .. table.concat(results, ", ") or "")
end

---@param items ptlua.Item[]
---@return { [1]: string, [2]: string }[]
local function item_rows(items)
  local rows = {}
  for i, item in ipairs(items) do
    local label = item.name == "[integer]" and "[1], ..." or item.name
    rows[i] = { label, ("%s (%s)"):format(item.help, field.summary(item)) }
  end
  return rows
end

---@param lines string[]
---@param type ptlua.Type
local function add_methods(lines, type)
  local rows, operators = {}, {}
  for i, method in ipairs(type.methods) do
    rows[i] = { signature(method, ":"):gsub(" %-> .*", ""), method.help }
  end
  for _, tag in ipairs(type.tags) do
    local name, operand = tag:match "^@operator (%a+)%((.*)%):"
    local sign = ({ add = "+", sub = "-", mul = "*", div = "/" })[name]
    operators[#operators + 1] = sign and { "a " .. sign .. " b", "b: " .. field.values { type = operand } } or nil
  end
  add_section(lines, "Methods", rows)
  add_section(lines, "Operators", operators)
end

---@param type ptlua.Type
---@return string
function page.of_type(type)
  local lines = { short(type.name) .. (type.alias and " = " .. short(type.alias):gsub("|", " | ") or "") }
  add_wrapped(lines, "  ", type.help)
  local fields = {}
  for name in (type.name .. " " .. (type.parents or "")):gmatch "ptlua%.[%w_]+" do
    table.move(catalog.types[name].fields, 1, #catalog.types[name].fields, #fields + 1, fields)
  end
  add_section(lines, "Fields", item_rows(fields))
  add_methods(lines, type)
  return table.concat(lines, "\n")
end

---@param entry ptlua.Entry
---@return string
function page.of_entry(entry)
  local lines, plain, tables, related = { signature(entry) }, {}, {}, {}
  add_wrapped(lines, "  ", entry.help)
  for _, param in ipairs(entry.params) do
    table.insert(param.type:find "_fields$" and tables or plain, param)
  end
  add_section(lines, "Arguments", item_rows(plain))
  for _, param in ipairs(tables) do
    add_section(lines, param.optional and "Options" or "Fields", item_rows(catalog.types[param.type].fields))
  end
  if type(entry.value) == "table" then
    lines[#lines + 1] = "\nNames"
    add_wrapped(lines, "  ", table.concat(sorted_keys(entry.value), ", "))
  end
  local results = {}
  for _, result in ipairs(entry.results) do
    local type = catalog.types[result.type:gsub("%?$", "")]
    results[#results + 1] = result.help ~= "" and result or nil
    if type and type.name == "ptlua." .. entry.name then
      add_section(lines, "Fields", #tables == 0 and item_rows(type.fields) or {})
      add_methods(lines, type)
    elseif type and not related[type] and not type.name:find "_fields$" then
      related[type], related[#related + 1] = true, ('pt.help "%s"'):format(short(type.name):lower())
    end
  end
  add_section(lines, "Results", item_rows(results))
  lines[#lines + 1] = #related > 0 and "\nSee also " .. table.concat(related, ", ") or nil
  return table.concat(lines, "\n")
end

---Every name in `pt`, with the first sentence of its help.
---@return string
function page.of_all()
  local lines = { 'For more, try pt.help(pt.sphere), pt.help "image:save" or pt.help(object).' }
  local nodes, materials, others = {}, {}, {}
  for _, entry in ipairs(catalog.entries) do
    local rows = entry.family == "node" and nodes or entry.family == "material" and materials or others
    rows[#rows + 1] = { "pt." .. entry.name, entry.help:match "^(.-%.) " or entry.help }
  end
  add_section(lines, "Shapes, lights and groups", nodes)
  add_section(lines, "Materials", materials)
  add_section(lines, "Everything else", others)
  return table.concat(lines, "\n")
end

return page
