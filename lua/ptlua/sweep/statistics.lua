-- A cell's figures and their standard errors, from its repeats and the parts of its reference.
--
-- Both are sets of independent, identically distributed images. The squared distance between their means
-- is the squared bias plus the variance of each mean, and each set's own spread estimates that variance.
-- Standard errors are by the jackknife: every figure is computed again without each image in turn.
-- docs/sweeps.md has the formulas.
local pt = require "ptlua"

local statistics = {}

local UNKNOWN = 0 / 0

---The figures in a row, in the order of their columns.
statistics.FIGURES = {
  "seconds",
  "mean",
  "bias",
  "mse",
  "relmse",
  "variance",
  "bias2",
  "efficiency",
  "mean_path_length",
  "rays",
  "spp_reached",
}

---@param values number[]
---@return number
local function sum(values)
  local total = 0.0
  for _, value in ipairs(values) do
    total = total + value
  end
  return total
end

---The sum of squared distances from the mean.
---@param values number[]
---@return number
local function scatter(values)
  local mean, total = sum(values) / #values, 0.0
  for _, value in ipairs(values) do
    total = total + (value - mean) ^ 2
  end
  return total
end

---@param values number[]
---@return number mean, number standard_error NaN for a single value
local function mean_and_error(values)
  local n = #values
  return sum(values) / n, math.sqrt(scatter(values) / (n * (n - 1.0)))
end

---@param estimates number[] each made without one of the images
---@return number
local function jackknife_variance(estimates)
  return #estimates < 2 and 0 or scatter(estimates) * (#estimates - 1) / #estimates
end

---Over all pixels and channels.
---@param image ptlua.image
---@return number
local function average(image)
  local r, g, b = image:mean()
  return (r + g + b) / 3
end

---@param works ptlua.Work[]
---@param field string
---@return any[]
local function column(works, field)
  local values = {}
  for i, work in ipairs(works) do
    values[i] = work[field]
  end
  return values
end

---@class ptlua.ImageSet
---@field image ptlua.image the mean
---@field deviations ptlua.image[] of each image from the mean
---@field brightness number[] of each image

---@param images ptlua.image[]
---@return ptlua.ImageSet
local function image_set(images)
  -- Summing differences keeps the mean of equal images exact.
  local offset = images[1] - images[1]
  for i = 2, #images do
    offset = offset + (images[i] - images[1])
  end
  local mean = #images == 1 and images[1] or images[1] + offset * (1 / #images)
  local set = { image = mean, deviations = {}, brightness = {} }
  for i, image in ipairs(images) do
    set.deviations[i], set.brightness[i] = image - set.image, average(image)
  end
  return set
end

---@class ptlua.Reference: ptlua.ImageSet
---@field weights ptlua.image those of relmse

---@param parts { image: ptlua.image }[] of equal sample counts; a single image is taken to be exact
---@return ptlua.Reference
function statistics.reference(parts)
  local reference = image_set(column(parts, "image")) --[[@as ptlua.Reference]]
  local image = reference.image
  reference.weights = pt.image { width = image.width, height = image.height }
  for y = 0, image.height - 1 do
    for x = 0, image.width - 1 do
      local r, g, b = image:get(x, y)
      reference.weights:set(x, y, { 1 / (r * r + 0.01), 1 / (g * g + 0.01), 1 / (b * b + 0.01) })
    end
  end
  return reference
end

---@class ptlua.Moments
---@field distance number the squared distance between the two means
---@field variance number of one image of the set; 0 where it cannot be estimated
---@field count integer

---A set's moments with all its images, and without each in turn.
---@param set ptlua.ImageSet
---@param offset ptlua.image this set's mean minus the other's
---@param dot fun(a: ptlua.image, b: ptlua.image): number
---@return ptlua.Moments, ptlua.Moments[]
local function moments(set, offset, dot)
  local n, squares = #set.deviations, {}
  for i, deviation in ipairs(set.deviations) do
    squares[i] = dot(deviation, deviation)
  end
  local total = sum(squares)
  local whole, without = { distance = dot(offset, offset), variance = total / math.max(n - 1, 1), count = n }, {}
  for i = 1, n > 1 and n or 0 do
    without[i] = {
      distance = whole.distance - 2 * dot(set.deviations[i], offset) / (n - 1) + squares[i] / (n - 1) ^ 2,
      variance = n > 2 and (total - squares[i] * n / (n - 1)) / (n - 2) or 0,
      count = n - 1,
    }
  end
  return whole, without
