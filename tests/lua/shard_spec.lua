local core = require "ptlua.core"
local jobs = require "support.jobs"
local pt = require "ptlua"
local support = require "support"

local function assert_same_picture(a, b)
  local expected, actual = pt.read_image(a:path "out/ball.pfm"), pt.read_image(b:path "out/ball.pfm")
  assert.is_true(expected:mean() > 0.1)
  assert.is_true(pt.compare(actual, expected).relmse < 1e-14)
end

-- Runs the render of job.lua, and returns the samples a pixel that it had to trace.
local function gather(folder, spp)
  local code = "local scene, options = dofile 'job.lua' options.spp, options.output = %d "
    .. "local image, stats = pt.render(scene, options) image:save 'out/ball.pfm' print(stats.samples / (24 * 16))"
  return tonumber(support.output(folder:run { "-e", code:format(spp or 300) }))
end

describe("three shards, one of them killed,", function()
  local function run_shards(folder)
    jobs.finish(folder, "--shard", "3/3")
    assert.equal(128 + 9, folder:run { "job.lua", "--shard", "2/3", env = { DOOMED = "2" } }.status)
    jobs.finish(folder, "--shard=1/3")
    assert.is_nil(core.file_info(folder:path "out"))
  end

  it("give the picture of one process", function()
    local alone <close> = jobs.folder "render"
    local shared <close> = jobs.folder "render"
    jobs.finish(alone)
    run_shards(shared)
    assert.same({ "0-100.part", "100-200.part", "200-300.part" }, shared:list "work/ball.checkpoint.parts")
    assert.equal(98, gather(shared))
    assert_same_picture(alone, shared)
    assert.same({ "ball.checkpoint" }, shared:list "work")
    assert.equal(0, gather(shared))
  end)

  for kind, note in pairs { sweep = "8 of the sweep's 10 renders", animation = "[56] of 7 frames" } do
    it("give the " .. kind .. " of one process", function()
      local alone <close> = jobs.folder(kind)
      local shared <close> = jobs.folder(kind)
      jobs.finish(alone)
      run_shards(shared)
      local result = shared:run { "job.lua" }
      assert.equal(0, result.status)
      assert.matches(note, result.err)
      local made = jobs.products(shared)
      for name in pairs(made) do
        made[name] = not name:find "%.tmp$" and made[name] or nil
      end
      assert.same(jobs.products(alone), made)
    end)
  end
end)

describe("the parts of a render", function()
  local alone, folder

  setup(function()
    alone = jobs.folder "render"
    jobs.finish(alone)
  end)

  teardown(function()
    alone:__close()
  end)

  before_each(function()
    folder = jobs.folder "render"
  end)

  after_each(function()
    folder:__close()
  end)

  it("count no sample twice, whatever the splits", function()
    for _, part in ipairs { "2/3", "2/2", "1/4", "1/4", "5/6", "7/1000" } do
      jobs.finish(folder, "--shard", part)
    end
    assert.equal(300 - 75 - 100 - 50, gather(folder))
    assert_same_picture(alone, folder)
  end)

  it("may be done by several processes at once", function()
    local three = { "sh", "-c", '"$@" & a=$!; "$@" & b=$!; "$@" && wait $a && wait $b', "sh" }
    local result = folder:run { "--quiet", "job.lua", "--shard=2/2", launcher = three }
    assert.same({ status = 0, out = "", err = "" }, result)
    assert.equal(150, gather(folder))
    assert_same_picture(alone, folder)
  end)

  it("share out only what the checkpoint lacks", function()
    gather(folder, 100)
    jobs.finish(folder, "--shard=1/2")
    jobs.finish(folder, "--shard=2/2")
    assert.same({ "100-200.part", "200-300.part" }, folder:list "work/ball.checkpoint.parts")
    assert.equal(0, gather(folder))
    assert_same_picture(alone, folder)
    jobs.finish(folder, "--shard=1/2")
    assert.same({ "ball.checkpoint" }, folder:list "work")
  end)

  it("are refused by name when damaged or of another render, and left", function()
    jobs.finish(folder, "--shard=2/2")
    local name = "work/ball.checkpoint.parts/150-300.part"
    support.contains(folder:run { "job.lua", "seed=1" }.err, name .. "' is of this scene with other options")
    local cut = folder:read(name):sub(1, -2)
    folder:write(name, cut)
    support.contains(folder:run { "job.lua" }.err, name .. "' is damaged")
    assert.same({ [name] = cut }, jobs.files(folder, "work"))
  end)
end)

