-- The names of numbered frames, such as "out/%03d.png".
local paths = require "ptlua.paths"

---@class ptlua.Pattern
---@field before string
---@field digits integer the fewest
---@field after string
local Pattern = {}
Pattern.__index = Pattern

---@param before string
---@param digits integer
---@param after string
---@return ptlua.Pattern
function Pattern.new(before, digits, after)
  return setmetatable({ before = before, digits = digits, after = after }, Pattern)
end

---`%d` or `%03d` stands for the number, and `%%` for a percent sign. Any other `%` is itself.
---@param text string
---@return ptlua.Pattern?
---@return string? problem
function Pattern.parse(text)
  local parts, digits, at = { "" }, 1, 1
  while at <= #text do
    local width, after = text:match("^%%(0?%d?)d()", at)
    if width then
      parts[#parts + 1], digits, at = "", math.max(tonumber(width) or 1, 1), after
    else
      parts[#parts] = parts[#parts] .. text:sub(at, at)
      at = at + (text:sub(at, at + 1) == "%%" and 2 or 1)
    end
  end
  if #parts == 1 then
    return nil, "needs a place for the frame's number, as in \"out/%03d.png\""
  elseif #parts > 2 then
    return nil, "has more than one place for the frame's number (write %% for a percent sign)"
  end
  return Pattern.new(parts[1], digits, parts[2])
end

---@param number integer
---@return string
function Pattern:path(number)
  return self.before .. ("%0" .. self.digits .. "d"):format(number) .. self.after
end

---@param count integer
---@return string[]
function Pattern:paths(count)
  local list = {}
  for number = 1, count do
    list[number] = self:path(number)
  end
  return list
end

---@return string in lower case
function Pattern:extension()
  return paths.extension(self.after)
end

---As printf and ffmpeg read it.
---@return string
function Pattern:escaped()
  return self.before:gsub("%%", "%%%%") .. "%0" .. self.digits .. "d" .. self.after:gsub("%%", "%%%%")
end

return Pattern
