-- The mesh file that is the argument, of about unit radius, under a white sky.
local pt = require "ptlua"

return pt.scene {
  camera = pt.camera { eye = { 0, 0, 4 } },
  environment = pt.environment { color = 1 },
  pt.mesh { file = ..., smooth = false },
}, { max_depth = 4 }
