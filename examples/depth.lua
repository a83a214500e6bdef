-- Light by the number of times that it has scattered: what is lost when paths are cut off at `max_depth`?
local pt = require "ptlua"
local args = pt.params { size = 160, spp = 128, repeats = 4, reference_spp = 2048, folder = "depth" }
local scene = pt.include "room.lua"

local results = pt.sweep {
  scene = scene,
  options = { width = args.size, height = args.size, spp = args.spp },
  vary = { max_depth = { 0, 1, 2, 3, 4, 5, 6, 8, math.huge } },
  repeats = args.repeats,
  reference = { spp = args.reference_spp },
  cache = args.folder .. "/cache",
}
print(results)
results:report(args.folder .. "/report.html", {
  title = "Cutting paths off",
  plots = {
    { y = "mean", y_label = "mean brightness", file = args.folder .. "/brightness.svg" },
    { y = { "bias2", "variance" }, log = "y", y_label = "squared error", file = args.folder .. "/bias.svg" },
    { y = "seconds" },
  },
})

local function light(min_depth, max_depth)
  local options = { width = args.size, height = args.size, spp = 2 * args.spp }
  options.min_depth, options.max_depth = min_depth, max_depth
  options.roulette_start = 8 -- or few paths would reach the deeper bounces
  return (pt.render(scene, options))
end

-- Images of separate depths add up to the whole.
local direct, indirect = light(0, 1), light(2, math.huge)
pt.contact_sheet({
  images = { direct, indirect, direct + indirect, light(0, math.huge) },
  labels = { "direct", "+ indirect", "= their sum", "the whole, in one render" },
  columns = 4,
}):save(args.folder .. "/sum.png")

-- Each bounce is fainter than the last, so the later ones are shown brighter than they are.
local bounces = { images = {}, labels = {}, columns = 4 }
for depth = 0, 7 do
  local gain = 1 << math.max(0, depth - 1)
  table.insert(bounces.images, light(depth, depth) * gain)
  table.insert(bounces.labels, "depth " .. depth .. (gain > 1 and "\n" .. gain .. " times as bright" or ""))
end
pt.contact_sheet(bounces):save(args.folder .. "/bounces.png")
print("See report.html, sum.png and bounces.png in " .. args.folder)
