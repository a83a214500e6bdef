-- Russian roulette: what does the probability λ of ending a path cost, and what does it save?
-- Every λ gives the right picture on average. Cutting paths off at a fixed depth does not.
local pt = require "ptlua"
local args = pt.params { size = 128, spp = 128, repeats = 8, reference_spp = 4096, folder = "roulette" }

local cells = {
  { label = "throughput roulette", roulette = "throughput" },
  { label = "adaptive roulette", roulette = "adaptive" },
  { label = "cut off at depth 3", roulette = "off", max_depth = 3 },
}
for _, lambda in ipairs { 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7 } do
  table.insert(cells, { label = "fixed roulette", lambda = lambda })
end

local results = pt.sweep {
  scene = pt.include "room.lua",
  options = { width = args.size, height = args.size, spp = args.spp },
  cells = cells,
  repeats = args.repeats,
  reference = { spp = args.reference_spp },
  cache = args.folder .. "/cache",
}
print(results)
print("The most efficient λ is " .. results:where({ label = "fixed roulette" }):best("efficiency").lambda)

-- The three cells without a λ become level lines.
local plots = {}
for i, figure in ipairs { "relmse", "seconds", "efficiency", "bias" } do
  plots[i] = { x = "lambda", y = figure, series = "label", log = figure == "relmse" and "y" or nil }
  plots[i].file = args.folder .. "/" .. figure .. ".svg"
end
results:save(args.folder .. "/results.csv")
results:report(args.folder .. "/report.html", { title = "Russian roulette", plots = plots })
print("See " .. args.folder .. "/report.html")
