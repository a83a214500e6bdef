local core = require "ptlua.core"
local measure = require "support.measure"
local props = require "support.props"
local pt = require "ptlua"

-- A lamp across the Z axis that faces +Z, and covers what lies above and to the right of a corner.
local function screen(corner)
  return pt.quad { corner = corner, u = { 100, 0, 0 }, v = { 0, 100, 0 }, material = pt.emissive {} }
end

local function clamped(value)
  return math.max(0, math.min(value, 1))
end

describe("the kernel", function()
  it("is the one that PTLUA_ISA names", function()
    local _, stats = measure.render(props.under_sky(pt.sphere {}), { spp = 1 })
    assert.equal(os.getenv "PTLUA_ISA" or core.isa(), stats.isa)
  end)
end)

describe("a camera", function()
  local function corner_at(left, bottom)
    return function(x, y)
      return clamped(x + 1 - left) * clamped(bottom - y)
    end
  end
  local wide = { width = 12, height = 8, spp = 256 }

  it("has a vertical field of view, square pixels, and +X to the right", function()
    local scene = pt.scene { camera = pt.camera { eye = { 0, 0, 4 }, fov = 90 }, screen { 2.25, 1.5, 0 } }
    measure.pixels(measure.render(scene, wide), corner_at(8.25, 2.5), 0.005)
  end)

  it("that is orthographic shows the same at any distance", function()
    for _, distance in ipairs { 0.1, 50 } do
      local camera = pt.camera { eye = { 0, 0, distance }, ortho_height = 4 }
      measure.pixels(measure.render(pt.scene { camera = camera, screen { -0.875, 0.75, 0 } }, wide),
        corner_at(4.25, 2.5), 0.005)
    end
  end)

  it("with an aperture is sharp in the plane of its focus", function()
    local camera = pt.camera { eye = { 0, 0, 4 }, fov = 90, aperture = 2 }
    measure.pixels(measure.render(pt.scene { camera = camera, screen { 2.25, 1.5, 0 } }, wide), corner_at(8.25, 2.5),
      0.005)
  end)

  it("with an aperture blurs the rest by a disc", function()
    -- At half the distance in focus, a pixel is half a unit wide and the disc has half the lens's radius.
    local camera = pt.camera { eye = { 0, 0, 4 }, fov = 90, aperture = 4, focus = 8 }
    local scene = pt.scene { camera = camera, screen { 0, -50, 0 } }
    local image = measure.render(scene, { height = 16, width = 16, filter = "center", spp = 512 })
    measure.pixels(image, function(x)
      local offset = math.max(-1, math.min((x + 0.5 - 8) * 0.5 / 2, 1))
      return 0.5 + (math.asin(offset) + offset * math.sqrt(1 - offset ^ 2)) / math.pi
    end, 0.025)
  end)
end)

describe("the filter", function()
  local scene = pt.scene { camera = pt.camera { eye = { 0, 0, 1 }, ortho_height = 8 }, screen { 0.25, -0.75, 0 } }
  local size = { width = 8, height = 8 }

  it("'center' takes each pixel's centre", function()
    measure.pixels(measure.render(scene, size, { filter = "center", spp = 3 }), function(x, y)
      return x >= 4 and y <= 4 and 1 or 0
    end, 0)
  end)

  it("'gaussian' has a standard deviation of half a pixel", function()
    local function share_below(limit)
      local sum = 0
      for step = -299.5, limit * 100 do
        sum = sum + math.exp(-2 * (step / 100) ^ 2)
      end
      return sum * math.sqrt(2 / math.pi) / 100
    end
    measure.pixels(measure.render(scene, size, { filter = "gaussian", spp = 2048 }), function(x, y)
      return share_below(x + 0.5 - 4.25) * share_below(4.75 - y - 0.5)
    end, 0.01)
  end)
end)

describe("the option", function()
  it("'clamp' caps each sample and keeps its hue", function()
    local lamp = screen { 0, -50, 0 }
    lamp.material.radiance = { 8, 4, 2 }
    local scene = pt.scene {
      camera = pt.camera { eye = { 0, 0, 1 }, ortho_height = 1 }, environment = pt.environment { color = 1 }, lamp,
    }
    local expected = { [0] = 1, { 1.5, 1, 0.75 }, { 2, 1, 0.5 } }
    measure.pixels(measure.render(scene, { width = 3, height = 1, spp = 16, clamp = 2 }), function(x)
      return expected[x]
    end, 1e-6)
  end)

  it("'time' ends a render between passes, with the picture of that many samples", function()
    local scene = props.under_sky(pt.sphere { radius = 0.4 })
    local image, stats = measure.render(scene, { time = 0.02 })
    assert.equal(256 * stats.spp, stats.samples)
    measure.pixels(image, measure.render(scene, { spp = stats.spp }), 0)
    assert.equal(5, select(2, measure.render(scene, { time = 1e6, spp = 5 })).spp)
  end)
end)
