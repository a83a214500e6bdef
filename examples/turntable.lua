-- A turntable: a knotted rope of gold, or model=path for a mesh of your own.
-- video=turn.mp4, .webm or .gif needs ffmpeg. A second run renders only the frames that changed.
local pt = require "ptlua"
local args = pt.params {
  model = "", width = 320, height = 320, spp = 24, frames = 48, fps = 16,
  output = "turntable/%03d.png", video = "turntable.apng",
}

---Three twisted strands along a trefoil knot.
---@return ptlua.mesh
local function knot()
  local rings, sides, vertices, faces = 720, 48, {}, {}
  local function path(a)
    return pt.vec(math.sin(a) + 2 * math.sin(2 * a), 2 * math.cos(2 * a) - math.cos(a), -1.3 * math.sin(3 * a))
  end
  for i = 0, rings - 1 do
    local a = 2 * math.pi * i / rings
    local ahead = (path(a + 1e-4) - path(a)):normalized()
    local across = ahead:cross({ 0, 0, 1 }):normalized()
    for j = 0, sides - 1 do
      local b = 2 * math.pi * j / sides
      local radius = 0.5 + 0.1 * math.cos(3 * b + 18 * a)
      table.insert(vertices, path(a) + radius * (math.cos(b) * across + math.sin(b) * ahead:cross(across)))
      local ring, next_ring, next_j = i * sides + 1, (i + 1) % rings * sides + 1, (j + 1) % sides
      table.insert(faces, { ring + j, ring + next_j, next_ring + next_j, next_ring + j })
    end
  end
  local gold = pt.glossy { color = { 0.95, 0.62, 0.25 }, roughness = 0.35 }
  return pt.mesh { vertices = vertices, faces = faces, smooth = true, material = gold }
end

---The model that the file holds, with +Y up.
---@param path string
---@return ptlua.group
local function load_model(path)
  local loaded = pt.load(path)
  local is_z_up = loaded.camera.up == pt.vec(0, 0, 1)
  return pt.group { loaded[1], transform = pt.rotate { axis = { 1, 0, 0 }, angle = is_z_up and -90 or 0 } }
end

-- Whatever its size and place, the model is made one unit across and stood on the origin.
local model = args.model == "" and knot() or load_model(args.model)
local lower, upper = model:bounds()
local foot = pt.vec((lower.x + upper.x) / 2, lower.y, (lower.z + upper.z) / 2)
local subject = pt.group { model, transform = pt.scale(1 / (upper - lower):length()) * pt.translate(foot * -1) }

---A square lamp that faces the subject.
---@param position number[]
---@param radiance number[]
---@return ptlua.quad
local function softbox(position, radiance)
  return pt.quad {
    corner = { -1, -1, 0 }, u = { 0, 2, 0 }, v = { 2, 0, 0 },
    material = pt.emissive { radiance = radiance },
    transform = pt.look_at { eye = position, target = { 0, 0.3, 0 } },
  }
end

-- The scene has no camera, so the turntable frames the node that it spins.
local scene = pt.scene {
  environment = pt.environment { color = { 0.42, 0.41, 0.42 } },
  subject,
  pt.quad {
    corner = { -100, 0, -100 }, u = { 0, 0, 200 }, v = { 200, 0, 0 },
    material = pt.diffuse { color = { 0.06, 0.09, 0.15 } },
  },
  softbox({ -1.5, 2.5, 2 }, { 4, 3.8, 3.5 }),
  softbox({ 2.5, 2, -1.5 }, { 2, 2.1, 2.4 }),
}

pt.turntable {
  scene = scene,
  node = subject,
  options = { width = args.width, height = args.height, spp = args.spp, max_depth = 5, clamp = 3, tonemap = "aces" },
  frames = args.frames,
  fps = args.fps,
  output = args.output,
  video = args.video,
}
