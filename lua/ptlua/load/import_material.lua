-- Makes a pt.principled of the properties that Assimp gives a material.

local paths = require "ptlua.paths"
local pt = require "ptlua"
local textures = require "ptlua.load.textures"
local values = require "ptlua.load.values"

local clamp = values.clamp

local materials = {}

-- Assimp's aiTextureType, and aiTextureMapMode counted from 1.
local DIFFUSE, EMISSIVE, HEIGHT, NORMALS, OPACITY = 1, 4, 5, 6, 8
local BASE_COLOR, METALNESS, ROUGHNESS, METALLIC_ROUGHNESS, TRANSMISSION = 12, 15, 16, 18, 21
local wrap_modes = { "repeat", "clamp", "mirror", "clamp" }
local GL_NEAREST = 9728

---A material in the making. A mesh has one set of uvs, so its first texture chooses the set, and any rotation.
---@class ptlua.Look
---@field file ptlua.Imported
---@field properties table<string, any>
---@field material ptlua.material
---@field is_lamp? boolean
---@field uv_set? integer
---@field uv_rotation? number[] an aiUVTransform: the offset, the scale and the angle

---@param look ptlua.Look
---@param key string
---@return number?
local function number(look, key)
  local list = look.properties[key]
  return list and list[1]
end

---@param file ptlua.Imported
---@param name string "*0" for the first embedded texture, or a path
---@return string?
local function embedded_contents(file, name)
  local last_part = name:match "[^/\\]*$"
  for position, texture in ipairs(file.textures) do
    if name == "*" .. position - 1 or texture.name:match "[^/\\]*$" == last_part then
      return texture.contents ~= "" and texture.contents or nil
    end
  end
end

---@param look ptlua.Look
---@param kind integer
---@param fields table<string, any> for pt.texture
---@return ptlua.texture?
local function texture(look, kind, fields)
  local name, mapping = look.properties["$tex.file " .. kind], look.properties["$tex.uvtrafo " .. kind]
  if not name or name == "" then
    return nil
  end
  if not look.uv_set then
    look.uv_set = (number(look, "$tex.uvwsrc " .. kind) or 0) + 1
    look.uv_rotation = look.file.format == "gltf" and mapping and mapping[5] ~= 0 and mapping or nil
  end
  if mapping and not look.uv_rotation then
    fields.offset, fields.scale = { mapping[1], mapping[2] }, { mapping[3], mapping[4] }
  end
  fields.wrap = {}
  for i, key in ipairs { "$tex.mapmodeu ", "$tex.mapmodev " } do
    fields.wrap[i] = wrap_modes[(number(look, key .. kind) or 0) + 1] or "repeat"
  end
  fields.nearest = number(look, "$tex.mappingfiltermag " .. kind) == GL_NEAREST
  fields.contents = embedded_contents(look.file, name)
  return textures.open(look.file.path, look.file.format == "gltf" and paths.from_uri(name) or name, fields)
end

---@param look ptlua.Look
---@param kind integer
---@return boolean
local function has_texture(look, kind)
  return (look.properties["$tex.file " .. kind] or "") ~= ""
end

---@param look ptlua.Look
---@param kind integer
---@param channel string
---@param factor number
---@return ptlua.texture|number
local function scaled(look, kind, channel, factor)
  return texture(look, kind, { channel = channel, tint = clamp(factor) }) or clamp(factor)
end

---@param look ptlua.Look
---@param fields table<string, any> gains KHR_materials_transmission and KHR_materials_volume
local function add_transmission(look, fields)
  fields.transmission = scaled(look, TRANSMISSION, "red", number(look, "$mat.transmission.factor") or 0)
  fields.thin = (number(look, "$mat.volume.thicknessFactor") or 0) == 0
  local left = values.color(look.properties["$mat.volume.attenuationColor"])
  local distance = number(look, "$mat.volume.attenuationDistance") or math.huge
  if left and distance > 0 and not fields.thin then
    local logarithms = pt.vec(math.log(left.r + 1e-9), math.log(left.g + 1e-9), math.log(left.b + 1e-9))
    fields.absorption = values.color(logarithms * (-1 / distance), values.BRIGHTEST)
  end
end

