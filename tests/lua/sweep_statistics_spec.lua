-- The estimators, on images of Gaussian noise whose variance and bias are known.
local pt = require "ptlua"
local statistics = require "ptlua.sweep.statistics"

local TRUTH, BIAS, NOISE, PART_NOISE = 4, 0.05, 0.1, 0.2

local function gaussian()
  return math.sqrt(-2 * math.log(1 - math.random())) * math.cos(2 * math.pi * math.random())
end

local function draw(count, level, noise)
  local works = {}
  for i = 1, count do
    local image = pt.image { width = 5, height = 5 }
    for pixel = 0, 24 do
      image:set(pixel % 5, pixel // 5, level + noise * gaussian())
    end
    works[i] = { image = image, seconds = 2 + 0.1 * gaussian(), mean_path_length = 1, rays = 1, spp = 1 }
  end
  return works
end

local function experiments(repeats)
  math.randomseed(repeats)
  local rows = {}
  for i = 1, 300 do
    local reference = statistics.reference(draw(8, TRUTH, PART_NOISE))
    local row, noise = statistics.measure(draw(repeats, TRUTH + BIAS, NOISE), reference)
    rows[i], row.noise = row, noise
  end
  return rows
end

local function summarize(rows, name)
  local sum, squares = 0, 0
  for _, row in ipairs(rows) do
    sum, squares = sum + row[name], squares + row[name] ^ 2
  end
  return sum / #rows, math.sqrt(squares / #rows - (sum / #rows) ^ 2), math.sqrt(squares / #rows)
end

describe("a sweep's statistics", function()
  for _, repeats in ipairs { 2, 4 } do
    describe("over " .. repeats .. " repeats", function()
      local rows = experiments(repeats)

      it("are unbiased, though the reference's noise is twice the squared bias", function()
        local mse, weight = NOISE ^ 2 + BIAS ^ 2, 1 / (TRUTH ^ 2 + 0.01)
        local expected = { variance = NOISE ^ 2, bias2 = BIAS ^ 2, mse = mse, relmse = mse * weight, bias = BIAS }
        expected.noise = PART_NOISE ^ 2 / 8 * weight
        for name, value in pairs(expected) do
          local mean, deviation = summarize(rows, name)
          assert.near(value, mean, 4 * deviation / math.sqrt(#rows), name)
        end
      end)

      -- The jackknife of a square errs on the large side, by up to √2 for many images and more for a few.
      it("have standard errors that cover their scatter", function()
        for _, name in ipairs { "seconds", "mean", "bias", "mse", "relmse", "variance", "bias2", "efficiency" } do
          local ratio = select(3, summarize(rows, name .. "_se")) / select(2, summarize(rows, name))
          assert(ratio > 0.85 and ratio < 1.9, name .. ": " .. ratio)
        end
      end)
    end)
  end

  it("agree with pt.compare where the reference is exact", function()
    local repeats, reference = draw(1, 0.2, 0.1), draw(1, 0.3, 0.1)
    local row = statistics.measure(repeats, statistics.reference(reference))
    local metrics = pt.compare(repeats[1].image, reference[1].image)
    assert.near(metrics.mse, row.mse, 1e-7)
    assert.near(metrics.relmse, row.relmse, 1e-6)
    assert.near(1 / (row.relmse * row.seconds), row.efficiency, 1e-9)
    for _, name in ipairs { "variance", "bias2", "mse_se", "seconds_se" } do
      assert(row[name] ~= row[name], name .. " cannot be known from one repeat")
    end
  end)
end)
