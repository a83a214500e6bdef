local core = require "ptlua.core"
local pt = require "ptlua"
local support = require "support"
local sweeps = require "support.sweeps"

local small = sweeps.small

describe("pt.sweep", function()
  local real_render, real_warn, real_cpu_model = pt.render, core.warn, core.cpu_model
  local renders, warnings, limit, folder

  before_each(function()
    renders, warnings, limit, folder = {}, {}, math.huge, core.temporary_folder()
    core.quiet(true)
    core.warn = function(message)
      table.insert(warnings, message)
    end
    pt.render = function(scene, options)
      assert(#renders < limit, "cut short")
      local image, stats = real_render(scene, options)
      table.insert(renders, { options = options, stats = stats })
      return image, stats
    end
  end)

  after_each(function()
    pt.render, core.warn, core.cpu_model = real_render, real_warn, real_cpu_model
    folder:close()
  end)

  -- How many renders a sweep makes, and its results.
  local function counted(fields)
    local before = #renders
    local results = small(fields)
    return #renders - before, results
  end

  describe("shows that", function()
    it("MSE falls as 1 / spp with independent samples, and faster with Sobol's", function()
      local results = small {
        options = { width = 16, height = 16, max_depth = 1 },
        vary = { sampler = { "independent", "sobol" }, spp = { 4, 16, 64, 256 } },
        reference = { spp = 8192 },
      }
      assert.near(-1, results:where({ sampler = "independent" }):slope("spp", "mse"), 0.1)
      assert(results:where({ sampler = "sobol" }):slope("spp", "mse") < -1.3)
    end)

    it("no λ adds bias, and a path has 1 / λ points", function()
      local results = small {
        scene = sweeps.furnace(0.5),
        options = { width = 16, height = 16, spp = 64 },
        vary = { lambda = { 0.1, 0.2, 0.4, 0.6 } },
        repeats = 16,
        reference = { spp = 1024, parts = 16 },
      }
      for _, row in ipairs(results.rows) do
        assert(row.bias_se < 0.005 and row.bias2_se < row.variance / 10)
        assert.near(0, row.bias, 4 * row.bias_se)
        assert.near(0, row.bias2, 4 * row.bias2_se)
        assert.near(1 / row.lambda, row.mean_path_length, 4 * row.mean_path_length_se)
      end
    end)

    it("cutting paths off in a furnace loses ρ^(depth + 1) / (1 - ρ)", function()
      local results = small {
        scene = sweeps.furnace(0.6),
        options = { width = 16, height = 16, spp = 16 },
        vary = { max_depth = { 0, 1, 3, 6, math.huge } },
        repeats = 8,
        reference = { spp = 1024, parts = 16 },
      }
      for _, row in ipairs(results.rows) do
        local lost = 0.6 ^ (row.max_depth + 1) / 0.4
        assert(row.bias_se < 0.005)
        assert.near(-lost, row.bias, 4 * row.bias_se)
        assert.near(lost ^ 2, row.bias2, 4 * row.bias2_se)
        assert.near(row.mse, row.variance + row.bias2, 1e-12)
      end
    end)
  end)

  it("renders every combination in rounds that alternate in direction, each with its own seed", function()
    local results = small { vary = { spp = { 1, 2 }, lambda = { 0.1, 0.5 } }, repeats = 2 }
    local order, seeds = {}, {}
    for i, render in ipairs(renders) do
      order[#order + 1] = i > 8 and render.options.lambda .. "/" .. render.options.spp or nil
      seeds[render.options.seed] = (seeds[render.options.seed] or 0) + 1
    end
    assert.equal("0.1/1 0.1/2 0.5/1 0.5/2 0.5/2 0.5/1 0.1/2 0.1/1", table.concat(order, " "))
    for i, render in ipairs(renders) do
      assert.equal(i > 8 and 4 or 1, seeds[render.options.seed])
    end
    assert.same({ 0.5, 1 }, { results.rows[3].lambda, results.rows[3].spp })
    assert.near((renders[9].stats.seconds + renders[16].stats.seconds) / 2, results.rows[1].seconds, 1e-12)
  end)

  it("gives the reference the picture's options and none of the shortcuts", function()
    local options = { width = 4, height = 6, spp = 2, clamp = 1, strategy = "bsdf", filter = "gaussian", max_depth = 2 }
    small { options = options, vary = { max_depth = { 1 }, lambda = { 0.5 } } }
    assert.same({ width = 4, height = 6, spp = 64, filter = "gaussian", seed = 1 << 31 }, renders[1].options)
    assert.equal(2, small({ options = options }).references[1].max_depth)
    assert.equal(7, small({ options = options, reference = { spp = 8, max_depth = 7 } }).references[1].max_depth)
    options.integrator, options.strategy = "whitted", nil
    assert.equal(9, small({ options = options, vary = { max_depth = { 1, 9 } } }).references[1].max_depth)
  end)

  it("measures against bdpt where any cell uses it, and against no adaptive roulette", function()
    local reference = small({ vary = { integrator = { "bdpt", "path" }, roulette = { "adaptive" } } }).references[1]
    assert.same({ "bdpt" }, { reference.integrator, reference.roulette })
    assert.is_nil(small({ vary = { integrator = { "path", "whitted" } } }).references[1].integrator)
  end)

  it("sets aside all of a scene's own limits for any of the sweep's", function()
    local function last_options(vary)
      small { options = { width = 2, height = 2 }, vary = vary, repeats = 1, scene = function()
        return sweeps.lit_floor(), { spp = 2, time = 9, noise = 0.9 }
      end }
      local options = renders[#renders].options
      return { spp = options.spp, time = options.time, noise = options.noise }
    end
    assert.same({ noise = 0.1 }, last_options { noise = { 0.1 } })
    assert.same({ spp = 32 }, last_options { spp = { 32 } })
    assert.same({ spp = 2, time = 9, noise = 0.9 }, last_options { max_depth = { 1 } })
  end)

  it("gives the reference samples to suit the cells' noise target, and shares its own among its parts", function()
    local options = { width = 2, height = 2, noise = 1 / 32 }
    local reference = small({ options = options, reference = {} }).references[1]
    assert.same({ 16 * 512 }, { reference.spp, reference.noise })
    renders = {}
    small { options = options, reference = { noise = 0.125, parts = 4 } }
    assert.same({ width = 2, height = 2, noise = 0.25, seed = 1 << 31 }, renders[1].options)
  end)

  it("counts the seconds of denoising, from the cache too", function()
    local resolve = core.resolve_options
    local function raw(options) -- so that the test needs no denoiser
      return require("ptlua.arguments").merge(options, { denoise = false })
    end
    finally(function() core.resolve_options = resolve end)
    core.resolve_options = function(options) return resolve(raw(options)) end
    pt.render = function(scene, options)
      local image, stats = real_render(scene, raw(options))
      stats.seconds, stats.develop_seconds = 1, 2
      return image, stats
    end
    for _ = 1, 2 do
      local rows = small({ vary = { denoise = { false, true } }, cache = folder.path }).rows
      assert.same({ 1, 3 }, { rows[1].seconds, rows[2].seconds })
    end
  end)

  it("compares at equal time", function()
    local results = small { options = { width = 8, height = 8, time = 0.01 }, repeats = 2 }
    assert.same({ width = 8, height = 8, time = 0.01, seed = 0 }, renders[9].options)
    assert.equal((renders[9].stats.spp + renders[10].stats.spp) / 2, results.rows[1].spp_reached)
  end)

  it("builds a scene once, though the function makes it anew for each cell", function()
    local builds, render = 0, pt.render
    pt.render = function(scene, options)
      local before = core.memory_in_use()
      local image, stats = render(scene, options)
      builds = builds + (core.memory_in_use() - before > 50000 and 1 or 0) -- the tree, far larger than the image
      return image, stats
    end
    local function make()
      local scene, vertices, faces = sweeps.lit_floor(), {}, {}
      for i = 1, 9000 do
        vertices[i], faces[(i + 2) // 3] = { 9 + i % 3, i // 2, i % 5 }, { i - 2, i - 1, i }
      end
      scene:add(pt.mesh { vertices = vertices, faces = faces })
      return scene
    end
    collectgarbage "stop"
    finally(function()
      collectgarbage "restart"
    end)
    small { scene = make, vary = { lambda = { 0.1, 0.2, 0.3 } } }
    assert.same({ 20, 1 }, { #renders, builds })
  end)

  it("has a reference for each scene, whether the function makes one or changes one", function()
    local shared, paint = sweeps.lit_floor()
    local function changed(cell)
      paint.color = cell.albedo
      return shared
    end
    local function made(cell)
      local scene, own = sweeps.lit_floor()
      own.color = cell.albedo
      return scene
    end
    for _, source in ipairs { changed, made } do
      local results = small { scene = source, vary = { albedo = { 0.2, 0.8 }, spp = { 4, 8 } } }
      assert.equal(2, #results.references)
      assert.near(4, results.rows[3].mean / results.rows[1].mean, 1e-4)
      assert.near(4, results:reference({ albedo = 0.8 }):mean() / results:reference(1):mean(), 1e-4)
    end
  end)

  it("takes a reference as an image or a path", function()
    local image = real_render(sweeps.lit_floor(), { width = 8, height = 8, spp = 64, seed = 9 })
    image:save(folder.path .. "/reference.pfm")
    for _, reference in ipairs { image, folder.path .. "/reference.pfm" } do
      local count, results = counted { reference = reference, repeats = 1 }
      assert.equal(1, count)
      assert.near(1, results.rows[1].mse / pt.compare(results:image(1), image).mse, 1e-5)
    end
  end)

  it("warns when the reference is too noisy, and only then", function()
    assert.same({}, small({}).warnings)
    assert.matches("reference is too noisy", small({ reference = { spp = 4 } }).warnings[1])
    assert.equal(1, #warnings)
  end)

  it("finds every mistake before it renders anything", function()
    for wanted, fields in pairs {
      ["the cell λ = 0, max_depth = ∞: "] = { vary = { lambda = { 0.5, 0 }, max_depth = { 3, math.huge } } },
      ["the cell min_depth = 3: "] = { options = { max_depth = 2 }, vary = { min_depth = { 0, 3 } } },
      ["the cell λ = 1: field 'lambda'"] = { vary = { lambda = { 0.5, 1 } } },
      ["did you mean 'lambda'"] = { vary = { lamda = { 0.5 } } },
      ["did you mean 'repeats'"] = { repeat_ = 2 },
      ["vary.spp must be a list"] = { vary = { spp = 4 } },
      ["'mean' cannot be varied"] = { vary = { mean = { 1 } } },
      ["'repeats' must be a whole number"] = { repeats = 0 },
      ["the reference: unknown field 'sp'"] = { reference = { sp = 3 } },
      ["the reference is 2 x 2 pixels"] = { reference = pt.image { width = 2, height = 2 } },
      ["must return a scene"] = { scene = type },
      ["no camera"] = { scene = pt.scene {} },
      ["'on_progress' has no place"] = { options = { on_progress = print } },
      ["/dev/null/cache"] = { cache = "/dev/null/cache" },
    } do
      assert.matches(wanted, sweeps.refusal(small, fields), 1, true)
    end
    assert.equal(0, #renders)
  end)

  describe("with a cache", function()
    local function first_file()
      return folder.path .. "/" .. core.list_folder(folder.path)[1]
    end

    it("renders only what is new, and gives the same figures", function()
      local _, first = counted { cache = folder.path, vary = { spp = { 1, 2 } } }
      local count, again = counted { cache = folder.path, vary = { spp = { 1.0, 2 } } }
      assert.equal(0, count)
      assert.same(first.rows, again.rows)
      assert.equal(4, (counted { cache = folder.path, vary = { spp = { 1, 2, 3 } } }))
      assert.equal(2, (counted { cache = folder.path, vary = { spp = { 1, 2 } }, repeats = 5 }))
    end)

    it("never uses a stale render", function()
      local scene, paint = sweeps.lit_floor()
      local function add_mesh(height)
        local path = folder.path .. "/mesh.obj"
        assert(core.write_file(path, ("v 0 .1 0\nv 1 .1 0\nv 0 %s 1\nf 1 2 3\n"):format(height)))
        return pt.mesh { file = path }
      end
      local function assert_all_rendered()
        assert.equal(12, (counted { scene = scene, cache = folder.path }))
      end
      assert_all_rendered()
      paint.color = 0.51
      assert_all_rendered()
      scene.camera.fov = 41
      assert_all_rendered()
      local mesh = add_mesh ".2"
      scene:add(mesh)
      assert_all_rendered()
      scene:remove(mesh)
      scene:add(add_mesh ".3")
      assert_all_rendered()
    end)

    it("goes on where it stopped", function()
      local fields = { cache = folder.path, vary = { lambda = { 0.2, 0.4 } } }
      limit = 11
      assert.matches("cut short", sweeps.refusal(small, fields))
      limit = math.huge
      local count, resumed = counted(fields)
      assert.equal(5, count)
      for i, row in ipairs(small({ vary = fields.vary }).rows) do
        assert.same({ row.mse, row.bias2_se }, { resumed.rows[i].mse, resumed.rows[i].bias2_se })
      end
    end)

    it("renders a damaged file again", function()
      small { cache = folder.path }
      local path = first_file()
      local whole = support.read(path)
      local flipped = whole:sub(1, 300) .. string.char(whole:byte(301) ~ 1) .. whole:sub(302)
      for i, bytes in ipairs { "", whole:sub(1, -2), flipped, "os.exit(1)" } do
        assert(core.write_file(path, bytes))
        assert.equal(1, (counted { cache = folder.path }))
        assert.matches(path, warnings[i], 1, true)
      end
    end)

    it("refuses a file from a newer release, and leaves it alone", function()
      small { cache = folder.path }
      local path, body = first_file(), "ptlua sweep\n" .. ("<I4"):pack(2) .. "anything"
      assert(core.write_file(path, body .. core.fingerprint(body)))
      assert.matches(path .. "' is in format 2", sweeps.refusal(small, { cache = folder.path }), 1, true)
      assert.equal(body .. core.fingerprint(body), support.read(path))
    end)

    it("records each cell's CPU, and warns when they differ", function()
      small { cache = folder.path, vary = { spp = { 1 } } }
      core.cpu_model = function()
        return "Abacus"
      end
      local results = small { cache = folder.path, vary = { spp = { 1, 2 } } }
      assert.matches(real_cpu_model(), results.rows[1].cpu, 1, true)
      assert.matches("^Abacus", results.rows[2].cpu)
      assert.matches("different machines.*Abacus", results.warnings[1])
    end)

    it("opens the files of format 1", function()
      local fields = { options = { width = 2, height = 2, spp = 4 }, reference = { spp = 12, parts = 3 }, repeats = 1 }
      fields.cache, limit = "tests/fixtures/sweep-cache-1", 0
      local row = small(fields).rows[1]
      assert.near(0.4230545, row.mean, 1e-6)
      assert.equal(4, row.spp_reached)
    end)
  end)
end)
