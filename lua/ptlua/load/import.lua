-- Builds the model that Assimp finds in a glTF, FBX or Collada file.

local cause = require("ptlua.arguments").cause
local core = require "ptlua.core"
local materials = require "ptlua.load.import_material"
local pt = require "ptlua"
local values = require "ptlua.load.values"

local import = {}

---What src/formats/import.c writes. Every number comes in a list, and every index counts from 1. The one item of
---the table is the root node.
---@class ptlua.Imported
---@field path string
---@field format "gltf"|"fbx"|"collada"
---@field version number[] Assimp's, as 502 for 5.2
---@field up_axis? number[] an FBX file's
---@field meshes table[] `name`, `material`, the packed lists of pt.mesh, and `uvs` as a list of those
---@field materials table<string, any>[] Assimp's properties by key, with a texture's type after a blank
---@field textures { name: string, contents: string }[] the embedded ones
---@field cameras { name: string, fov: number[], aspect: number[], half_width: number[] }[]
---@field lights { name: string, kind: string, color: number[], direction: number[], attenuation: number[] }[]

---@class ptlua.ImportedNode
---@field name string
---@field matrix number[]
---@field meshes number[][]
---@field [integer] ptlua.ImportedNode its children

---Reads a table that is laid out as src/formats/records.h says.
---@param records string
---@param at integer
---@return table
---@return integer next
local function decode(records, at)
  local result = {}
  while records:sub(at, at) ~= "}" do
    local tag, key, value
    tag, key, at = string.unpack("c1z", records, at)
    if tag == "{" then
      value, at = decode(records, at)
    elseif tag == "s" then
      value, at = string.unpack("s8", records, at)
    else
      value = { string.unpack(("d"):rep(string.unpack("I8", records, at), ""), records, at + 8) }
      at = table.remove(value)
    end
    result[key == "" and #result + 1 or key] = value
  end
  return result, at + 1
end

---@param file ptlua.Imported
---@param model ptlua.Model
---@return table<integer, ptlua.mesh> those that have faces
local function make_meshes(file, model)
  local meshes, looks = {}, {}
  for number, mesh in ipairs(file.meshes) do
    if #mesh.faces > 0 then
      local key = mesh.colors and -mesh.material[1] or mesh.material[1]
      local look = looks[key] or materials.make(file, file.materials[mesh.material[1]] or {}, mesh.colors ~= nil)
      looks[key] = look
      model.has_lamps = model.has_lamps or look.is_lamp
      meshes[number] = pt.mesh {
        name = mesh.name:match "[^\0]*", vertices = mesh.vertices, faces = mesh.faces, normals = mesh.normals,
        colors = mesh.colors, uvs = materials.choose_uvs(look, mesh.uvs), material = look.material,
      }
    end
  end
  return meshes
end

---Leaves out a node with no inverse transform, since a scale of 0 is how files hide things.
---@param node ptlua.ImportedNode
---@param outer ptlua.transform
---@param meshes table<integer, ptlua.mesh>
---@param places table<string, ptlua.transform> gains where each name is in the scene
---@return ptlua.group?
local function make_group(node, outer, meshes, places)
  local transform = pt.matrix(node.matrix)
  local shown, group = pcall(pt.group, { name = node.name:match "[^\0]*", transform = transform })
  if not shown then
    return nil
  end
  local place = outer * transform
  places[node.name] = places[node.name] or place
  for _, number in ipairs(node.meshes) do
    if meshes[number[1]] then
      group:add(meshes[number[1]])
    end
  end
  for _, child in ipairs(node) do
    local inner = make_group(child, place, meshes, places)
    if inner then
      group:add(inner)
    end
  end
  return group
end

---Assimp's horizontal angle means something else in each format, and changed in 5.3.
---@param file ptlua.Imported
---@param angle number
---@param aspect number
---@return number degrees
local function vertical_fov(file, angle, aspect)
  local is_recent = file.version[1] >= 503
  if file.format == "gltf" and not is_recent then
    return math.deg(angle / aspect)
  end
  local half = file.format == "fbx" and is_recent and angle or angle / 2
  return 2 * math.deg(math.atan(math.tan(half) / aspect))
end

---@param file ptlua.Imported
---@param places table<string, ptlua.transform>
---@param model ptlua.Model
local function take_camera(file, places, model)
  for _, camera in ipairs(file.cameras) do
    local place, aspect = places[camera.name], camera.aspect[1] > 0 and camera.aspect[1] or 1
    if place then
      local eye, ahead = place:point { 0, 0, 0 }, place:vector(file.format == "fbx" and { 1, 0, 0 } or { 0, 0, -1 })
      local lower, upper = model.root:bounds()
      local distance = math.max(((lower + upper) / 2 - eye):dot(ahead:normalized()), (upper - lower):length() / 4)
      local fov, height = vertical_fov(file, camera.fov[1], aspect), 2 * camera.half_width[1] / aspect
      model.aspect, model.camera = aspect, pt.camera {
        eye = eye, target = eye + ahead:normalized() * distance, up = place:vector { 0, 1, 0 },
        fov = fov > 0 and fov < 180 and fov or nil, ortho_height = height > 0 and height or nil,
      }
      return
    end
  end
end

---@param file ptlua.Imported
---@param light table
---@return ptlua.vec|number[]|nil nil for the inverse square
local function attenuation(file, light)
  local terms = values.color(light.attenuation, values.BRIGHTEST)
  if file.format == "fbx" and terms.z > 0 then
    return { 0, 0, (2 * math.pi / 100) ^ 2 } -- FBX has no unit of light; this suits Blender's watts and centimetres
  end
  return file.format ~= "gltf" and values.peak(terms) > 0 and terms or nil
end

---@param file ptlua.Imported
---@param places table<string, ptlua.transform>
---@param model ptlua.Model
local function take_lights(file, places, model)
  for _, light in ipairs(file.lights) do
    local place, color = places[light.name], values.color(light.color, values.BRIGHTEST)
    -- Outside glTF, a light of 1 makes white look white, which takes an irradiance of π.
    local power, name = color * (file.format == "gltf" and 1 or math.pi), light.name:match "[^\0]*"
    if place and values.peak(color) > 0 then
      if light.kind == "ambient" then
        model.ambient = color + (model.ambient or 0)
      elseif light.kind == "directional" then
        local direction = place:vector(light.direction)
        table.insert(model.lights, pt.directional_light { name = name, direction = direction, irradiance = power })
      else
        table.insert(model.lights, pt.point_light {
          name = name, position = place:point { 0, 0, 0 }, intensity = power, attenuation = attenuation(file, light),
        })
      end
    end
  end
end

---@param file ptlua.Imported
---@return ptlua.Model
local function build(file)
  local model, places, root = { lights = {}, has_lamps = false }, {}, file[1]
  if root and file.up_axis and file.up_axis[1] == 3 and pt.matrix(root.matrix) == pt.scale(1) then
    root.matrix = pt.rotate({ axis = { 1, 0, 0 }, angle = -90 }):elements()
  end
  model.root = root and make_group(root, pt.scale(1), make_meshes(file, model), places)
  if not (model.root and model.root:bounds()) then
    error("it has no faces", 0)
  end
  take_camera(file, places, model)
  take_lights(file, places, model)
  return model
end

---@param path string
---@param format "gltf"|"fbx"|"collada"
---@return ptlua.Model
function import.read(path, format)
  local records, problem = core.import_model(path)
  local file = decode(records or core.fail("pt.load: " .. problem), 1)
  file.path, file.format = path, format
  local built, model = pcall(build, file)
  if not built then
    core.fail(("pt.load: cannot read '%s': %s"):format(path, cause(model)))
  end
  return model
end

return import
