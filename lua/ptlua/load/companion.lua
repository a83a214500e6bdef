-- The camera and lamps that some graphics courses give in an XML file beside an OBJ of the same name.

local core = require "ptlua.core"
local paths = require "ptlua.paths"
local pt = require "ptlua"

local companion = {}

---@class ptlua.Companion
---@field path? string
---@field camera? ptlua.camera
---@field aspect? number
---@field lamps? table<string, ptlua.emissive> by the name of the material that each replaces

local ENTITIES = { amp = "&", lt = "<", gt = ">", quot = '"', apos = "'" }
local LAST_CODE_POINT = 0x10FFFF

---@param entity string what lies between "&" and ";"
---@return string? text nil if it stands for none
local function expand(entity)
  local code = tonumber(entity:match "^#(%d+)$" or entity:match "^#x(%x+)$" or "", entity:find "^#x" and 16 or 10)
  return code and code >= 0 and code <= LAST_CODE_POINT and utf8.char(code) or ENTITIES[entity]
end

---The attributes of each element with this name.
---@param text string
---@param name string
---@return table<string, string>[]
local function elements(text, name)
  local found = {}
  for at in text:gmatch("<" .. name .. "()%s") do
    local attributes = {}
    while not text:find("^%s*/?>", at) do
      local key, _, value, after = text:match("^%s*([^%s=<>]+)%s*=%s*([\"'])([^<]-)%2()", at)
      if not key then
        error(('<%s> needs attributes of the form name="value", and then ">"'):format(name), 0)
      end
      attributes[key], at = value:gsub("&(#?%w+);", expand), after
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
  local stem = paths.uncompressed(model_path):match "^(.*)%.[oO][bB][jJ]$"
  for _, path in ipairs(stem and { stem .. ".xml", stem .. ".XML" } or {}) do
    local text = core.read_text(path)
    if text then
      local parsed, result = pcall(parse, (text:gsub("<!%-%-.-%-%->", "")))
      if not parsed then
        core.fail(("pt.load: %s: %s"):format(path, (result:gsub("^.-: pt%.", ""))))
      end
      result.path = path
      return result
    end
  end
  return {}
end

return companion
