-- A textured hall of 31,407 faces, lit mostly from round corners: many materials, glass, and indirect light.
local pt = require "ptlua"

local function lamp(radiance)
  return pt.emissive { radiance = radiance }
end

return pt.scene {
  camera = pt.camera { eye = { 6.91182, 1.65163, 2.55414 }, target = { 2.32802, 1.65163, 0.33640 }, fov = 42.9957 },
  pt.mesh {
    file = "../data/interior/staircase/staircase.obj",
    materials = {
      ceilingLight = lamp(0.5),
      starisLight = lamp(0.5),
      leftTopLight = lamp(0.3),
      leftLight = lamp { 2.74200, 2.15476, 0.92377 },
      backLight = lamp { 1.59500, 1.25076, 0.54977 },
      bottomLight = lamp(1.3),
    },
  },
}, { width = 640, height = 360, max_depth = 16 }