---@param look ptlua.Look
---@param has_colors boolean
---@return table<string, any> fields
local function describe_gltf(look, has_colors)
  local properties, glossiness = look.properties, number(look, "$mat.glossinessFactor")
  local base = properties["$clr.diffuse"] or { 1, 1, 1, 1 }
  local tint = values.color(base)
  local fields = { ior = clamp(number(look, "$mat.refracti") or 1.5, 1, 100) }
  fields.color = texture(look, DIFFUSE, { tint = tint, vertex_colors = has_colors })
    or has_colors and pt.texture { tint = tint, vertex_colors = true }
    or tint * (has_texture(look, DIFFUSE) and values.GREY or 1)
  if glossiness then
    fields.roughness = clamp(1 - glossiness * (properties["$tex.file 2"] and 0.5 or 1))
  else
    fields.metallic = scaled(look, METALLIC_ROUGHNESS, "blue", number(look, "$mat.metallicFactor") or 1)
    fields.roughness = scaled(look, METALLIC_ROUGHNESS, "green", number(look, "$mat.roughnessFactor") or 1)
  end
  local mode = properties["$mat.gltf.alphaMode"]
  local cutoff = mode == "MASK" and clamp(number(look, "$mat.gltf.alphaCutoff") or 0.5, 0, 2)
  if mode == "BLEND" or cutoff and cutoff > 0 then
    fields.opacity, fields.alpha_cutoff = scaled(look, DIFFUSE, "alpha", base[4] or 1), cutoff or nil
  end
  fields.hide_back = number(look, "$mat.twosided") == 0
  add_transmission(look, fields)
  fields.normal_map, fields.normal_scale = texture(look, NORMALS, {}), number(look, "$tex.scale " .. NORMALS)
  return fields
end

---FBX and Collada, where a texture takes the place of its constant.
---@param look ptlua.Look
---@param has_colors boolean
---@return table<string, any> fields
local function describe_phong(look, has_colors)
  local properties, opacity = look.properties, number(look, "$mat.opacity") or 1
  local is_textured = has_texture(look, DIFFUSE) or has_texture(look, BASE_COLOR)
  local exponent = number(look, "$mat.shininess")
  local fields = {}
  fields.color = texture(look, BASE_COLOR, {}) or texture(look, DIFFUSE, {})
    or has_colors and pt.texture { vertex_colors = true }
    or not is_textured and values.color(properties["$clr.base"] or properties["$clr.diffuse"]) or values.GREY
  fields.metallic = texture(look, METALNESS, {}) or clamp(number(look, "$mat.metallicFactor") or 0)
  fields.roughness = texture(look, ROUGHNESS, {})
    or clamp(number(look, "$mat.roughnessFactor") or exponent and values.roughness(exponent) or 0.5)
  fields.opacity = texture(look, OPACITY, {}) or opacity > 0 and clamp(opacity) or 1
  fields.normal_map = textures.if_normal_map(texture(look, NORMALS, {}) or texture(look, HEIGHT, {}))
  return fields
end

---@param file ptlua.Imported
---@param properties table<string, any>
---@param has_colors boolean whether it is for a mesh with vertex colours
---@return ptlua.Look
function materials.make(file, properties, has_colors)
  local look = { file = file, properties = properties }
  local is_gltf = file.format == "gltf"
  local fields = (is_gltf and describe_gltf or describe_phong)(look, has_colors)
  local strength = clamp(is_gltf and number(look, "$mat.emissiveIntensity") or 1, 0, 1e8)
  local radiance = values.color(properties["$clr.emissive"] or { 0 }, values.BRIGHTEST) * strength
  if has_texture(look, EMISSIVE) then
    fields.emission = texture(look, EMISSIVE, { tint = is_gltf and radiance or nil })
  else
    fields.emission, look.is_lamp = radiance, radiance:dot { 1, 1, 1 } > 3
  end
  look.material = pt.principled(fields)
  return look
end

---Applies a KHR_texture_transform that turns. Assimp has moved its offset to suit a turn about the texture's middle,
---and has flipped v.
---@param uvs string
---@param mapping number[]
---@return string
local function turn_uvs(uvs, mapping)
  local width, height, cosine, sine = mapping[3], mapping[4], math.cos(mapping[5]), -math.sin(mapping[5])
  local left = mapping[1] - width * (1 - cosine + sine) / 2
  local top = height * (sine + cosine - 1) / 2 + 1 - height - mapping[2]
  return (uvs:gsub("........", function(packed)
    local u, v = string.unpack("ff", packed)
    u, v = u * width, (1 - v) * height
    return string.pack("ff", left + cosine * u + sine * v, 1 - (top - sine * u + cosine * v))
  end))
end

---@param look ptlua.Look
---@param sets string[] a mesh's packed uvs
---@return string? those that the material is mapped by
function materials.choose_uvs(look, sets)
  local uvs = sets[look.uv_set] or sets[1]
  return uvs and look.uv_rotation and turn_uvs(uvs, look.uv_rotation) or uvs
end

return materials
