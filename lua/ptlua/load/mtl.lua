-- Makes materials of an OBJ's libraries. Exporters disagree on what the statements mean: docs/formats.md lists the
-- rules that are followed here.

local core = require "ptlua.core"
local pt = require "ptlua"
local textures = require "ptlua.load.textures"
local values = require "ptlua.load.values"

local clamp, peak = values.clamp, values.peak

local mtl = {}

local BLACK, WHITE = pt.vec(0, 0, 0), pt.vec(1, 1, 1)
local BLENDER_SPECULAR = pt.vec(0.5, 0.5, 0.5) -- what Blender writes as Ks for any plain surface
local PLASTIC_REFLECTANCE = 0.04
local channels = { r = "red", g = "green", b = "blue", m = "alpha" }

---One `newmtl`: lists of numbers and maps by their keywords, as core.read_mtl gives them.
---@class ptlua.MtlEntry
---@field library string
---@field has_colors boolean whether the mesh has vertex colours
---@field [string] any

---@param entry ptlua.MtlEntry
---@param keyword string
---@return number?
local function number(entry, keyword)
  return entry[keyword] and entry[keyword][1]
end

---@param entry ptlua.MtlEntry
---@param keyword string
---@param tint? ptlua.vec
---@return ptlua.texture?
local function texture(entry, keyword, tint)
  local map = entry[keyword]
  return map and textures.open(entry.library, map.file, {
    scale = map.scale, offset = map.offset, wrap = map.clamp and "clamp" or nil, channel = channels[map.channel],
    tint = tint,
  })
end

---@param color ptlua.vec
---@return boolean
local function is_grey(color)
  return color.r == color.g and color.g == color.b
end

---@param entry ptlua.MtlEntry
---@return ptlua.vec|ptlua.texture
local function base_color(entry)
  if entry.map_Kd then
    return texture(entry, "map_Kd") or WHITE * values.GREY
  end
  return entry.has_colors and pt.texture { vertex_colors = true } or values.color(entry.Kd) or WHITE * values.GREY
end

---@param entry ptlua.MtlEntry
---@return ptlua.vec|ptlua.texture|nil
local function emission(entry)
  local radiance = values.color(entry.Ke, values.BRIGHTEST)
  local ambient = values.color(entry.Ka, values.BRIGHTEST)
  if not radiance and ambient and peak(ambient) > 2 and math.max(table.unpack(entry.Kd or { 0 })) <= 1 then
    radiance = ambient
  end
  radiance = radiance ~= BLACK and radiance or nil
  if entry.map_Ke then
    return texture(entry, "map_Ke", radiance)
  end
  return radiance
end

---Nobody exports an invisible material, so 0 is a slip between `d` and `Tr`. A `Tr` of three numbers is a colour.
---@param entry ptlua.MtlEntry
---@return number
local function dissolve(entry)
  local opacity = number(entry, "d") or entry.Tr and #entry.Tr == 1 and 1 - entry.Tr[1] or 1
  return opacity > 0 and clamp(opacity) or 1
end

---@param entry ptlua.MtlEntry
---@return boolean
local function is_glass(entry)
  local model, bends = number(entry, "illum"), (number(entry, "Ni") or 1) > 1
  local filter = values.color(entry.Tf) or WHITE
  local filters = filter ~= WHITE and filter ~= BLACK
  local is_dark = not entry.map_Kd and peak(values.color(entry.Kd) or BLACK) < 0.05
  if entry.map_d or entry.map_Tr then
    return false
  elseif model == 4 then -- Maya gives this to every material
    return filters or dissolve(entry) < 1 or bends and is_dark
  end
  return model == 6 or model == 7 or not model and bends and filters
end

---@param entry ptlua.MtlEntry
---@param fields table<string, any>
---@return ptlua.material
local function glass(entry, fields)
  local filter, ior = values.color(entry.Tf) or WHITE, number(entry, "Ni")
  -- A dark filter is the share that is stopped, not the share that passes: only its hue is kept.
  fields.color = peak(filter) >= 0.5 and filter or peak(filter) > 0 and filter / peak(filter) or WHITE
  fields.thin = ior ~= nil and ior <= 1
  fields.ior = ior and ior > 1 and clamp(ior, 1, 100) or nil
  fields.roughness = clamp(number(entry, "Pr") or 0)
  return pt.glass(fields)
end

---@param entry ptlua.MtlEntry
---@return ptlua.vec
local function specular_color(entry)
  local absent = (entry.map_Ks or (number(entry, "illum") or 0) > 2) and not entry.Kd and WHITE or BLACK
  return (number(entry, "illum") or 2) >= 2 and (values.color(entry.Ks) or absent) or BLACK
end

---@param entry ptlua.MtlEntry
---@return number
local function roughness(entry)
  local exponent = number(entry, "Ns")
  if exponent and values.color(entry.Ks) == BLENDER_SPECULAR then
    return 1 - math.sqrt(clamp(exponent / 1000))
  end
  return exponent and values.roughness(exponent) or 0.5
end

---@param entry ptlua.MtlEntry
---@return boolean
local function is_physical(entry)
  return (entry.Pr or entry.Pm or entry.map_Pr or entry.map_Pm) ~= nil
end

