-- Users' words on their way into a figure or a page: cleaned, escaped, measured and wrapped.
local number = require "ptlua.number"

local text = {}

---Valid UTF-8 that XML allows: a stray byte is read as Latin-1, and a control character becomes a space.
---@param words string
---@return string
function text.clean(words)
  local pieces, from = {}, 1
  while true do
    local _, stray = utf8.len(words, from)
    pieces[#pieces + 1] = words:sub(from, stray and stray - 1)
    if not stray then
      break
    end
    pieces[#pieces + 1] = utf8.char(words:byte(stray))
    from = stray + 1
  end
  local printable = table.concat(pieces):gsub("[\0-\9\11-\31\127]", " ")
  return (printable:gsub("\194[\128-\159]", " "):gsub("\239\191[\190\191]", " "))
end

local ENTITIES = { ["&"] = "&amp;", ["<"] = "&lt;", [">"] = "&gt;", ['"'] = "&quot;", ["'"] = "&#39;" }

---For an element's content or an attribute's value, in SVG and HTML alike.
---@param words string
---@return string
function text.escape(words)
  return (text.clean(words):gsub("[&<>\"']", ENTITIES))
end

local SYMBOLS = { lambda = "λ", bias2 = "bias²" }

---How a column's name is printed.
---@param name string
---@return string
function text.name(name)
  return SYMBOLS[name] or name
end

---How a value on an axis or in a legend is printed. A list, such as a colour, is its items in brackets.
---@param value any
---@return string
function text.value(value)
  if type(value) == "number" then
    return number.rounded(value, 10)
  elseif type(value) == "table" and #value > 0 then
    local items = {}
    for i, item in ipairs(value) do
      items[i] = text.value(item)
    end
    return "(" .. table.concat(items, ", ") .. ")"
  end
  return tostring(value)
end

---Names a row by some of its columns: "λ = 0.2, sampler = sobol". A `label` speaks for itself.
---@param row table
---@param names string[]
---@param is_brief? boolean so does any word
---@return string
function text.describe(row, names, is_brief)
  local parts = {}
  for _, name in ipairs(names) do
    local value = row[name]
    if value ~= nil then
      local stands_alone = type(value) == "string" and (is_brief or name == "label")
      parts[#parts + 1] = stands_alone and value or text.name(name) .. " = " .. text.value(value)
    end
  end
  return table.concat(parts, ", ")
end

-- In ems, and generous: the viewer chooses the font, and DejaVu Sans is the widest likely one.
local ADVANCES = {}
for characters, advance in pairs {
  [" .,:;'|ijlIJ"] = 0.32,
  ["!()[]/-frt"] = 0.41,
  ["cksvxyz"] = 0.57,
  ["ABCDGHKNOQRUVXZ&"] = 0.76,
  ["w+=<>#−×∞≤"] = 0.84,
  ["mMW%@"] = 0.98,
} do
  for _, code in utf8.codes(characters) do
    ADVANCES[code] = advance
  end
end
local FIRST_FULL_WIDTH = 0x2E80

---An estimate of one line's width that errs on the wide side.
---@param words string
---@param size number
---@return number
function text.width(words, size)
  local ems = 0
  for _, code in utf8.codes(text.clean(words)) do
    ems = ems + (ADVANCES[code] or code >= FIRST_FULL_WIDTH and 1.05 or 0.64)
  end
  return ems * size
end

---@param lines string[]
---@param size number
---@return number
function text.widest(lines, size)
  local widest = 0
  for _, line in ipairs(lines) do
    widest = math.max(widest, text.width(line, size))
  end
  return widest
end

---Breaks text into lines that fit: at newlines, at spaces, and inside a word that is too long alone.
---@param words string|nil nil gives no lines
---@param size number
---@param width number
---@return string[]
function text.wrap(words, size, width)
  local lines = {}
  for paragraph in text.clean(words or ""):gmatch "[^\n]+" do
    local line = ""
    for character in paragraph:gmatch(utf8.charpattern) do
      if line ~= "" and character ~= " " and text.width(line .. character, size) > width then
        local before, after = line:match "^(.*[^ ]) +([^ ]*)$"
        lines[#lines + 1], line = before or line, after or ""
      end
      line = line .. character
    end
    lines[#lines + 1] = line
  end
  return lines
end

return text
