-- pt.load: a model or a course file as a scene.

local cause = require("ptlua.arguments").cause
local core = require "ptlua.core"
local paths = require "ptlua.paths"
local pt = require "ptlua"

local loader = {}

---What a file holds, before it is framed and lit.
---@class ptlua.Model
---@field root ptlua.mesh|ptlua.group
---@field up? number[] +Y if absent
---@field camera? ptlua.camera
---@field aspect? number that of the camera's picture
---@field lights? table[] point and directional lights, in the scene's space
---@field ambient? ptlua.vec
---@field has_lamps boolean whether some of its shapes shine enough to light the rest

---@param path string
---@return ptlua.Model
local function read_mesh(path)
  -- An absolute path is not looked up again. A link to the file stays, as its neighbours are beside the link.
  local name, given = paths.name(path), require("ptlua.load.companion").read(path)
  local file = core.real_path(paths.folder(path) .. ".") .. "/" .. name
  local made, mesh = pcall(pt.mesh, { file = file, name = name, materials = given.lamps })
  if not made then
    local blames_lamp = given.lamps and cause(mesh):find "^unknown material"
    core.fail("pt.load: " .. (blames_lamp and given.path .. ": " or "") .. cause(mesh))
  end
  local has_lamps = given.lamps ~= nil
  for _, material in pairs(core.own_materials(mesh)) do
    local radiance = core.type(material) == "emissive" and material.radiance
    has_lamps = has_lamps or core.type(radiance) == "vec" and radiance:dot { 1, 1, 1 } >= 3
  end
  -- STL comes from CAD and printing, where Z is up.
  local is_stl = paths.extension(paths.uncompressed(path)) == "stl"
  return { root = mesh, has_lamps = has_lamps, up = is_stl and { 0, 0, 1 } or nil, camera = given.camera,
    aspect = given.aspect }
end

local imported_formats = { gltf = "gltf", glb = "gltf", fbx = "fbx", dae = "collada" }

---Whether the name is that of a file which pt.load reads.
---@param path string
---@return boolean
function loader.reads(path)
  local extension = paths.extension(path)
  return core.is_mesh_path(path) or extension == "test" or imported_formats[extension] ~= nil
end

---Reads a model, or a course's .test file, as a scene. A model is scene[1], and is framed and lit if need be.
---@param path string An OBJ, PLY, STL, glTF, GLB, FBX, Collada or .test file.
---@param size? { width: integer?, height: integer? } That of the picture to frame a model for.
---@return ptlua.scene scene
---@return ptlua.render_fields options For pt.render.
---@return { output: string?, encoding: string? }? saving How a course file wants its picture saved.
function loader.load(path, size)
  if type(path) ~= "string" then
    core.fail("pt.load: the path must be a string, got " .. core.describe(path))
  elseif size ~= nil and type(size) ~= "table" then
    core.fail("pt.load: the size must be a table of width and height, got " .. core.describe(size))
  end
  local found, problem = core.find_input(path)
  if not found then
    core.fail("pt.load: " .. problem)
  elseif not loader.reads(path) then
    core.fail(("pt.load: cannot read '%s': the name must end in .obj, .ply, .stl, .gltf, .glb, .fbx, .dae or .test")
      :format(path))
  elseif paths.extension(path) == "test" then
    return require("ptlua.load.course").read(found)
  end
  local format = imported_formats[paths.extension(path)]
  local model = format and require("ptlua.load.import").read(found, format) or read_mesh(found)
  return require("ptlua.load.stage").set(model, size or {})
end

return loader
