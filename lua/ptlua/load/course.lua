-- Reads the scene files of the CSE 167 and CS 184 courses. docs/formats.md lists their commands.

local arguments = require "ptlua.arguments"
local core = require "ptlua.core"
local pt = require "ptlua"

local course = {}

local LARGEST = 3e38 -- about that of a float

---A numbered list of points, and the run of triangles on them that will become one mesh.
---@class ptlua.CourseVertices
---@field points number[] three numbers each
---@field normals? number[]
---@field corners number[] three for each triangle, counted from 0

---@class ptlua.CourseState
---@field scene ptlua.scene
---@field options table<string, any>
---@field output? string
---@field transform ptlua.transform
---@field stack ptlua.transform[]
---@field surface table<string, any> the fields of the material
---@field material? ptlua.material made of them, until one changes
---@field attenuation number[]
---@field flat ptlua.CourseVertices
---@field smooth ptlua.CourseVertices

---@param message string
---@param ... any
local function refuse(message, ...)
  error(message:format(...), 0)
end

---@param word string
---@return number
local function read_number(word)
  local number = tonumber(word) or tonumber((word:gsub(",", ".")))
  if not (number and number <= LARGEST and number >= -LARGEST) then
    refuse("expected a number, got %s", core.describe(word))
  end
  return number
end

---@param state ptlua.CourseState
---@return ptlua.material
local function current_material(state)
  state.material = state.material or pt.phong(state.surface)
  return state.material
end

---@param transform ptlua.transform
---@return boolean
local function flattens(transform)
  return not pcall(transform.inverse, transform)
end

---Makes meshes of the triangles so far. Comes before any change to the material or the transform.
---@param state ptlua.CourseState
local function finish_runs(state)
  for _, list in ipairs { state.flat, state.smooth } do
    if #list.corners > 0 then
      local mesh = { material = current_material(state) }
      mesh.vertices, mesh.faces = core.pack_triangles(list.points, list.corners)
      if flattens(state.transform) then
        mesh.vertices = mesh.vertices:gsub(("."):rep(12), function(packed)
          local x, y, z = string.unpack("fff", packed)
          return string.pack("fff", table.unpack(state.transform:point { x, y, z }))
        end)
      else
        mesh.transform, mesh.normals = state.transform, list.normals and core.pack_triangles(list.normals, list.corners)
      end
      state.scene:add(pt.mesh(mesh))
      list.corners = {}
    end
  end
end

