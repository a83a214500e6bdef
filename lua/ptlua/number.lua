-- Numbers as text, with a decimal point in every locale.
local number = {}

---@param value any
---@return boolean
function number.is_finite(value)
  return type(value) == "number" and value - value == 0
end

---`string.format` for one finite number.
---@param format string
---@param value number
---@return string
function number.format(format, value)
  return (format:format(value):gsub("[^0-9e+-]+", "."))
end

---The shortest text that reads back as the same number; "inf", "-inf" or "nan" where it is not finite.
---@param value number
---@return string
function number.exact(value)
  if not number.is_finite(value) then
    return value ~= value and "nan" or value > 0 and "inf" or "-inf"
  elseif math.tointeger(value) then
    return ("%d"):format(value)
  end
  for digits = 15, 16 do
    local text = number.format("%." .. digits .. "g", value)
    if tonumber(text) == value then
      return text
    end
  end
  return number.format("%.17g", value)
end

---A number for people to read, to so many significant digits. An integer keeps all of its own.
---@param value number
---@param digits integer
---@return string
function number.rounded(value, digits)
  if not number.is_finite(value) then
    return value ~= value and "n/a" or value > 0 and "∞" or "-∞"
  elseif math.type(value) == "integer" or value == 0 then
    return ("%d"):format(value)
  end
  local text = number.format("%." .. digits .. "g", value)
  if math.abs(value) >= 1 and math.abs(value) < 1e6 then
    text = number.format("%.15g", tonumber(text) or value)
  end
  return (text:gsub("e%+?(%-?)0*", "e%1"))
end

return number
