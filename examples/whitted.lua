-- One scene, by Whitted's ray tracing and by path tracing.
-- Both follow mirrors and glass; only the second finds the light that comes off other surfaces, which fills the
-- shadows, colours the ceiling and gathers under the glass.
--   ptlua whitted.lua spp=1024
local pt = require "ptlua"
local args = pt.params { size = 320, spp = 256, output = "whitted.png" }

local scene = pt.include "room.lua"
scene:remove(scene[#scene]) -- its two blocks
scene:remove(scene[#scene])
scene:add(
  pt.sphere { center = { -0.45, -0.6, -0.35 }, radius = 0.4, material = pt.mirror { color = 0.9 } },
  pt.sphere { center = { 0.45, -0.6, 0.3 }, radius = 0.4, material = pt.glass {} }
)

local images, labels = {}, {}
for i, options in ipairs {
  { integrator = "whitted", spp = 16, filter = "box" }, -- the lamp has an area, so its shadows take a few samples
  { integrator = "path", spp = args.spp },
} do
  options.width, options.height = args.size, args.size
  local image, stats = pt.render(scene, options)
  images[i], labels[i] = image, ("%s: %d spp, %.2f s"):format(options.integrator, stats.spp, stats.seconds)
end
pt.contact_sheet({ images = images, labels = labels }):save(args.output)
print("wrote " .. args.output)
