-- Three balls lit only by what is around them: the sun and sky, your panorama, or your folder of cube faces.
--   ptlua environment.lua elevation=8      ptlua environment.lua file=park.hdr rotation=90
local pt = require "ptlua"
local args = pt.params { file = "", cube = "", elevation = 30, rotation = 0, scale = 1.0 }

local environment = args.file ~= "" and pt.environment { file = args.file }
  or args.cube ~= "" and pt.environment { cube = args.cube }
  or pt.sky { elevation = args.elevation, azimuth = 115, sun_size = 8, ground = { 0.12, 0.2, 0.05 }, color = 1.8 }
environment.rotation, environment.scale = args.rotation, args.scale

local tiles = pt.texture { checker = { { 0.55, 0.5, 0.45 }, { 0.3, 0.27, 0.25 } }, scale = { 5, 4 } }

return pt.scene {
  camera = pt.camera { eye = { 0, 1.3, 6.5 }, target = { 0, 1.4, 0 }, fov = 42 },
  environment = environment,
  pt.quad { corner = { -5, 0, -3 }, u = { 10, 0, 0 }, v = { 0, 0, 8 }, material = pt.diffuse { color = tiles } },
  pt.sphere { center = { -2.3, 1, 0 }, material = pt.principled { color = { 0.7, 0.1, 0.05 }, roughness = 0.15 } },
  pt.sphere { center = { 0, 1, 0 }, material = pt.mirror { color = 0.9 } },
  pt.sphere { center = { 2.3, 1, 0 }, material = pt.glass {} },
}, { width = 640, height = 360, spp = 256 }
