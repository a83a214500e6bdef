local core = require "ptlua.core"
local jobs = require "support.jobs"
local measure = require "support.measure"
local pt = require "ptlua"
local support = require "support"

local room = pt.include "../../examples/room.lua"

-- The few pixels on the edge of the lamp would drown the mean in their noise.
local function render(...)
  return measure.render(room, { width = 32, height = 32, min_depth = 1, aovs = "samples" }, ...)
end

describe("a noise target", function()
  local reference

  setup(function()
    reference = render { spp = 2048, seed = 1, threads = 2 }
  end)

  for _, options in ipairs { {}, { sampler = "independent" }, { integrator = "bdpt" }, { roulette = "adaptive" } } do
    it("is met within a factor of 1.5, and hardly moves the mean: " .. measure.describe(options) .. " #slow", function()
      for _, noise in ipairs { 0.04, 0.025 } do
        local image = render(options, { noise = noise })
        assert.near(0, math.log(math.sqrt(pt.compare(image, reference).relmse) / noise), math.log(1.5))
        assert.near(reference:mean(), image:mean(), 0.005 * reference:mean())
      end
    end)
  end

  it("spends its samples where the noise is, and reports the most that a pixel has", function()
    local scene = pt.scene { camera = pt.camera { eye = { 0, 0, 12 } }, room[1], room[2], room[6] }
    local image, stats = measure.render(scene, { width = 48, height = 48, noise = 0.005, aovs = "samples" })
    local samples = image.aovs.samples
    assert.equal(16, (samples:get(0, 0)))
    assert.is_true(samples:get(24, 24) > 32)
    assert.equal(stats.spp, (measure.worst_pixel(samples, measure.picture(0, 48, 48))))
    assert.near(stats.samples, samples:mean() * 48 * 48, 0.5)
  end)

  it("gives way to spp and to time", function()
    assert.equal(50, select(2, render { noise = 1e-6, spp = 50 }).spp)
    assert.is_true(select(2, render { noise = 1e-6, time = 0.01 }).spp > 0)
  end)

  it("reports progress that never goes back", function()
    local last = 0
    render { noise = 0.05, on_progress = function(fraction)
      assert.is_true(fraction >= last)
      last = fraction
    end }
    assert.equal(1, last)
  end)

  it("goes on from a checkpoint to the bits of an unbroken render, and on to a lower target #threads", function()
    for _, integrator in ipairs { "path", "bdpt" } do
      local folder <close> = support.folder()
      local options = { integrator = integrator, noise = 0.08, threads = 2, width = 16 }
      local stored = { checkpoint = folder:path "a" }
      local expected, whole = render(options)
      render(options, stored, { spp = 18 })
      render(options, stored, { on_progress = function() return false end })
      assert.equal(core.fingerprint(expected), core.fingerprint((render(options, stored))))
      assert.equal(0, select(2, render(options, stored)).samples)
      local _, more = render(options, stored, { noise = 0.04 })
      assert.is_true(more.samples > whole.samples)
    end
  end)

  it("keeps to spp on a checkpoint whose noisiest pixel has more", function()
    local folder <close> = support.folder()
    local first = render { noise = 0.04, checkpoint = folder:path "a" }
    local second = render { noise = 0.004, spp = 32, checkpoint = folder:path "a" }
    measure.pixels(second.aovs.samples, function(x, y) return math.max(first.aovs.samples:get(x, y), 32) end, 0)
  end)

  it("stops pixels that a lower target wakes, while others wait at a later check", function()
    local folder <close> = support.folder()
    local stored = { checkpoint = folder:path "a" }
    render(stored, { noise = 0.04, spp = 32 })
    -- As a kill just before their check leaves them: the records of the last row are a block behind.
    local bytes = folder:read "a"
    local last_row = #bytes - 4 - 32 * 64
    local records = bytes:sub(last_row + 1, -5):gsub(("."):rep(64), function(record)
      return ("<d"):unpack(record) == 32 and ("<d"):pack(28) .. record:sub(9) or record
    end)
    assert.are_not.equal(bytes:sub(last_row + 1, -5), records)
    folder:write("a", jobs.sealed(bytes:sub(1, last_row) .. records))
    assert.is_true(select(2, render(stored, { noise = 0.035, spp = 2000 })).spp < 2000)
  end)

  it("goes on with a lamp smaller than a pixel, and not for long with the dark around it", function()
    local scene = pt.scene { camera = pt.camera { eye = { 0, 0, 1 }, ortho_height = 16 },
      pt.quad { corner = { 0.1, 0.1, 0 }, u = { 0.4, 0, 0 }, v = { 0, 0.3, 0 },
        material = pt.emissive { radiance = 100 } } }
    local image, stats = measure.render(scene, { noise = 0.02, spp = 1e6 })
    assert.near(12, image:get(8, 7), 12 * 0.06)
    assert.is_true(stats.samples < 256 * 1000)
  end)

  it("cannot be split into shards", function()
    local folder <close> = support.folder()
    local result = folder:run { "room.lua", "noise=0.1", "checkpoint=a", "--shard", "1/2" }
    assert.equal(2, result.status)
    support.contains(result.err, "a render with 'noise'")
  end)
end)
