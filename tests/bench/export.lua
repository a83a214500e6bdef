-- Writes a scene script as JSON for the other renderers, with its groups unrolled; description.py reads it.
-- What they would not render alike is refused here, or found when the pictures are compared.
local json = require "dkjson"
local kind_of = require("ptlua.core").type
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

local materials, material_place = catalogue {
  diffuse = function(material)
    return { color = triple(material.color) }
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
    assert(not mesh.smooth and not mesh.normals, "the benchmark exports only flat meshes")
    if mesh.file then
      return { kind = "file", path = path_of(mesh.file) }
    end
    local vertices = {}
    for i, vertex in ipairs(mesh.vertices) do
      vertices[i] = triple(vertex)
    end
    return { vertices = vertices, faces = mesh.faces }
  end,
}

local placements = {}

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
      placements[#placements + 1] =
        { shape = shape_place(node), material = material_place(material), matrix = transform:elements() }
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
