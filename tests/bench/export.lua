-- Writes a scene script as JSON for the other renderers, with its groups unrolled; description.py reads it.
-- What they would not render alike is refused here, or found when the pictures are compared.
local json = require "dkjson"
local kind_of = require("ptlua.core").type
local mtl = require "ptlua.load.mtl"
local pt = require "ptlua"

local args = pt.params { scene = "", output = "" }
local scene, options = pt.include(args.scene)

---@param vector table|userdata a vector or a colour
---@return number[]
local function triple(vector)
  return { vector[1], vector[2], vector[3] }
end

---@param file string? as the script names it
---@return string?
local function path_of(file)
  return file and (file:find "^/" and file or (args.scene:match ".*/" or "") .. file)
end

---@param exporters table<string, function> by kind
---@param object userdata
---@return table
local function export(exporters, object)
  local kind = kind_of(object)
  local exported = assert(exporters[kind], "the benchmark cannot export pt." .. kind)(object)
  exported.kind = exported.kind or kind
  return exported
end

--- Makes a list, and a function that exports an object into it, once, and returns its place from 0.
---@param exporters table<string, function> by kind
---@return table[] list
---@return fun(object: userdata): integer place_of
local function catalogue(exporters)
  local list, places = {}, {}
  return list, function(object)
    if not places[object] then
      places[object] = #list
      list[#list + 1] = export(exporters, object)
    end
    return places[object]
  end
end

---@param texture userdata
---@return string path
local function texture_file(texture)
  local bare = texture.file and pt.texture { file = path_of(texture.file) }
  for _, name in ipairs { "vertex_colors", "tint", "scale", "offset", "wrap", "linear", "nearest" } do
    local same = bare and tostring(texture[name]) == tostring(bare[name])
    assert(same, "the benchmark exports only textures that are a file and nothing more")
  end
  return bare.file
end

local material_exporters
material_exporters = {
  diffuse = function(material)
    local color = material.color
    return kind_of(color) == "texture" and { texture = texture_file(color) } or { color = triple(color) }
  end,
  glossy = function(material)
    return { color = triple(material.color), roughness = material.roughness }
  end,
  mix = function(material)
    assert(#material.parts == 2, "the benchmark exports only mixes of two")
    local first, second = table.unpack(material.parts)
    local parts = { export(material_exporters, first[2]), export(material_exporters, second[2]) }
    return { parts = parts, second_share = second[1] / (first[1] + second[1]) }
  end,
  mirror = function(material)
    return { color = triple(material.color) }
  end,
  glass = function(material)
    assert(material.roughness == 0 and not material.thin, "the benchmark exports only clear, solid glass")
    return { color = triple(material.color), ior = material.ior }
  end,
  emissive = function(material)
    local plain = material.falloff == 0 and not material.two_sided and not material.surface
    assert(plain, "the benchmark exports only plain, one-sided lamps")
    return { color = triple(material.radiance) }
  end,
}
local materials, material_place = catalogue(material_exporters)

local shapes, shape_place = catalogue {
  sphere = function(sphere)
    return { center = triple(sphere.center), radius = sphere.radius }
  end,
  quad = function(quad)
    return { corner = triple(quad.corner), u = triple(quad.u), v = triple(quad.v) }
  end,
  box = function(box)
    return { min = triple(box.min), max = triple(box.max) }
  end,
  mesh = function(mesh)
    assert(not mesh.smooth and not mesh.normals, "the benchmark exports normals only from an OBJ")
    if mesh.file then
      return { kind = mesh.file:find "%.obj$" and "obj" or "ply", path = path_of(mesh.file) }
    end
    local vertices = {}
    for i, vertex in ipairs(mesh.vertices) do
      vertices[i] = triple(vertex)
    end
    return { vertices = vertices, faces = mesh.faces }
  end,
}

--- What ptlua makes of each name after `usemtl`, for a mesh from an OBJ.
---@param mesh userdata
---@return string[] names, userdata[] materials
local function named_materials(mesh)
  local path, listed = path_of(mesh.file), { mtllib = {}, usemtl = {} }
  local seen = {}
  for line in io.lines(path) do
    local keyword, name = line:match "^(%a+)%s+(.*%S)"
    if listed[keyword] and not seen[keyword .. name] then
      seen[keyword .. name] = true
      table.insert(listed[keyword], name)
    end
  end
  assert(#listed.usemtl > 0, "the benchmark exports only an OBJ that names its materials")
  local own, chosen = mtl.for_mesh(path, listed.mtllib, listed.usemtl, false), {}
  for i, name in ipairs(listed.usemtl) do
    chosen[i] = (mesh.materials or {})[name] or mesh.material or own[i] or false
  end
  return listed.usemtl, chosen
end

local placements = {}

---@param shape userdata
---@param to_world userdata
---@param material userdata for the faces that have no other
local function place_shape(shape, to_world, material)
  local place, matrix = shape_place(shape), to_world:elements()
  local names, chosen = { "" }, {}
  if shapes[place + 1].kind == "obj" then
    names, chosen = named_materials(shape)
  end
  for i, name in ipairs(names) do
    placements[#placements + 1] =
      { shape = place, faces = name, material = material_place(chosen[i] or material), matrix = matrix }
  end
end

---@param group userdata a group, or the scene
---@param to_world userdata its transform
---@param inherited userdata the material of children that have none
local function place_children(group, to_world, inherited)
  for i = 1, #group do
    local node = group[i]
    local transform, material = to_world * node.transform, node.material or inherited
    if kind_of(node) == "group" then
      place_children(node, transform, material)
    else
      place_shape(node, transform, material)
    end
  end
end

place_children(scene, pt.scale(1), pt.diffuse {})

local camera, sky = scene.camera, scene.environment
assert(camera.aperture == 0 and not camera.ortho_height, "the benchmark exports only pinhole cameras")

local output <close> = assert(io.open(args.output, "w"))
assert(output:write(json.encode {
  max_depth = options.max_depth,
  camera = { matrix = camera.transform:elements(), fov = camera.fov },
  environment = sky and {
    path = assert(path_of(sky.file), "the benchmark exports only environments from a file"),
    scale = sky.scale,
    matrix = pt.rotate { axis = { 0, 1, 0 }, angle = sky.rotation }:elements(),
  },
  materials = materials,
  shapes = shapes,
  placements = placements,
}))
