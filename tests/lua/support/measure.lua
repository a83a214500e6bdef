-- Statistical checks on renders. Pixels are independent, so their scatter about the right values gives the standard
-- error of their mean. Samples are added until that is small enough, and the mean must then lie within five of it.

local assert = require "luassert"
local core = require "ptlua.core"
local pt = require "ptlua"

local measure = {}

local SIDE, SIGMAS, MOST_SPP = 16, 5, 1 << 13
-- What floats, and the small offsets of rays, may add to a relative error.
local ROUNDING = 2e-4

-- The fields of all these tables. Later ones win.
function measure.merged(...)
  local result = {}
  for _, fields in ipairs { ... } do
    for name, value in pairs(fields) do
      result[name] = value
    end
  end
  return result
end

function measure.describe(options)
  local words = {}
  for name, value in pairs(options) do
    words[#words + 1] = ("%s=%s"):format(name, value)
  end
  table.sort(words)
  return table.concat(words, " ")
end

-- A small render on one thread, in which every sample must be valid.
function measure.render(scene, ...)
  local image, stats = pt.render(scene, measure.merged({ width = SIDE, height = SIDE, threads = 1 }, ...))
  assert(stats.invalid_samples == 0, stats.invalid_samples .. " invalid samples")
  return image, stats
end

-- A camera whose every pixel measures the radiance that comes to `eye` from `target`.
function measure.meter(eye, target)
  return pt.camera { eye = eye, target = target, ortho_height = 1e-4 }
end

-- An image of `color`, or of what the function `color(x, y)` gives.
function measure.picture(color, width, height)
  local image = pt.image { width or SIDE, height or SIDE }
  if type(color) ~= "function" then
    return image + color
  end
  for y = 0, image.height - 1 do
    for x = 0, image.width - 1 do
      image:set(x, y, color(x, y))
    end
  end
  return image
end

-- For each channel, the error of the mean and its standard error, as shares of the brightest expected channel.
local function errors_of(image, expected)
  local difference, scale = image - expected, math.max(1e-6, expected:mean())
  local means = { difference:mean() }
  local scatter = difference - means
  local variances, errors = { (scatter * scatter):mean() }, {}
  for i = 1, 3 do
    errors[i] = { value = means[i] / scale, sigma = math.sqrt(variances[i] / (SIDE * SIDE - 1)) / scale }
  end
  return errors
end

local function check(errors, allowance, label)
  for channel, found in ipairs(errors) do
    local limit = SIGMAS * found.sigma + allowance
    assert(math.abs(found.value) <= limit,
      ("%s: channel %d is off by %.3f%%, beyond %.3f%%"):format(label, channel, 100 * found.value, 100 * limit))
  end
end

local function sample_enough(scene, options, expected, limits, seed)
  local spp = 16
  while true do
    local errors = errors_of(measure.render(scene, options, { spp = spp, seed = seed + spp }), expected)
    local excess = SIGMAS * math.max(errors[1].sigma, errors[2].sigma, errors[3].sigma) / limits.accuracy
    if excess <= 1 then
      return errors
    end
    assert(spp < MOST_SPP, measure.describe(options) .. ": the pixels do not converge to their values")
    -- The steps are capped, as stratified samples need fewer than the square suggests.
    spp = math.min(math.ceil(spp * math.min(1.2 * excess ^ 2, 8) / 16) * 16, MOST_SPP)
  end
end

-- The render must converge to `expected` under each of a list of options. `expected` is a colour, an image (which may
-- have a little noise of its own), or a function from the options to a colour.
--
-- An error of `limits.accuracy` (1%) under one set of options is noticed, and a far smaller one under all.
-- `limits.allowance` is how far the model itself may be from `expected`.
function measure.expect(scene, option_list, expected, limits)
  limits = measure.merged({ accuracy = 0.01, allowance = ROUNDING }, limits or {})
  local is_image = core.type(expected) == "image"
  local pooled = { { value = 0, sigma = 0 }, { value = 0, sigma = 0 }, { value = 0, sigma = 0 } }
  for number, options in ipairs(option_list) do
    local picture = is_image and expected
      or measure.picture(type(expected) == "function" and expected(options) or expected)
    local errors = sample_enough(scene, options, picture, limits, number << 20)
    check(errors, limits.allowance, measure.describe(options))
    for i, total in ipairs(pooled) do
      total.value = total.value + errors[i].value / #option_list
      total.sigma = math.sqrt(total.sigma ^ 2 + (errors[i].sigma / #option_list) ^ 2)
    end
  end
  if not is_image then -- An image's noise is common to all, and does not average out.
    check(pooled, limits.allowance, "all options together")
  end
end

-- The largest difference in any channel of any pixel, and where it is.
function measure.worst_pixel(image, expected)
  local difference, worst, place = image - expected, -1, nil
  for y = 0, image.height - 1 do
    for x = 0, image.width - 1 do
      for _, value in ipairs { difference:get(x, y) } do
        if value ~= value or math.abs(value) > worst then
          worst, place = math.abs(value), ("pixel %d, %d"):format(x, y)
        end
      end
    end
  end
  return worst, place
end

-- `expected` is an image, or as for measure.picture.
function measure.pixels(image, expected, tolerance)
  if core.type(expected) ~= "image" then
    expected = measure.picture(expected, image.width, image.height)
  end
  local worst, place = measure.worst_pixel(image, expected)
  assert(worst <= tolerance, ("%s is off by %g, beyond %g"):format(place, worst, tolerance))
end

return measure
