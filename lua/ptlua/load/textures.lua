-- The textures that a model's materials name.

local cause = require("ptlua.arguments").cause
local core = require "ptlua.core"
local pt = require "ptlua"

local textures = {}

---A texture, or nil after a warning.
---@param referrer string the file that names it
---@param name string as that file has it
---@param fields table<string, any> for pt.texture; without `contents`, the file is looked for
---@return ptlua.texture?
function textures.open(referrer, name, fields)
  if not fields.contents then
    local found = core.find_model_file(referrer, name)
    if not found then
      return core.warn(("%s: cannot find the texture '%s'"):format(referrer, name))
    end
    fields.file = core.real_path(found)
  end
  local made, texture = pcall(pt.texture, fields)
  if made then
    return texture
  elseif core.interrupted() then
    error(texture, 0)
  end
  core.warn(("%s: cannot use the texture '%s': %s"):format(referrer, name, cause(texture)))
end

---Exporters put both normal maps and height maps in the place of a bump map. The first are light blue.
---@param texture? ptlua.texture
---@return ptlua.texture? the same, if it is a normal map
function textures.if_normal_map(texture)
  if texture then
    local red, green, blue = core.mean_texel(texture)
    return blue > 0.7 and blue - math.max(red, green) > 0.15 and texture or nil
  end
end

return textures
