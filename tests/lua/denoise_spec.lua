local core = require "ptlua.core"
local pt = require "ptlua"
local support = require "support"

-- A library that is there but does not work fails these tests.
local works, problem = pcall(function() return pt.image { 1, 1 }:denoise() end)
local is_absent = not works and problem:find "cannot be loaded" and (os.getenv "PTLUA_OIDN" or "") == ""
local with_library = is_absent and pending or it

local SIDE = 32

local function paint(color_at)
  local image = pt.image { SIDE, SIDE }
  for y = 0, SIDE - 1 do
    for x = 0, SIDE - 1 do
      image:set(x, y, color_at(x, y))
    end
  end
  return image
end

local function with_noise(clean)
  math.randomseed(1)
  return clean * paint(function() return 2 * math.random() end)
end

local function error_of(image, clean)
  return pt.compare(image, clean).rmse
end

describe("image:denoise", function()
  local even = pt.image { SIDE, SIDE } + { 8, 4, 2 }

  with_library("smooths light above 1, keeps its mean, and leaves the original alone", function()
    local noisy = with_noise(even)
    local result = noisy:denoise()
    assert.is_true(error_of(result, even) < error_of(noisy, even) / 5)
    assert.near(noisy:mean(), (result:mean()), 0.05 * 8)
    assert.equal(0, error_of(noisy, with_noise(even)))
  end)

  with_library("gives the same bits on any number of threads", function()
    assert.equal(0, error_of(with_noise(even):denoise { threads = 1 }, with_noise(even):denoise { threads = 3 }))
  end)

  with_library("keeps the detail that the albedo shows, and passes the AOVs on", function()
    local albedo = paint(function(x, y) return (x // 2 + y // 3) % 2 == 0 and 0.3 or 0.6 end)
    local noisy = with_noise(albedo)
    local unguided = noisy:denoise()
    noisy.aovs = { albedo = albedo, depth = even }
    local guided = noisy:denoise()
    assert.is_true(error_of(guided, albedo) < error_of(unguided, albedo) / 2)
    assert.equal(0, error_of(guided.aovs.albedo, albedo) + error_of(guided.aovs.depth, even))
  end)

  with_library("is guided by a normal only beside an albedo", function()
    local noisy, normal = with_noise(even), paint(function(x) return x < 16 and { 1, 0, 0 } or { 0, 0, 1 } end)
    local function denoised(aovs)
      noisy.aovs = aovs
      return noisy:denoise()
    end
    assert.equal(0, error_of(denoised { normal = normal }, denoised {}))
    assert.is_true(error_of(denoised { normal = normal, albedo = even / 8 }, denoised { albedo = even / 8 }) > 0)
  end)

  with_library("fills in NaNs and infinities", function()
    local huge = paint(function(x, y) return x == y and x % 8 == 4 and 1e38 or 0 end) * 1e38
    local expected = even:denoise()
    for _, flaws in ipairs { huge, huge * -1, huge - huge } do
      assert.is_true(error_of((even + flaws):denoise(), expected) < 1e-6)
    end
    local guided = pt.image { SIDE, SIDE, aovs = { albedo = huge - huge + 0.5, normal = huge } }
    assert.near(0, guided:denoise():mean(), 1e-3)
  end)

  with_library("leaves an even image even, to its corners and at any size", function()
    for _, size in ipairs { { 1, 1 }, { 1, 37 }, { 37, 1 }, { 2, 3 }, { 17, 17 } } do
      local result = (pt.image(size) + 0.5):denoise()
      assert.same(size, { result.width, result.height })
      support.near({ 0.5, 0.5 }, { result:get(0, 0), (result:get(size[1] - 1, size[2] - 1)) }, 0.01)
    end
  end)

  with_library("keeps alpha, and puts no light in clear pixels", function()
    local noisy = pt.render(support.ball_scene(), { width = SIDE, height = SIDE, spp = 4, transparent = true })
    local result, clear = noisy:denoise(), 0
    paint(function(x, y)
      assert.equal(noisy:alpha(x, y), result:alpha(x, y))
      if noisy:alpha(x, y) == 0 then
        clear = clear + 1
        assert.same({ 0, 0, 0 }, { result:crop { x, y, 1, 1 }:mean() })
      end
      return 0
    end)
    assert.is_true(clear > 100)
    assert.near(0.5, result:get(16, 16), 0.05)
  end)

  with_library("stops at a signal, and lets the script clean up", function()
    local result = support.run { "job.lua", files = { ["job.lua"] = [[
      local image = require("ptlua").image { 3000, 2000 }
      local _ <close> = setmetatable({}, { __close = function() print "closed" end })
      sender = io.popen "sleep 0.7; kill -TERM $PPID"
      while true do image:denoise { threads = 1 } end
    ]] } }
    assert.same({ 143, "closed\n" }, { result.status, result.out })
  end)

  it("checks its options", function()
    support.fails("did you mean 'threads'?", function() even:denoise { thread = 1 } end)
  end)
end)

describe("the render option denoise", function()
  with_library("filters with both guides, and returns only the AOVs asked for", function()
    local scene, options = support.ball_scene(), { width = SIDE, height = SIDE, spp = 4, aovs = { "albedo", "normal" } }
    local expected = pt.render(scene, options):denoise()
    options.aovs, options.denoise = { "depth" }, true
    local result = pt.render(scene, options)
    assert.equal(0, error_of(result, expected))
    assert.same({ "depth" }, { (next(result.aovs)), (next(result.aovs, "depth")) })
  end)

  with_library("brings the Cornell box at 16 spp closer than twice the samples do, by FLIP #slow", function()
    local scene, options = pt.include((os.getenv "PTLUA_SCENES" or "tests/scenes") .. "/cornell.lua")
    local function render(spp, denoise)
      options.width, options.height, options.spp, options.seed, options.denoise = 128, 128, spp, spp, denoise
      return (pt.render(scene, options))
    end
    local reference = render(512, false)
    local denoised, raw = pt.compare(render(16, true), reference), pt.compare(render(32, false), reference)
    assert(denoised.flip < raw.flip, ("FLIP is %g denoised and %g raw"):format(denoised.flip, raw.flip))
    assert(denoised.relmse < raw.relmse, ("relMSE is %g denoised and %g raw"):format(denoised.relmse, raw.relmse))
  end)

  it("fails before sampling without the library", function()
    local result = support.run { "job.lua", env = { PTLUA_OIDN = "/nowhere/absent.so" }, files = { ["job.lua"] = [[
      local pt = require "ptlua"
      pt.render(pt.scene { camera = pt.camera { eye = { 0, 0, 1 } } }, { denoise = true, on_progress = print })
    ]] } }
    assert.same({ 1, "" }, { result.status, result.out })
    support.contains(result.err, "make denoiser")
  end)

  with_library("leaves the noisy picture if a signal comes while it filters", function()
    local folder <close> = support.folder { ["job.lua"] = [[
      local pt = require "ptlua"
      local scene = pt.scene { camera = pt.camera { eye = { 0, 0, 1 } }, environment = pt.environment { color = 1 } }
      return scene, { width = 1500, height = 1000, spp = 1, denoise = true, threads = 1, output = "a.pfm",
        on_progress = function(fraction) sender = fraction == 1 and io.popen "sleep 1; kill -TERM $PPID" end }
    ]] }
    assert.equal(143, folder:run { "job.lua" }.status)
    assert.equal(1, (pt.read_image(folder:path "a.partial.pfm"):mean()))
  end)
end)

describe("the denoiser's library", function()
  local files = { ["job.lua"] = 'print(require("ptlua").image { 1, 1 }:denoise())' }

  it("is named where it is missing, with the way to get it", function()
    local result = support.run { "job.lua", files = files, env = { PTLUA_OIDN = "/nowhere/absent.so" } }
    assert.equal(1, result.status)
    for _, part in ipairs { "job.lua:1: image:denoise: Open Image Denoise", "absent.so", "make denoiser" } do
      support.contains(result.err, part)
    end
  end)

  for program, place in pairs { ["ptlua"] = "build/oidn", ["bin/ptlua"] = "lib/ptlua/oidn" } do
    it(("is found in %s by %s"):format(place, program), function()
      local fetched = (os.getenv "PTLUA_OIDN" or ""):match "^(.*/oidn)/lib/"
      if not fetched then
        return pending "needs make denoiser"
      end
      local folder <close> = support.folder(files)
      local script = 'cd "$1" && mkdir -p bin build lib/ptlua && cp "$2" "$3" && ln -s "$4" "$5" && '
        .. 'ln -s "$3" link && PTLUA_OIDN= ./link job.lua'
      local command = { "sh", "-c", script, "sh", folder:path(), support.program, program, fetched, place }
      assert.same({ 0, "pt.image { width = 1, height = 1 }\n" }, { core.run(command) })
    end)
  end
end)
