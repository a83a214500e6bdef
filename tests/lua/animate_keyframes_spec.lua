local pt = require "ptlua"
local support = require "support"

describe("pt.ease", function()
  it("goes from 0 to 1 with no jump, and rests outside", function()
    for name, curve in pairs(pt.ease) do
      assert.same({ 0, 0, 1, 1 }, { curve(-1), curve(0), curve(1), curve(2) })
      local jump = 0
      for step = 1, 1000 do
        jump = math.max(jump, math.abs(curve(step / 1000) - curve((step - 1) / 1000)))
      end
      assert.is_true(jump < 0.006 or name == "hold", name)
    end
  end)

  it("has the usual shapes", function()
    local ease = pt.ease
    support.near({ 0.25, 0.15625, 0, 0.0625, 0.578125, 0.875 }, { ease.linear(0.25), ease.smooth(0.25), ease.hold(0.99),
      ease.in_quad(0.25), ease.out_cubic(0.25), ease.in_out_quad(0.75) })
    support.near({ math.sqrt(0.5), -0.1 }, { ease.out_sine(0.5), ease.in_back(0.42) })
    for time, height in pairs { [1] = 0, [1.5] = 1 / 4, [2] = 0, [2.25] = 1 / 16, [2.5] = 0, [2.625] = 1 / 64 } do
      assert.near(1 - height, ease.out_bounce(time / 2.75), 1e-12)
    end
  end)

  it("refuses what it does not know", function()
    support.fails("did you mean 'smooth'", function() pt.ease.smoth(0) end)
    support.fails("smooth takes a number, got nil", function() pt.ease.smooth() end)
  end)
end)

describe("pt.lerp", function()
  it("blends numbers, vectors, colours and tables, and is exact at the ends", function()
    assert.same({ 0.1, 0.7, 4 }, { pt.lerp(0.1, 0.7, 0), pt.lerp(0.1, 0.7, 1), pt.lerp(0, 2, 2) })
    assert.equal(pt.vec(1, 2, 3), pt.lerp({ 0, 0, 0 }, pt.vec(4, 8, 12), 0.25))
    support.near({ 0.5, 0.108, 0 }, pt.lerp(0, "#ff8000", 0.5), 1e-3)
    assert.same({ fov = 30, uv = { 1, 2 } }, pt.lerp({ fov = 20, uv = { 0, 0 } }, { fov = 40, uv = { 2, 4 } }, 0.5))
  end)

  it("refuses what cannot be blended", function()
    support.fails("blend its position and angle", function() pt.lerp(pt.scale(1), pt.scale(2), 0) end)
    support.fails("the same fields", function() pt.lerp({ a = 1 }, { a = 1, b = 1 }, 0) end)
    support.fails("must be a finite number", function() pt.lerp(0, 1) end)
  end)
end)

describe("pt.keyframes", function()
  local function values(track, times)
    local list = {}
    for i, time in ipairs(times) do
      list[i] = track(time)
    end
    return list
  end

  it("passes through its keys, and rests outside them", function()
    local track = pt.keyframes { { 1, 10 }, { 2, 20 }, { 4, 0 } }
    assert.same({ 10, 10, 15, 20, 5, 0, 0 }, values(track, { 0, 1, 1.5, 2, 3.5, 4, 9 }))
    assert.equal(7, pt.keyframes { { 0, 7 } }(0.5))
  end)

  it("eases each stretch by its first key's curve, or by that of all", function()
    local track = pt.keyframes { { 0, 0, ease = "hold" }, { 1, 4 }, { 2, 8, ease = math.sqrt }, { 3, 0 },
      ease = "in_quad" }
    assert.same({ 0, 4, 5, 4 }, values(track, { 0.9, 1, 1.5, 2.25 }))
  end)

  it("loops back to its first key", function()
    local track = pt.keyframes { { 0.25, 0 }, { 0.5, 3 }, loop = true }
    assert.same({ 1, 0, 3, 2, 1, 3 }, values(track, { 0, 0.25, 0.5, 0.75, 1, -1.5 }))
  end)

  it("as a spline keeps a steady speed, and has no corner at a key or at the loop's seam", function()
    local steady = pt.keyframes { { 0, 0 }, { 1, 2 }, { 4, 8 }, spline = true }
    support.near({ 0.5, 2, 7 }, values(steady, { 0.25, 1, 3.5 }))
    local path = pt.keyframes { { 0, { 1, 0, 0 } }, { 0.2, { 0, 1, 0 } }, { 0.7, { 0, 0, 1 } }, spline = true,
      loop = true }
    support.near({ 0, 1, 0 }, path(0.2))
    for _, time in ipairs { 0, 0.2, 0.7 } do
      support.near((path(time) - path(time - 1e-6)) * 1e6, (path(time + 1e-6) - path(time)) * 1e6, 1e-3)
    end
  end)

  it("gives tables that are the caller's to change", function()
    local track = pt.keyframes { { 0, { fov = 20 } } }
    track(0).fov = 1
    assert.equal(20, track(0).fov)
  end)

  it("refuses bad keys", function()
    for message, spec in pairs {
      ["at least one"] = {},
      ["key 1 must be { time, value }"] = { { 0, 1, 2, 3 } },
      ["key 2 must come later than key 1"] = { { 1, 0 }, { 1, 0 } },
      ["key 2 must have the same fields"] = { { 0, { a = 1 } }, { 1, 0 } },
      ["did you mean 'ease'"] = { { 0, 0, eas = "smooth" } },
      ["did you mean 'smooth'"] = { { 0, 0 }, ease = "smoth" },
      ["a loop returns to its first key by itself"] = { { 0, 0 }, { 1, 1 }, loop = true },
    } do
      support.fails(message, function() pt.keyframes(spec) end)
    end
  end)
end)
