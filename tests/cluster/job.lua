-- One job of each kind, for tests/cluster/run.sh.
local pt = require "ptlua"
local scene = pt.include "cornell.lua"

local image, stats = pt.render(scene, { width = 24, height = 24, spp = 48, checkpoint = "still.checkpoint" })
image:save "out/still.pfm"
print("traced " .. stats.samples // (24 * 24) .. " spp")

pt.animate { frames = 6, video = "out/dolly.apng", frame = function(t)
  scene.camera.fov = 40 - 20 * t
  return scene, { width = 16, height = 16, spp = 4 }
end }

local results = pt.sweep { scene = scene, options = { width = 8, height = 8, spp = 4 }, repeats = 2,
  vary = { lambda = { 0.2, 0.5 } }, reference = { spp = 256 }, cache = "cache" }
local first, second = results.rows[1], results.rows[2]
assert(io.open("out/cells.txt", "w")):write(("%a %a\n"):format(first.relmse, second.relmse)):close()