---Blender marks a metal with `illum 3`, and puts how metallic it is in Ka.
---@param entry ptlua.MtlEntry
---@return number?
local function blender_metallic(entry)
  local ambient = values.color(entry.Ka) or BLACK
  local is_marked = number(entry, "illum") == 3 and specular_color(entry) == BLENDER_SPECULAR and entry.Ni
  return is_marked and is_grey(ambient) and ambient.r > 0 and ambient.r or nil
end

---@param entry ptlua.MtlEntry
---@param fields table<string, any>
---@return ptlua.material
local function principled(entry, fields)
  local ior = number(entry, "Ni")
  if is_physical(entry) then
    fields.ior = ior and ior > 1 and clamp(ior, 1, 100) or nil
  elseif specular_color(entry) == BLACK then
    fields.ior = 1
  end
  fields.roughness = texture(entry, "map_Pr") or clamp(number(entry, "Pr") or roughness(entry))
  fields.metallic = texture(entry, "map_Pm") or clamp(number(entry, "Pm") or blender_metallic(entry) or 0)
  fields.opacity = texture(entry, "map_d") or texture(entry, "map_Tr") or dissolve(entry)
  return pt.principled(fields)
end

---The sum of a matte colour and a reflection, scaled down where it would be over 1.
---@param fields table<string, any> with the matte colour
---@param specular ptlua.vec
---@param blur number the reflection's roughness
---@return ptlua.material
local function sum(fields, specular, blur)
  local share, matte = peak(specular), 1 - peak(specular)
  if core.type(fields.color) == "vec" then
    local total = math.max(peak(fields.color) + share, 1)
    share, matte = share / total, 1 - share / total
    fields.color = matte > 0 and values.color(fields.color / total / matte) or BLACK
  end
  local diffuse = pt.diffuse(fields)
  fields.color, fields.roughness = specular / peak(specular), blur > 0 and blur or nil
  local reflection = blur > 0 and pt.glossy(fields) or pt.mirror(fields)
  return matte > 0 and pt.mix { { matte, diffuse }, { share, reflection } } or reflection
end

---@param entry ptlua.MtlEntry
---@return ptlua.material
local function surface(entry)
  local fields = { normal_map = texture(entry, "norm") or textures.if_normal_map(texture(entry, "bump")) }
  fields.normal_scale = fields.normal_map and (entry.norm or entry.bump).strength
  if is_glass(entry) then
    return glass(entry, fields)
  end
  fields.color = base_color(entry)
  local specular, model = specular_color(entry), number(entry, "illum")
  if is_physical(entry) or blender_metallic(entry) or entry.map_d or entry.map_Tr or dissolve(entry) < 1 then
    return principled(entry, fields)
  elseif specular == BLACK then
    return pt.diffuse(fields)
  elseif model == 3 or model == 5 or model == 8 then
    return sum(fields, specular, 0)
  elseif not is_grey(specular) and not entry.map_Ks then
    return sum(fields, specular, roughness(entry))
  end
  -- A grey Ks is often an exporter's default. It gets what the colour leaves over, and no less than plastic has.
  local room = core.type(fields.color) == "vec" and 1 - peak(fields.color) or 0
  if room < PLASTIC_REFLECTANCE or specular == BLENDER_SPECULAR or entry.map_Ks then
    return principled(entry, fields)
  end
  return sum(fields, WHITE * math.min(specular.r, room), roughness(entry))
end

---@param entry ptlua.MtlEntry
---@return ptlua.material
local function make_material(entry)
  local material, radiance = surface(entry), emission(entry)
  if radiance and core.type(material) == "principled" and material.opacity ~= 1 then
    material.emission = radiance
    return material
  end
  return radiance and pt.emissive { radiance = radiance, surface = material } or material
end

---@param path string
---@param libraries string[]
---@return table<string, ptlua.MtlEntry> entries
---@return boolean is_complete
local function read_libraries(path, libraries)
  local entries, is_complete = {}, true
  for _, names in ipairs(libraries) do
    local found, missing = core.find_libraries(path, names)
    for _, name in ipairs(missing) do
      core.warn(("%s: cannot find the material library '%s'"):format(path, name))
      is_complete = false
    end
    for _, library in ipairs(found) do
      local read, problem = core.read_mtl(library)
      for name, entry in pairs(read or error(problem, 0)) do
        entries[name], entry.library = entry, library
      end
    end
  end
  return entries, is_complete
end

---A mesh's own materials. pt.mesh calls this.
---@param path? string the mesh's file
---@param libraries string[] the text after each `mtllib`
---@param wanted table<integer, string> the names of the slots that need a material
---@param has_colors boolean
---@return table<integer, ptlua.material> by slot
function mtl.for_mesh(path, libraries, wanted, has_colors)
  local entries, is_complete = read_libraries(path, next(wanted) and libraries or {})
  local plain = has_colors and pt.diffuse { color = pt.texture { vertex_colors = true } } or nil
  local materials = {}
  for slot, name in pairs(wanted) do
    local entry = entries[name]
    if entry then
      entry.has_colors = has_colors
    elseif name ~= "" and is_complete and #libraries > 0 then
      core.warn(("%s: no library has the material '%s'"):format(path, name))
    end
    materials[slot] = entry and make_material(entry) or plain
  end
  return materials
end

return mtl
