local core = require "ptlua.core"
local pt = require "ptlua"
local support = require "support"

local fails = support.fails

local function small(options)
  options = options or {}
  options.width, options.height = 8, 8
  options.spp = options.spp or not options.time and 4 or nil
  return options
end

local function middle(scene)
  return (pt.render(scene, small { spp = 64 }):get(4, 4))
end

describe("render options", function()
  it("have defaults that follow from each other", function()
    local function pick(options)
      local resolved = core.resolve_options(options)
      assert.same(resolved, core.resolve_options(resolved))
      return { resolved.spp, resolved.roulette, resolved.roulette_start, resolved.max_depth, resolved.lambda }
    end
    assert.same({ 64, "throughput", 3, math.huge }, pick())
    assert.same({ 64, "fixed", 0, 4, 0.1 }, pick { lambda = 0.1, max_depth = 4.0 })
    assert.same({ math.huge, "fixed", 2, math.huge, 0.5 }, pick { time = 1, lambda = 0.5, roulette_start = 2 })
  end)

  it("are checked", function()
    local scene = support.ball_scene()
    fails("pt.render: unknown field 'ssp' (did you mean 'spp'?)", function() pt.render(scene, { ssp = 1 }) end)
    fails("must be a whole number, got 1.5", function() pt.render(scene, { spp = 1.5 }) end)
    fails("limit of 2147483647", function() pt.render(scene, { spp = 1e12 }) end)
    fails("from 1 to 65536, got 65537", function() pt.render(scene, { width = 65537 }) end)
    fails("at least 0 and below 1, got 1", function() pt.render(scene, { lambda = 1 - 1e-12 }) end)
    fails("(did you mean 'sobol'?)", function() pt.render(scene, { sampler = "Sobol" }) end)
    fails("must be one of sah, median, none; got 'octree'", function() pt.render(scene, { bvh = "octree" }) end)
    fails("needs 'lambda'", function() pt.render(scene, { roulette = "fixed" }) end)
    fails("max_depth", function() pt.render(scene, { roulette = "off" }) end)
    fails("must end the render", function() pt.render(scene, { spp = math.huge }) end)
    fails("argument 1 must be a scene, got a list of 1", function() pt.render { scene } end)
    fails("the scene has no camera", function() pt.render(pt.scene {}) end)
  end)
end)

describe("pt.render", function()
  it("reports what it did", function()
    local image, stats = pt.render(support.ball_scene(), { width = 6, height = 4, spp = 8, threads = 1 })
    assert.same({ 6, 4, 8, 192, 1, 0 },
      { image.width, image.height, stats.spp, stats.samples, stats.threads, stats.invalid_samples })
    assert.equal(core.isa(), stats.isa)
    assert.equal(192, stats.path_lengths[0] + stats.path_lengths[1])
    assert.near(stats.path_lengths[1] / 192, stats.mean_path_length, 1e-9)
  end)

  it("sees each kind of change", function()
    local scene, ball = support.ball_scene()
    assert.near(0.5, middle(scene), 0.03)
    ball.material.color = 0.25
    assert.near(0.25, middle(scene), 0.03)
    scene.camera.target = { 0, 0, 10 }
    assert.equal(1, middle(scene))
    scene.camera = pt.camera { eye = { 0, 0, 5 } }
    scene:remove(ball)
    scene.environment.scale = 2
    assert.equal(2, middle(scene))
    local map = pt.image { 1, 1 } + 3
    scene.environment = pt.environment { image = map }
    assert.near(3, middle(scene), 1e-5)
    map:set(0, 0, 4)
    assert.near(4, middle(scene), 1e-5)
    map:close()
    scene:add(ball)
    assert.near(1, middle(scene), 0.1)
  end)

  it("keeps memory flat with no help from the script", function()
    collectgarbage()
    local before, peak = core.memory_in_use(), 0
    for _ = 1, 500 do
      local scene = support.ball_scene():add(pt.box {})
      scene.environment.image = pt.image { 128, 64 } + 1
      pt.render(scene, small { spp = 1 })
      peak = math.max(peak, core.memory_in_use() - before)
    end
    assert.is_true(peak < 16e6, peak .. " bytes")
  end)
end)

describe("on_progress #threads", function()
  it("gets a rising fraction and the picture so far", function()
    local fractions, last = { 0 }, nil
    local image = pt.render(support.ball_scene(), small {
      on_progress = function(fraction, picture)
        assert.is_true(fraction >= fractions[#fractions])
        fractions[#fractions + 1], last = fraction, picture
      end,
    })
    assert.equal(1, fractions[#fractions])
    assert.equal(core.fingerprint(image), core.fingerprint(last))
  end)

  it("stops the render by returning false", function()
    local image, stats = pt.render(support.ball_scene(), small { spp = math.huge, on_progress = function()
      return false
    end })
    assert.is_true(stats.spp >= 1)
    assert.equal(1, (image:get(0, 0)))
  end)

  it("may look at the scene", function()
    local scene, ball = support.ball_scene()
    local hit
    pt.render(scene, small { on_progress = function() hit = scene:intersect({ 0, 0, 5 }, { 0, 0, -1 }) end })
    assert.equal(ball, hit.shape)
  end)

  it("cannot change the scene or start a render, and its errors leak nothing", function()
    local scene, ball = support.ball_scene()
    local box, map = pt.box {}, pt.image { 2, 1 } + 1
    scene:add(box).environment.image = map
    local expected = core.fingerprint((pt.render(scene, small())))
    collectgarbage()
    local before = core.memory_in_use()
    local function during(action)
      return pt.render(scene, small { on_progress = action })
    end
    local changed = "cannot be changed from on_progress"
    fails(changed, function() during(function() ball.radius = 2 end) end)
    fails(changed, function() during(function() scene.camera.fov = 20 end) end)
    fails(changed, function() during(function() scene:add(box) end) end)
    fails(changed, function() during(function() scene:remove(box) end) end)
    fails(changed, function() during(function() map:set(0, 0, 0) end) end)
    fails(changed, function() during(function() box:close() end) end)
    fails(changed, function() during(function() scene:close() end) end)
    fails("cannot be started from on_progress", function() during(function() pt.render(scene) end) end)
    local reason = {}
    assert.equal(reason, select(2, pcall(during, function() error(reason) end)))
    assert.is_false(coroutine.resume(coroutine.create(during), coroutine.yield))
    collectgarbage()
    assert.equal(before, core.memory_in_use())
    assert.equal(expected, core.fingerprint((pt.render(scene, small()))))
  end)
end)
