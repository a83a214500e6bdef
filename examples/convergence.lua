-- How fast does the error fall with the number of samples? Independent samples give a slope of -1 on log axes.
-- A better estimator lowers the line, and better-spread samples make it steeper.
local pt = require "ptlua"
local args = pt.params {
  size = 128,
  spp = { 1, 4, 16, 64, 256 },
  sheet_spp = { 1, 10, 1000 },
  max_depth = math.huge, -- try 1: direct light alone
  repeats = 4,
  reference_spp = 4096,
  folder = "convergence",
}
local scene = pt.include "room.lua"

-- Each differs in one way from the first. In a matte room, light sampling alone is as good as MIS: see veach.lua.
local methods = {
  { label = "Sobol, cosine, MIS" },
  { label = "independent sampler", sampler = "independent" },
  { label = "uniform hemisphere", hemisphere = "uniform" },
  { label = "light sampling only", strategy = "light" },
  { label = "BSDF sampling only", strategy = "bsdf" },
}

local results = pt.sweep {
  scene = scene,
  options = { width = args.size, height = args.size, max_depth = args.max_depth },
  cells = methods,
  vary = { spp = args.spp },
  repeats = args.repeats,
  reference = { spp = args.reference_spp },
  cache = args.folder .. "/cache",
}
for _, method in ipairs(methods) do
  print(("%-20s slope %.2f"):format(method.label, results:where(method):slope("spp", "relmse")))
end
results:report(args.folder .. "/report.html", {
  title = "Convergence",
  plots = {
    { x = "spp", y = "relmse", series = "label", log = "xy", file = args.folder .. "/error.svg" },
    { x = "seconds", y = "relmse", series = "label", log = "xy" },
  },
})

local sheet = { images = {}, labels = {}, columns = #methods }
for _, spp in ipairs(args.sheet_spp) do
  for _, method in ipairs(methods) do
    local options = { width = args.size, height = args.size, max_depth = args.max_depth, spp = spp }
    options.sampler, options.hemisphere, options.strategy = method.sampler, method.hemisphere, method.strategy
    table.insert(sheet.images, (pt.render(scene, options)))
    table.insert(sheet.labels, method.label .. "\n" .. spp .. " spp")
  end
end
pt.contact_sheet(sheet):save(args.folder .. "/sheet.png")
print("See report.html and sheet.png in " .. args.folder)