describe("a shard", function()
  local TWO = jobs.SCENE .. [[
    local image, stats = pt.render(scene, { width = 2, height = 2, spp = 4, checkpoint = "a" })
    print(stats.samples, image.width)
    image:save "a.png"
    local results = pt.sweep { scene = scene, options = { width = 2, height = 2, spp = 1 }, cache = "cache" }
    results:save "b.csv"
    results:report "b.html"
  ]]

  it("does its part of each job, and saves none", function()
    local folder <close> = support.folder { ["job.lua"] = TWO .. "print 'reached'" }
    assert.equal("8\t2\nreached\n", support.output(folder:run { "job.lua", "--shard", "1/2" }))
    assert.same({ "a.parts", "cache", "job.lua" }, folder:list())
    assert.equal(6, #folder:list "cache")
  end)

  it("ends where the script needs a result", function()
    for _, use in ipairs { "image:mean()", "local _ = image * 2", "pt.compare(image, image)", "results:best 'mse'",
      "pcall(pt.contact_sheet, { images = { image } })", "pt.render(scene, {})" } do
      local result = support.run { "job.lua", "--shard", "2/2", files = { ["job.lua"] = TWO .. use .. " print 'no'" } }
      assert.equal("8\t2\n", support.output(result))
      support.contains(result.err, "the rest is for the run without --shard")
    end
  end)

  it("says when a job cannot be split", function()
    for reason, body in pairs {
      ["no 'checkpoint'"] = "return scene",
      ["no 'time'"] = "return scene, { time = 1, checkpoint = 'c' }",
      ["no 'cache'"] = "pt.sweep { scene = scene }",
      ["no render, sweep or animation"] = "",
    } do
      local folder <close> = support.folder { ["job.lua"] = jobs.SCENE .. body }
      local result = folder:run { "job.lua", "--shard", "1/2" }
      assert.equal(2, result.status)
      support.contains(result.err, reason)
      assert.same({ "job.lua" }, folder:list())
    end
  end)

  it("is named as K/N", function()
    for _, word in ipairs { "0/3", "4/3", "1/0", "1", "a/b", "-1/2", "1.5/2", "1/99999999999999999999", "" } do
      local result = support.run { "--shard", word, "-e", "" }
      assert.equal(2, result.status)
      support.contains(result.err, "--shard needs K/N")
    end
  end)
end)

describe("--shard auto", function()
  local function part_in(variables)
    local launcher = { "env", "-i" }
    for word in variables:gsub("@", "SLURM_ARRAY_TASK_"):gmatch "%S+" do
      table.insert(launcher, word)
    end
    local result = support.run { "--shard", "auto", "-e", "print(require('ptlua.shard').claim())", launcher = launcher }
    return result.out:match "%d+/%d+", result.err
  end

  for variables, part in pairs {
    ["@ID=0 @MIN=0 @MAX=3 @STEP=1 @COUNT=4"] = "1/4",
    ["@ID=4 @MIN=1 @MAX=4 @STEP=1 @COUNT=4"] = "4/4",
    ["@ID=15 @MIN=5 @MAX=20 @STEP=5 @COUNT=4"] = "3/4",
    ["@ID=2 @MIN=1 @MAX=3 @COUNT=3 SLURM_JOB_ID=9 SLURM_PROCID=0 SLURM_NTASKS=8"] = "2/3",
    ["@ID=2 @MIN=1 @MAX=3 @COUNT=3 SLURM_JOB_ID=9 SLURM_PROCID=0 SLURM_STEP_NUM_TASKS=2"] = "3/6",
    ["SLURM_PROCID=2 SLURM_STEP_NUM_TASKS=3 SLURM_NTASKS=8"] = "3/3",
    ["SLURM_PROCID=0 SLURM_NTASKS=8"] = "1/8",
    ["OMPI_COMM_WORLD_RANK=4 OMPI_COMM_WORLD_SIZE=6 SLURM_PROCID=1 SLURM_STEP_NUM_TASKS=2"] = "5/6",
    ["PMI_RANK=0 PMI_SIZE=2"] = "1/2",
  } do
    it("reads " .. variables, function()
      assert.equal(part, (part_in(variables)))
    end)
  end

  it("leaves an array's gaps to the gathering, and says so", function()
    local part, said = part_in "@ID=4 @MIN=1 @MAX=8 @STEP=1 @COUNT=3"
    assert.equal("4/8", part)
    support.contains(said, "5 of its 8 parts are left")
  end)

  it("refuses what names no part", function()
    for variables, cause in pairs { [""] = "no task of", ["PMI_RANK=2 PMI_SIZE=2"] = "PMI_SIZE is only 2",
      ["PMI_RANK=x"] = "whole number", ["@ID=1"] = "SLURM_ARRAY_TASK_MIN" } do
      local part, said = part_in(variables)
      assert.is_nil(part)
      support.contains(said, cause)
    end
  end)
end)

describe("shards of a render", function()
  for name, method in pairs { bdpt = { integrator = "bdpt" }, adaptive = { roulette = "adaptive" } } do
    it("add up to the picture of one process: " .. name, function()
      local folder <close> = support.folder()
      local scene = pt.include "../../examples/room.lua"
      local options = { width = 12, height = 9, spp = 100, integrator = method.integrator, roulette = method.roulette }
      local expected = pt.render(scene, options)
      options.checkpoint = folder:path "a"
      core.render_part(scene, options, 3, 3)
      core.render_part(scene, options, 1, 3)
      local image, stats = pt.render(scene, options)
      assert.equal(33 * 12 * 9, stats.samples)
      assert.is_true(pt.compare(image, expected).relmse < 1e-14)
    end)
  end
end)
