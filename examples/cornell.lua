-- The Cornell box with a mirror and a glass ball: colour bleeding, soft shadows and a caustic.
--   ptlua cornell.lua spp=64 lambda=0.5 output=quick.png
local pt = require "ptlua"
local args = pt.params { size = 360, spp = 256, lambda = 0.2, max_depth = math.huge, output = "cornell.png" }

local white = pt.diffuse { color = 0.73 }
local red = pt.diffuse { color = { 0.63, 0.065, 0.05 } }
local green = pt.diffuse { color = { 0.14, 0.45, 0.091 } }
local x, y, z = pt.vec(2, 0, 0), pt.vec(0, 2, 0), pt.vec(0, 0, 2)

local scene = pt.scene {
  camera = pt.camera { eye = { 0, 1, 4 }, target = { 0, 1, 0 }, fov = 36.8 },
  pt.quad { corner = { -1, 0, -1 }, u = z, v = x, material = white }, -- floor
  pt.quad { corner = { -1, 2, -1 }, u = x, v = z, material = white }, -- ceiling
  pt.quad { corner = { -1, 0, -1 }, u = x, v = y, material = white }, -- back
  pt.quad { corner = { -1, 0, -1 }, u = y, v = z, material = red },
  pt.quad { corner = { 1, 0, -1 }, u = z, v = y, material = green },
  pt.quad {
    corner = { -0.6, 1.999, -0.5 }, u = { 1.2, 0, 0 }, v = { 0, 0, 1.1 },
    material = pt.emissive { radiance = { 4.2, 3.8, 3.1 } },
  },
  pt.box {
    min = { -0.28, 0, -0.28 }, max = { 0.28, 0.55, 0.28 }, material = white,
    transform = pt.translate { -0.42, 0, -0.35 } * pt.rotate { axis = { 0, 1, 0 }, angle = 20 },
  },
  pt.sphere { center = { -0.42, 0.83, -0.35 }, radius = 0.28, material = pt.mirror { color = 0.9 } },
  pt.sphere { center = { 0.42, 0.36, 0.3 }, radius = 0.36, material = pt.glass { ior = 1.5 } },
}

return scene, {
  width = args.size, height = args.size, spp = args.spp, max_depth = args.max_depth, output = args.output,
  lambda = args.lambda, roulette_start = 4, -- After four bounces, each further one ends the path with chance λ.
}
