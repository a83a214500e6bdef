-- What bidirectional tracing, the adaptive roulette, a noise target and the denoiser each gain over the default.
-- Errors are relmse from the scatter across seeds, and the methods that are compared take turns.
local core = require "ptlua.core"
local merge = require("ptlua.arguments").merge
local pt = require "ptlua"

local args = pt.params {
  folder = "build/stage/scenes",
  scenes = { "cornell", "spheres", "bunny", "dragon", "herd", "lamps", "hall" },
  sections = { "bdpt", "adaptive", "noise", "denoise" },
  seeds = 12, -- With fewer, fireflies decide the ratios on the scenes with caustics.
}
local LAMBDAS = { 0.02, 0.05, 0.1, 0.2, 0.35, 0.5 }

---@class bench.Result
---@field images ptlua.image[]
---@field mean ptlua.image
---@field seconds number the median
---@field rays number a pixel, shadow rays included

---@param name string
---@param size integer
---@param methods table[] options
---@return bench.Result[], ptlua.scene
local function take_turns(name, size, methods)
  local scene, defaults = assert(loadfile(("%s/%s.lua"):format(args.folder, name)))()
  defaults = merge(defaults, { width = size, height = size })
  pt.render(scene, merge(defaults, { spp = 1 }))
  local results = {}
  for seed = 1, args.seeds do
    for i, method in ipairs(methods) do
      local image, stats = pt.render(scene, merge(merge(defaults, method), { seed = seed }))
      local result = results[i] or { images = {}, times = {}, mean = image * 0, rays = 0 }
      result.images[seed], result.times[seed] = image, stats.seconds + stats.develop_seconds
      result.mean = result.mean + image * (1 / args.seeds)
      result.rays = result.rays + (stats.rays + stats.shadow_rays) / size ^ 2 / args.seeds
      results[i] = result
    end
  end
  for _, result in ipairs(results) do
    table.sort(result.times)
    result.seconds = (result.times[(args.seeds + 1) // 2] + result.times[args.seeds // 2 + 1]) / 2
  end
  return results, scene
end

---@param result bench.Result
---@param reference ptlua.image what errors are relative to
---@param mask? ptlua.image 1 where they count
---@return number
local function error_of(result, reference, mask)
  local sum = 0
  for _, image in ipairs(result.images) do
    sum = sum + pt.compare(reference + (image - result.mean) * (mask or 1), reference).relmse
  end
  return sum / (args.seeds - 1) / (mask and mask:mean() or 1)
end

---The error that all but a twentieth of the picture's 8 × 8 blocks are within.
---@param result bench.Result
---@param reference ptlua.image
---@return number
local function high_error_of(result, reference)
  local errors = {}
  for y = 0, reference.height - 8, 8 do
    for x = 0, reference.width - 8, 8 do
      local box = { x, y, 8, 8 }
      local block = { images = {}, mean = result.mean:crop(box) }
      for i, image in ipairs(result.images) do
        block.images[i] = image:crop(box)
      end
      errors[#errors + 1] = error_of(block, reference:crop(box))
    end
  end
  table.sort(errors)
  return errors[math.ceil(0.95 * #errors)]
end

---@param results bench.Result[]
---@return ptlua.image
local function mean_of(results)
  local sum = results[1].mean * 0
  for _, result in ipairs(results) do
    sum = sum + result.mean * (1 / #results)
  end
  return sum
end

---The pixels that show nothing but diffuse surfaces.
---@param scene ptlua.scene
---@param size integer
---@return ptlua.image
local function diffuse_mask(scene, size)
  local mask = pt.image { size, size } + 1
  for pixel = 0, size * size - 1 do
    local x, y = pixel % size, pixel // size
    for i = 0, 24 do
      local hit = scene:intersect(scene.camera:ray(x + i % 5 / 4, y + i // 5 / 4, size, size))
      if not hit or core.type(hit.shape.material) ~= "diffuse" then
        mask:set(x, y, 0)
      end
    end
  end
  return mask
end

---@param format string
local function row(format, ...)
  print(("| " .. format .. " |"):format(...))
  io.stdout:flush()
end

---@param ... string
local function heading(...)
  print()
  row("%s", table.concat({ ... }, " | "))
  print(("|---"):rep(select("#", ...)) .. "|")
end

local sections = {}

function sections.bdpt()
  heading("bdpt, times sooner", "whole picture", "diffuse surfaces seen directly", "time a sample")
  for _, name in ipairs(args.scenes) do
    local results, scene = take_turns(name, 96, { {}, { integrator = "bdpt" } })
    local path, bdpt = results[1], results[2]
    local function gain(mask)
      return error_of(path, bdpt.mean, mask) * path.seconds / (error_of(bdpt, bdpt.mean, mask) * bdpt.seconds)
    end
    local has_caustics = name == "spheres" or name == "bunny"
    row("%s | %.2f | %s | %.1f", name, gain(), has_caustics and ("%.1f"):format(gain(diffuse_mask(scene, 96))) or "",
      bdpt.seconds / path.seconds)
  end
end

function sections.adaptive()
  heading("adaptive, efficiency", "best λ", "over that", "counting rays", "over throughput", "counting rays")
  local products = { 1, 1, 1, 1 }
  for _, name in ipairs(args.scenes) do
    local methods = { { roulette = "adaptive" }, { roulette = "throughput" } }
    for _, lambda in ipairs(LAMBDAS) do
      table.insert(methods, { lambda = lambda })
    end
    local results = take_turns(name, 96, methods)
    local reference, best = mean_of { table.unpack(results, 1, 5) }, 3
    local function waste(i, cost)
      return error_of(results[i], reference) * results[i][cost]
    end
    local least_by_rays = waste(best, "rays")
    for i = 4, #results do
      best = waste(i, "seconds") < waste(best, "seconds") and i or best
      least_by_rays = math.min(least_by_rays, waste(i, "rays"))
    end
    local gains = { waste(best, "seconds") / waste(1, "seconds"), least_by_rays / waste(1, "rays"),
      waste(2, "seconds") / waste(1, "seconds"), waste(2, "rays") / waste(1, "rays") }
    row("%s | %g | %.2f | %.2f | %.2f | %.2f", name, methods[best].lambda, table.unpack(gains))
    for i, gain in ipairs(gains) do
      products[i] = products[i] * gain ^ (1 / #args.scenes)
    end
  end
  row("geometric mean | | %.2f | %.2f | %.2f | %.2f", table.unpack(products))
end

---The target is about the error that 256 spp leave.
function sections.noise()
  heading("noise", "target", "error reached, over that", "the mean moves by", "time saved: noisiest blocks",
    "whole picture")
  for _, name in ipairs(args.scenes) do
    local trial = take_turns(name, 64, { { spp = 64 } })[1]
    local target = tonumber(("%.2g"):format(math.sqrt(error_of(trial, trial.mean) / 4)))
    local results = take_turns(name, 64, { { spp = 256 }, { noise = target } })
    local even, stopped, reference = results[1], results[2], mean_of(results)
    local reached = error_of(stopped, reference)
    local shift = (pt.vec(stopped.mean:mean()) - pt.vec(even.mean:mean())) / pt.vec(even.mean:mean())
    local function saved(measure)
      return 100 * (1 - measure(stopped, reference) * stopped.seconds / (measure(even, reference) * even.seconds))
    end
    row("%s | %g | %.2f | %+.2f%% | %.0f%% | %.0f%%", name, target, math.sqrt(reached) / target,
      shift:dot { 1, 1, 1 } * 100 / 3, saved(high_error_of), saved(error_of))
  end
end

function sections.denoise()
  heading("cornell, 256 × 256", "FLIP", "seconds")
  local scene, options = assert(loadfile(args.folder .. "/cornell.lua"))()
  local reference = pt.render(scene, merge(options, { width = 256, height = 256, spp = 2048, seed = -1 }))
  local methods = { { spp = 16 }, { spp = 16, denoise = true }, { spp = 256 } }
  for i, result in ipairs(take_turns("cornell", 256, methods)) do
    local flip = 0
    for _, image in ipairs(result.images) do
      flip = flip + pt.compare(image, reference).flip / args.seeds
    end
    row("%d spp%s | %.4f | %.2f", methods[i].spp, methods[i].denoise and ", denoised" or "", flip, result.seconds)
  end
end

for _, name in ipairs(args.sections) do
  assert(sections[name], "no section is called " .. name)()
end