end

---@param distance number
---@param cell ptlua.Moments
---@param reference ptlua.Moments
---@param seconds number
---@return table<string, number>
local function split(distance, cell, reference, seconds)
  local bias2 = distance - cell.variance / cell.count - reference.variance / reference.count
  local mse = bias2 + cell.variance
  return { mse = mse, variance = cell.variance, bias2 = bias2, cost = mse * seconds }
end

---The squared error under one inner product: `mse`, `variance`, `bias2` and `cost` (mse × seconds).
---@param cell ptlua.ImageSet
---@param reference ptlua.ImageSet
---@param seconds number[]
---@param dot fun(a: ptlua.image, b: ptlua.image): number
---@return table<string, number> figures, table<string, number> standard_errors, number reference_noise
local function squared_error(cell, reference, seconds, dot)
  local ours, ours_without = moments(cell, cell.image - reference.image, dot)
  local theirs, theirs_without = moments(reference, reference.image - cell.image, dot)
  local total = sum(seconds)
  local figures, errors = split(ours.distance, ours, theirs, total / #seconds), {}
  for name in pairs(figures) do
    local by_repeat, by_part = {}, {}
    for i, fewer in ipairs(ours_without) do
      by_repeat[i] = split(fewer.distance, fewer, theirs, (total - seconds[i]) / fewer.count)[name]
    end
    for i, fewer in ipairs(theirs_without) do
      by_part[i] = split(fewer.distance, ours, fewer, total / #seconds)[name]
    end
    errors[name] = ours.count == 1 and UNKNOWN or math.sqrt(jackknife_variance(by_repeat) + jackknife_variance(by_part))
  end
  return figures, errors, theirs.variance / theirs.count
end

---The standard error of an image's mean, from the spread over its pixels. It errs on the large side,
---since the pixels differ by more than their noise.
---@param image ptlua.image
---@return number
local function error_over_pixels(image)
  return math.sqrt(math.max(0, average(image * image) - average(image) ^ 2) / (image.width * image.height))
end

---@param repeats ptlua.Work[]
---@param reference ptlua.Reference
---@return table<string, number> row each of FIGURES, with its `_se`
---@return number noise the relmse of the reference itself
function statistics.measure(repeats, reference)
  local cell, seconds, row = image_set(column(repeats, "image")), column(repeats, "seconds"), {}
  row.seconds, row.seconds_se = mean_and_error(seconds)
  row.mean_path_length, row.mean_path_length_se = mean_and_error(column(repeats, "mean_path_length"))
  row.rays, row.rays_se = mean_and_error(column(repeats, "rays"))
  row.spp_reached, row.spp_reached_se = mean_and_error(column(repeats, "spp"))
  row.mean, row.mean_se = mean_and_error(cell.brightness)
  local truth, truth_se = mean_and_error(reference.brightness)
  row.bias = row.mean - truth
  row.bias_se = math.sqrt(row.mean_se ^ 2 + (#reference.brightness > 1 and truth_se or 0) ^ 2)

  local figures, errors = squared_error(cell, reference, seconds, function(a, b)
    return average(a * b)
  end)
  for _, name in ipairs { "mse", "variance", "bias2" } do
    row[name], row[name .. "_se"] = figures[name], errors[name]
  end
  if #repeats == 1 then
    row.variance, row.bias2 = UNKNOWN, UNKNOWN
  elseif #repeats == 2 then
    -- Without one of two repeats, no variance is left to estimate.
    local deviation, offset = cell.deviations[1], cell.image - reference.image
    row.variance_se = 2 * error_over_pixels(deviation * deviation)
    row.bias2_se = error_over_pixels(offset * offset - deviation * deviation)
  end

  local relative, relative_errors, noise = squared_error(cell, reference, seconds, function(a, b)
    return average(a * b * reference.weights)
  end)
  row.relmse, row.relmse_se = relative.mse, relative_errors.mse
  row.efficiency = relative.mse >= 0 and 1 / relative.cost or UNKNOWN
  row.efficiency_se = relative_errors.cost * row.efficiency ^ 2
  return row, noise
end

return statistics
