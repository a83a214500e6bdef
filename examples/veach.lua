-- Veach's test of multiple importance sampling: four glossy plates reflect four lamps of equal power.
-- Sampling the lights fails on sharp plates under large lamps, sampling the material fails on rough plates
-- under small ones, and MIS takes the better of the two everywhere.
local pt = require "ptlua"
local args = pt.params { width = 384, spp = 16, repeats = 8, reference_spp = 2048, folder = "veach" }

local eye, lamps = pt.vec(0, 2, 15), pt.vec(0, 2.4, -0.5)
local backdrop = pt.diffuse { color = 0.4 }
local scene = pt.scene {
  camera = pt.camera { eye = eye, target = { 0, -0.35, 2.5 }, fov = 35 },
  pt.quad { corner = { -20, -4.2, -3 }, u = { 0, 0, 20 }, v = { 40, 0, 0 }, material = backdrop },
  pt.quad { corner = { -20, -4.2, -3 }, u = { 40, 0, 0 }, v = { 0, 20, 0 }, material = backdrop },
}

local tints = { { 1, 0.35, 0.3 }, { 1, 0.85, 0.3 }, { 0.35, 1, 0.45 }, { 0.35, 0.55, 1 } }
for i, radius in ipairs { 0.03, 0.1, 0.3, 0.9 } do
  local material = pt.emissive { radiance = pt.vec(tints[i]) * (2 / radius ^ 2) }
  scene:add(pt.sphere { center = lamps + pt.vec(2.5 * i - 6.25, 0, 0), radius = radius, material = material })
end

-- Each plate is tilted so that it mirrors the row of lamps into the eye.
for i, roughness in ipairs { 0.05, 0.11, 0.2, 0.32 } do
  local center = pt.vec(0, -0.75 - 0.72 * i + 0.04 * i * i, 1.15 * i)
  local normal = ((eye - center):normalized() + (lamps - center):normalized()):normalized()
  local along, across = pt.vec(8, 0, 0), normal:cross { 1, 0, 0 } * 1.05
  local material = pt.glossy { color = 0.5, roughness = roughness }
  scene:add(pt.quad { corner = center - (along + across) / 2, u = along, v = across, material = material })
end

local results = pt.sweep {
  scene = scene,
  options = { width = args.width, height = args.width * 3 // 4, spp = args.spp, max_depth = 1 },
  vary = { strategy = { "light", "bsdf", "mis" } },
  repeats = args.repeats,
  reference = { spp = args.reference_spp },
  cache = args.folder .. "/cache",
}
print(results)
results:report(args.folder .. "/report.html", {
  title = "Multiple importance sampling",
  plots = { { y = "relmse", log = "y", file = args.folder .. "/error.svg" }, { y = "seconds" }, { y = "efficiency" } },
})

pt.contact_sheet({
  images = { results:image(1), results:image(2), results:image(3), results:reference() },
  labels = { "sampling the lights", "sampling the material", "both, by MIS", "reference" },
  columns = 2,
}):save(args.folder .. "/sheet.png")
print("See report.html and sheet.png in " .. args.folder)
