-- Glass against the light: clear, frosted and coloured, with its tinted shadows and caustics.
--   ptlua glass.lua ior=2.4
local pt = require "ptlua"
local args = pt.params { size = 360, spp = 256, ior = 1.5 }

local scene = pt.scene {
  camera = pt.camera { eye = { 0, 4.4, 9 }, target = { 0, 0.6, 0.35 }, fov = 29 },
  environment = pt.environment { color = { 0.16, 0.18, 0.22 } },
  pt.quad {
    corner = { -40, 0, -40 }, u = { 0, 0, 80 }, v = { 80, 0, 0 },
    transform = pt.rotate { axis = { 0, 1, 0 }, angle = 35 },
    material = pt.diffuse { color = pt.texture { checker = { 0.7, 0.55 }, scale = 70 } },
  },
  -- Light that passes through glass is found only by hitting the lamp, so a large one keeps the noise down.
  pt.quad {
    corner = { -2.5, -2.5, 0 }, u = { 0, 5, 0 }, v = { 5, 0, 0 }, material = pt.emissive { radiance = { 9, 8.2, 7 } },
    transform = pt.look_at { eye = { -4.5, 6, -4.5 }, target = { 0, 0, 0 } },
  },
}

-- Absorption is by the distance inside, so thick parts are deeper in colour than thin ones.
for _, ball in ipairs {
  { x = -0.75, z = -0.6, radius = 1 },
  { x = 0.35, z = 1.35, radius = 0.58, absorption = { 0.02, 0.6, 2.8 } },
  { x = -1.3, z = 1.5, radius = 0.45, absorption = { 1.8, 0.5, 0.05 }, roughness = 0.3 },
  { x = 1.45, z = 1.9, radius = 0.26, absorption = { 0.1, 5, 3.5 } },
} do
  local glass = pt.glass { ior = args.ior, absorption = ball.absorption, roughness = ball.roughness }
  scene:add(pt.sphere { center = { ball.x, ball.radius, ball.z }, radius = ball.radius, material = glass })
end
scene:add(pt.box {
  min = { -0.55, 0.001, -0.2 }, max = { 0.55, 1.9, 0.2 },
  material = pt.glass { ior = args.ior, absorption = { 1.8, 0.2, 0.6 } },
  transform = pt.translate { 1.2, 0, -0.9 } * pt.rotate { axis = { 0, 1, 0 }, angle = 30 },
})

return scene, { width = args.size, height = args.size, spp = args.spp, exposure = -0.3, tonemap = "aces" }
