-- The sections of the man page that repeat what --help prints.

local usage = require("ptlua.cli.flags").usage

---@param text string
---@return string
local function escape(text)
  return (text:gsub("\\", "\\e"):gsub("%-", "\\-"):gsub("^[.']", "\\&%0"))
end

local synopsis, description, options = usage:match "^usage: ptlua (.-)\n\n(.-)\n\n(.*)$"
local lines = { ".SH SYNOPSIS", ".B ptlua", escape(synopsis), ".SH DESCRIPTION" }
for line in description:gmatch "[^\n]+" do
  lines[#lines + 1] = (line:find "^%u" and #lines > 4 and ".PP\n" or "") .. escape(line)
end
lines[#lines + 1] = ".SH OPTIONS"
-- A long option has its text on the next line.
for option, text in options:gsub("\n   +", "  "):gmatch "  (%-.-)  +(.-)\n" do
  lines[#lines + 1] = (".TP\n.B %s\n%s."):format(escape(option), escape(text:gsub("^%l", string.upper)))
end

return table.concat(lines, "\n") .. "\n"
