-- The camera and lamps that some graphics courses give in an XML file beside an OBJ of the same name.

local core = require "ptlua.core"
local pt = require "ptlua"

local companion = {}

---@class ptlua.Companion
---@field camera? ptlua.camera
---@field aspect? number
---@field lamps? table<string, ptlua.emissive> by the name of the material that each replaces

local ENTITIES = { amp = "&", lt = "<", gt = ">", quot = '"', apos = "'" }

---The attributes of each element with this name.
---@param text string
---@param name string
---@return table<string, string>[]
local function elements(text, name)
  local found = {}
  for body in text:gmatch("<" .. name .. "(%s[^<]-)>") do
    local attributes = {}
    for key, _, value in body:gmatch "(%w+)%s*=%s*([\"'])(.-)%2" do
      attributes[key] = value:gsub("&(%a+);", ENTITIES)
    end
    found[#found + 1] = attributes
  end
  return found
end

---@param text string
---@param name string
---@return number[]
local function vector(text, name)
  local parts = elements(text, name)[1] or {}
  local x, y, z = tonumber(parts.x or ""), tonumber(parts.y or ""), tonumber(parts.z or "")
  return x and y and z and { x, y, z } or error(("<%s> needs the numbers x, y and z"):format(name), 0)
end

---@param text string
---@return ptlua.Companion
local function parse(text)
  local result, view = {}, elements(text, "camera")[1]
  if view and view.fovy then
    result.camera = pt.camera { eye = vector(text, "eye"), target = vector(text, "lookat"), up = vector(text, "up"),
      fov = tonumber(view.fovy) or view.fovy }
    local width, height = tonumber(view.width or "") or 0, tonumber(view.height or "") or 0
    result.aspect = width > 0 and height > 0 and width / height or nil
  end
  for _, light in ipairs(elements(text, "light")) do
    if light.mtlname then
      local radiance = {}
      for word in (light.radiance or ""):gmatch "[^%s,]+" do
        radiance[#radiance + 1] = tonumber(word) or word
      end
      result.lamps = result.lamps or {}
      result.lamps[light.mtlname] = pt.emissive { radiance = radiance }
    end
  end
  return result
end

---Gives nothing where there is no such file, or it is some other kind of XML.
---@param model_path string
---@return ptlua.Companion
function companion.read(model_path)
  local stem = model_path:gsub("%.[gG][zZ]$", ""):match "^(.*)%.[oO][bB][jJ]$"
  local text = stem and core.read_text(stem .. ".xml")
  if not text then
    return {}
  end
  local parsed, result = pcall(parse, (text:gsub("<!%-%-.-%-%->", "")))
  return parsed and result or core.fail(("pt.load: %s.xml: %s"):format(stem, result:gsub("^.-: pt%.", "")))
end

return companion
