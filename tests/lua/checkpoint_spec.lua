local core = require "ptlua.core"
local jobs = require "support.jobs"
local merge = require("ptlua.arguments").merge
local pt = require "ptlua"
local support = require "support"

local FIXTURES = "tests/fixtures/checkpoint-1/"
local scene, stored_options = dofile(FIXTURES .. "scene.lua")

local sealed = jobs.sealed

describe("a checkpoint", function()
  local folder, path

  local function render(options, subject)
    local defaults = { width = 9, height = 7, spp = 8, checkpoint = path }
    local image, stats = pt.render(subject or scene, merge(defaults, options or {}))
    return core.fingerprint(image), stats
  end

  local function unbroken(options)
    return (render(merge(options, { checkpoint = "" })))
  end

  local function is_refused(cause, options, subject)
    local before = support.read(path)
    local ok, message = pcall(render, options, subject)
    assert.is_false(ok)
    support.contains(message, path)
    support.contains(message, cause)
    assert.equal(before, support.read(path))
  end

  before_each(function()
    folder = support.folder()
    path = folder:path "work/a.checkpoint"
  end)

  after_each(function()
    folder:__close()
  end)

  for name, options in pairs {
    path = {}, alpha = { transparent = true }, whitted = { integrator = "whitted" }, bdpt = { integrator = "bdpt" },
    adaptive = { roulette = "adaptive" },
  } do
    it("takes more samples to the bits of an unbroken render: " .. name .. " #threads", function()
      local held = 0
      for threads, spp in ipairs { 3, 4, 37, 37, 70, 75 } do
        local bits, stats = render(merge(options, { spp = spp, threads = threads }))
        assert.equal(unbroken(merge(options, { spp = spp })), bits)
        assert.same({ spp, (spp - held) * 63 }, { stats.spp, stats.samples })
        held = spp
      end
    end)
  end

  it("keeps the work of a render that on_progress stops, or fails in", function()
    local _, stats = render { spp = 100, on_progress = function() return false end }
    assert.is_false(pcall(render, { spp = 100, on_progress = error }))
    local first
    local bits, rest = render { spp = 100, on_progress = function(fraction) first = first or fraction end }
    assert.equal(unbroken { spp = 100 }, bits)
    assert.is_true(rest.samples < 6300 - stats.samples and first >= 0.03)
  end)

  it("is written at intervals, of a minute unless told otherwise", function()
    assert.equal(60, core.resolve_options().checkpoint_interval)
    for interval, is_written in pairs { [0] = true, [1e6] = false } do
      os.remove(path)
      render { checkpoint_interval = interval, on_progress = function()
        assert.equal(is_written, core.file_info(path) ~= nil)
      end }
    end
  end)

  it("goes on from the middle of a pass", function()
    render { spp = 2 }
    local early = support.read(path)
    render { spp = 5 }
    -- The first 20 pixels have had the pass, and the rest have not.
    local late = support.read(path)
    local counts, sums = late:find("SAMP", 1, true) + 11, 84 + 12 + 4 * 63 + 12
    local mixed = sealed(late:sub(1, counts + 80) .. early:sub(counts + 81, sums)
      .. late:sub(sums + 1, sums + 480) .. early:sub(sums + 481, -5))
    for asked, reached in pairs { [3] = 5, [5] = 5, [12] = 12 } do
      assert(core.write_file(path, mixed))
      local bits, stats = render { spp = asked }
      assert.same({ unbroken { spp = reached }, reached * 63 - 20 * 5 - 43 * 2 }, { bits, stats.samples })
    end
  end)

  it("gives all its samples when fewer are asked for, and says so", function()
    folder:write("a.lua", "local scene = dofile(os.getenv 'SCENE') return scene, { width = 4, height = 3 }")
    local env = { SCENE = os.getenv "PWD" .. "/" .. FIXTURES .. "scene.lua" }
    support.output(folder:run { "a.lua", "spp=8", "checkpoint=c", env = env })
    local picture, stored = folder:read "a.png", folder:read "c"
    support.contains(folder:run { "a.lua", "spp=2", "checkpoint=c", env = env }.err, "more than the 2 spp asked for")
    assert.same({ picture, stored }, { folder:read "a.png", folder:read "c" })
  end)

  it("counts the time of all its runs", function()
    render { spp = 4 }
    local bytes = support.read(path)
    assert(core.write_file(path, sealed(bytes:sub(1, 76) .. ("<d"):pack(3600) .. bytes:sub(85, -5))))
    assert.equal(0, select(2, render { spp = 64, time = 3600 }).samples)
    assert.equal(64, select(2, render { spp = 64, time = 1e6 }).spp)
    assert.is_true(("<d"):unpack(support.read(path), 77) > 3600)
  end)

  it("is tied to each option that changes the samples, and to no other", function()
    local binding = { width = 8, height = 8, integrator = "whitted", max_depth = 9, min_depth = 1, roulette = "off",
      lambda = 0.5, roulette_start = 1, strategy = "bsdf", hemisphere = "uniform", light_choice = "all",
      sampler = "independent", filter = "center", seed = 1, clamp = 3, transparent = true, noise = 0.1,
      aovs = "variance" }
    local free = { spp = 8, time = 1e6, threads = 3, bvh = "median", on_progress = function() end, checkpoint = path,
      checkpoint_interval = 1, denoise = false }
    render { max_depth = 8 }
    for _, field in ipairs(core.declarations().render.fields) do
      local name = field.name
      if binding[name] then
        is_refused(" is of ", merge({ max_depth = 8 }, { [name] = binding[name] }))
      else
        assert(free[name] ~= nil, "is '" .. name .. "' in src/render/identity.c, if it should be?")
        assert.equal(0, select(2, render { max_depth = 8, [name] = free[name] }).samples)
      end
    end
    assert.equal(0, select(2, render { max_depth = 8, strategy = "mis", seed = 0 }).samples)
  end)

  it("is refused for another scene, while each of several renders keeps its own", function()
    local other, ball = support.ball_scene()
    render()
    is_refused("another scene", {}, other)
    path = folder:path "b.checkpoint"
    render({}, other)
    ball.material.color = 0.6
    is_refused("another scene", {}, other)
    ball.material.color = 0.5
    assert.equal(0, select(2, render({}, other)).samples)
  end)

  it("is refused when any byte is changed, or it is cut short anywhere", function()
    local options = { width = 1, height = 2 }
    render(options)
    local whole = support.read(path)
    for i = 1, #whole do
      local changed = whole:sub(1, i - 1) .. string.char(whole:byte(i) ~ 1 << i % 8) .. whole:sub(i + 1)
      for _, damaged in ipairs { changed, whole:sub(1, i - 1) } do
        assert(io.open(path, "wb")):write(damaged):close()
        is_refused("damaged", options)
      end
    end
  end)

  it("is refused when it is from a newer version, or is not what its checksum says", function()
    render()
    local body = support.read(path):sub(1, -5)
    for cause, bytes in pairs {
      ["is in format 2, from a newer version"] = body:sub(1, 16) .. "\2" .. body:sub(18),
      ["section 'WAVE', from a newer version"] = body .. ("<c4 s8"):pack("WAVE", "data"),
      ["'SUMS' is missing"] = body:sub(1, -2),
      ["'HEAD' is missing"] = body:sub(1, 24) .. ("\255"):rep(8) .. body:sub(33),
      ["'SAMP' is missing or wrong"] = body:sub(1, 96) .. ("\255"):rep(4) .. body:sub(101),
    } do
      assert(core.write_file(path, sealed(bytes)))
      is_refused(cause)
    end
    assert(core.write_file(path, sealed(body .. ("<c4 s8"):pack("note", "can be skipped"))))
    assert.equal(unbroken { spp = 9 }, (render { spp = 9 }))
  end)

  it("is checked before sampling", function()
    folder:write("file", "")
    for name, cause in pairs { ["file/c"] = "not a folder", [""] = "must be a file" } do
      local ok, message = pcall(render, { checkpoint = folder:path(name), on_progress = os.exit })
      assert.is_false(ok)
      support.contains(message, cause)
    end
  end)

  for name, options in pairs(stored_options) do
    it("opens in format 1, on every kernel: " .. name, function()
      assert(core.write_file(path, support.read(FIXTURES .. name .. ".checkpoint")))
      local image, stats = pt.render(scene, merge(options, { checkpoint = path }))
      assert.same({ 4, 0 }, { stats.spp, stats.samples })
      assert.equal(0, pt.compare(image, pt.read_image(FIXTURES .. name .. ".pfm")).mse)
      local code = "local scene, all = dofile %q local options = all[%q] options.spp, options.checkpoint = 6, %q "
      code = code:format(os.getenv "PWD" .. "/" .. FIXTURES .. "scene.lua", name, path)
      local result = folder:run { "-e", code .. "print(select(2, pt.render(scene, options)).samples)",
        env = { PTLUA_ISA = "base" } }
      assert.equal("24\n", support.output(result))
    end)
  end
end)