---@param list number[]
---@param a number
---@param b number
---@param c number
local function append(list, a, b, c)
  table.move({ a, b, c }, 1, 3, #list + 1, list)
end

---@param list ptlua.CourseVertices
---@param ... number
local function add_triangle(list, ...)
  local count = #list.points // 3
  for _, index in ipairs { ... } do
    if index < 0 or index >= count or index % 1 ~= 0 then
      refuse("there is no vertex %s: %d are defined so far, counted from 0", core.describe(index), count)
    end
  end
  append(list.corners, ...)
end

---@param state ptlua.CourseState
---@param transform ptlua.transform
local function set_transform(state, transform)
  finish_runs(state)
  state.transform = transform
end

---@param ... number
local function check_not_negative(...)
  if math.min(...) < 0 then
    refuse("cannot be negative, got %s", core.describe(math.min(...)))
  end
end

---Each command's count of numbers, and what it does with them.
---@type table<string, { [1]: integer, [2]: fun(state: ptlua.CourseState, ...: number) }>
local commands = {
  maxverts = { 1, function() end },
  maxvertnorms = { 1, function() end },
  size = { 2, function(state, width, height)
    local checked = core.resolve_options { width = width, height = height }
    state.options.width, state.options.height = checked.width, checked.height
  end },
  maxdepth = { 1, function(state, depth)
    state.options.max_depth = core.resolve_options({ max_depth = depth }).max_depth
  end },
  camera = { 10, function(state, x, y, z, to_x, to_y, to_z, up_x, up_y, up_z, fov)
    local target, up = { to_x, to_y, to_z }, { up_x, up_y, up_z }
    state.scene.camera = pt.camera { eye = { x, y, z }, target = target, up = up, fov = fov }
  end },

  sphere = { 4, function(state, x, y, z, radius)
    if radius ~= 0 and not flattens(state.transform) then
      local sphere = pt.sphere { center = { x, y, z }, radius = math.abs(radius), transform = state.transform }
      sphere.material = current_material(state)
      state.scene:add(sphere)
    end
  end },
  vertex = { 3, function(state, ...) append(state.flat.points, ...) end },
  vertexnormal = { 6, function(state, x, y, z, ...)
    append(state.smooth.points, x, y, z)
    append(state.smooth.normals, ...)
  end },
  tri = { 3, function(state, a, b, c) add_triangle(state.flat, a, b, c) end },
  trinormal = { 3, function(state, a, b, c) add_triangle(state.smooth, a, b, c) end },

  translate = { 3, function(state, ...) set_transform(state, state.transform * pt.translate { ... }) end },
  scale = { 3, function(state, ...) set_transform(state, state.transform * pt.scale { ... }) end },
  rotate = { 4, function(state, x, y, z, angle)
    set_transform(state, state.transform * pt.rotate { axis = { x, y, z }, angle = angle })
  end },
  pushtransform = { 0, function(state) table.insert(state.stack, state.transform) end },
  poptransform = { 0, function(state)
    if #state.stack > 0 then -- the course's own reader lets one pop too many pass
      set_transform(state, table.remove(state.stack))
    end
  end },

  directional = { 6, function(state, x, y, z, ...)
    state.scene:add(pt.directional_light { direction = state.transform:vector { -x, -y, -z }, irradiance = { ... } })
  end },
  point = { 6, function(state, x, y, z, ...)
    local position = state.transform:point { x, y, z }
    state.scene:add(pt.point_light { position = position, intensity = { ... }, attenuation = state.attenuation })
  end },
  attenuation = { 3, function(state, ...)
    state.attenuation = pt.point_light({ attenuation = { ... } }).attenuation
  end },
}

for name, count in pairs { ambient = 3, diffuse = 3, specular = 3, emission = 3, shininess = 1 } do
  commands[name] = { count, function(state, ...)
    check_not_negative(...)
    finish_runs(state)
    state.surface[name], state.material = count == 1 and ... or { ... }, nil
  end }
end

---@param state ptlua.CourseState
---@param line string
local function run_line(state, line)
  local word, rest = line:match "^%s*([^%s#]*)%s*(.*)"
  local name, numbers = word:lower(), {}
  if name == "output" then
    state.output = rest:gsub("%s#.*", ""):match "^.*%S" or refuse "needs a file's name"
  elseif commands[name] then
    for text in rest:match("[^#]*"):gmatch "%S+" do
      numbers[#numbers + 1] = read_number(text)
    end
    if #numbers ~= commands[name][1] then
      refuse("takes %d numbers, got %d", commands[name][1], #numbers)
    end
    commands[name][2](state, table.unpack(numbers))
  elseif name ~= "" then
    refuse("%s", arguments.unknown("command", word:sub(1, 40), arguments.merge(commands, { output = true })))
  end
end

---@param state ptlua.CourseState
---@param text string
---@param place { line: integer, word: string } follows the reading, for errors
local function run_lines(state, text, place)
  local at, flat = 1, state.flat
  while at <= #text do
    local vertices, triangles, line
    at, vertices = core.read_rows(text, at, "vertex", flat.points)
    at, triangles = core.read_rows(text, at, "tri", flat.corners, #flat.points // 3)
    line, at = text:match("^([^\n]*)\n?()", at)
    place.line, place.word = place.line + vertices + triangles + 1, line:match "%a+" or ""
    run_line(state, line)
  end
  finish_runs(state)
end

---Whether writing there stays in the working directory, through any symbolic links.
---@param path string
---@return boolean
local function stays_inside(path)
  if path:find "^/" or path:find "\0" or ("/" .. path .. "/"):find "/%.%./" then
    return false
  end
  local home = core.real_path "."
  local folder = home
  for part in path:gmatch "[^/]+" do
    local real = folder and core.real_path(folder .. "/" .. part)
    if not real then
      for _, name in ipairs(folder and core.list_folder(folder) or {}) do
        if name == part then
          return false -- a link that leads nowhere yet
        end
      end
      return true
    elseif (real .. "/"):find((home:gsub("/$", "")) .. "/", 1, true) ~= 1 then
      return false
    end
    folder = real
  end
  return true
end

---@param path string the course file's
---@param output? string
---@return string?
local function safe_output(path, output)
  if output then
    output = output:gsub("\\", "/")
    output = not output:find "\0" and not core.is_image_path(output) and output .. ".png" or output
    if stays_inside(output) then
      return output
    end
    core.warn(("%s: ignoring the output %s, outside the working directory"):format(path, core.describe(output)))
  end
end

---@param path string
---@return ptlua.scene scene
---@return table<string, any> options
---@return { output: string?, encoding: string } saving
function course.read(path)
  local text, problem = core.read_text(path)
  if not text then
    core.fail("pt.load: " .. problem)
  end
  local state = {
    scene = pt.scene {}, options = { integrator = "whitted", max_depth = 5 }, transform = pt.scale(1), stack = {},
    surface = { ambient = 0.2, diffuse = 0 }, attenuation = { 1, 0, 0 },
    flat = { points = {}, corners = {} }, smooth = { points = {}, normals = {}, corners = {} },
  }
  local place = { line = 0, word = "" }
  local done, cause = pcall(run_lines, state, text, place)
  if not done then
    local command = cause:find "^unknown command" and "" or place.word .. ": "
    cause = arguments.cause(cause):gsub("^field ", "")
    core.fail(("pt.load: cannot read '%s': line %d: %s%s"):format(path, place.line, command, cause))
  elseif not (state.options.width and state.scene.camera) then
    local missing = state.options.width and "camera" or "size"
    core.fail(("pt.load: cannot read '%s': it has no '%s' line"):format(path, missing))
  end
  return state.scene, state.options, { output = safe_output(path, state.output), encoding = "linear" }
end

return course
