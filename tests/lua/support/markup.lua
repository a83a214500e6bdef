-- Reads SVG with a real XML parser, so that a spec sees what a viewer would.
local lxp = require "lxp"

local markup = {}

-- The elements in order, each with its attributes, its `tag` and its `text`. Raises on what is not well formed.
function markup.parse(source)
  local elements, open = {}, {}
  local parser = lxp.new {
    StartElement = function(_, tag, attributes)
      attributes.tag, attributes.text = tag, ""
      elements[#elements + 1], open[#open + 1] = attributes, attributes
    end,
    EndElement = function()
      open[#open] = nil
    end,
    CharacterData = function(_, data)
      open[#open].text = open[#open].text .. data
    end,
  }
  assert(parser:parse(source))
  assert(parser:parse())
  parser:close()
  return elements
end

function markup.select(source, key, value)
  local found = {}
  for _, element in ipairs(markup.parse(source)) do
    found[#found + 1] = element[key] == value and element or nil
  end
  return found
end

-- The text elements by their words; a raised exponent reads "10^3".
function markup.texts(source)
  local elements, found = markup.parse(source), {}
  for i, element in ipairs(elements) do
    if element.tag == "text" then
      local after = elements[i + 1]
      found[element.text .. (after and after.tag == "tspan" and "^" .. after.text or "")] = element
    end
  end
  return found
end

return markup
