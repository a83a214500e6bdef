-- A chart of the materials, each on the same ball in the same light.
--   ptlua materials.lua size=256 spp=512
local pt = require "ptlua"
local args = pt.params { size = 160, spp = 128, output = "materials.png" }

local orange, gold, blue = { 0.8, 0.25, 0.05 }, { 1, 0.77, 0.34 }, { 0.05, 0.2, 0.7 }

local function checker(a, b)
  return pt.texture { checker = { a, b }, scale = { 6, 3 } }
end

-- A normal map of one round dent, tiled.
local dent = pt.image { 32, 32 }
for y = 0, 31 do
  for x = 0, 31 do
    local u, v = (x - 15.5) / 14, (15.5 - y) / 14
    local normal = u * u + v * v < 1 and pt.vec(-u, -v, 2):normalized() or pt.vec(0, 0, 1)
    dent:set(x, y, (normal + 1) / 2)
  end
end

local chart = {
  { "diffuse", pt.diffuse { color = orange } },
  { "mirror", pt.mirror { color = 0.9 } },
  { "glossy", pt.glossy { color = gold, roughness = 0.2 } },
  { "rough glossy", pt.glossy { color = gold, roughness = 0.5 } },
  { "glass", pt.glass {} },
  { "rough glass", pt.glass { roughness = 0.3 } },
  { "absorption", pt.glass { absorption = { 1, 0.15, 0.6 } } },
  { "thin glass", pt.glass { thin = true, color = { 0.8, 0.9, 1 } } },
  { "principled", pt.principled { color = blue, roughness = 0.15 } },
  { "metallic", pt.principled { color = blue, roughness = 0.3, metallic = 1 } },
  { "mix", pt.mix { { 3, pt.diffuse { color = orange } }, { 1, pt.mirror {} } } },
  { "emissive", pt.emissive { radiance = { 2, 0.8, 0.25 } } },
  { "texture", pt.diffuse { color = checker(0.8, blue) } },
  { "roughness map", pt.glossy { color = 0.9, roughness = checker(0.05, 0.5) } },
  { "normal map", pt.glossy { color = gold, normal_map = pt.texture { image = dent, scale = { 16, 8 } } } },
  { "opacity", pt.principled { color = orange, opacity = checker(0, 1) } },
}

local ball = pt.sphere { center = { 0, 1, 0 } }
local floor = pt.diffuse { color = pt.texture { checker = { 0.5, 0.25 }, scale = 40 } }
local scene = pt.scene {
  camera = pt.camera { eye = { 0, 3, 5 }, target = { 0, 0.9, 0 }, fov = 28 },
  environment = pt.sky { elevation = 50, azimuth = 235, sun_size = 35, width = 256 },
  pt.quad { corner = { -30, 0, -30 }, u = { 0, 0, 60 }, v = { 60, 0, 0 }, material = floor },
  ball,
}

local images, labels = {}, {}
for i, entry in ipairs(chart) do
  labels[i], ball.material = entry[1], entry[2]
  images[i] = pt.render(scene, { width = args.size, height = args.size, spp = args.spp })
end
pt.contact_sheet({ images = images, labels = labels, columns = 4 }):save(args.output)
print("wrote " .. args.output)
