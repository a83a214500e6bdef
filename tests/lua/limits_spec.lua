-- Outputs that cannot be written, and requests that cannot be met. Each runs in a process of its own, under caps on
-- memory and CPU time that a refusal which came late would break.
local core = require "ptlua.core"
local jobs = require "support.jobs"
local pt = require "ptlua"
local support = require "support"

-- The sanitizers need far more address space than any cap allows.
local it_capped = os.getenv "PTLUA_SANITIZER" and pending or it

local function capped(caps)
  return { "sh", "-c", caps .. ' && exec "$@"', "sh" }
end
local SMALL = capped "ulimit -v 400000 && ulimit -t 5"
local FULL_DISK = capped "ulimit -f 1" -- No file can grow beyond 512 bytes.

describe("an output that cannot be written", function()
  local ENDLESS = jobs.SCENE .. "local options = { width = 8, height = 8, time = 1e6 }\n"
  local ANIMATE = "pt.animate { %s, frame = function() return scene, options end }"
  for body, cause in pairs {
    ["options.output = 'a.xyz' return scene, options"] = "xyz",
    ["options.output = 'job.lua/a.png' return scene, options"] = "job.lua/a.png",
    ["options.checkpoint = 'job.lua/c' return scene, options"] = "job.lua/c",
    ["options.checkpoint = '/proc/c' return scene, options"] = "/proc/c",
    ["pt.params { output = 'job.lua/a.png' } pt.render(scene, options)"] = "job.lua/a.png",
    ["pt.sweep { scene = scene, options = options, cache = 'job.lua/cache' }"] = "job.lua/cache",
    [ANIMATE:format "output = '%d.xyz'"] = "xyz",
    [ANIMATE:format "video = 'job.lua/a.apng'"] = "job.lua/a.apng",
  } do
    it("is an error before sampling: " .. body, function()
      local result = support.run { "-", input = ENDLESS .. body, files = { ["job.lua"] = "" },
        launcher = capped "ulimit -t 5" }
      assert.equal(1, result.status)
      support.contains(result.err, cause)
    end)
  end
end)

describe("a full disk", function()
  it("leaves the earlier picture and checkpoint whole", function()
    local folder <close> = jobs.folder "render"
    jobs.finish(folder, "spp=2")
    local before = jobs.files(folder, ".")
    local result = folder:run { "job.lua", "spp=4", launcher = FULL_DISK, env = { TMPDIR = folder:path() } }
    assert.equal(1, result.status)
    support.contains(result.err, "the checkpoint is not up to date: cannot write 'work/ball.checkpoint'")
    support.contains(result.err, "cannot write 'out/ball.pfm'")
    assert.same(before, jobs.files(folder, "."))
  end)

  it("does not cost the picture when only the checkpoint fails, but fails a shard", function()
    local folder <close> = jobs.folder "render"
    local result = folder:run { "job.lua", "width=5", "height=5", "spp=4", launcher = FULL_DISK }
    assert.equal(0, result.status)
    assert.equal(5, pt.read_image(folder:path "out/ball.pfm").width)
    assert.equal(1, folder:run { "job.lua", "spp=4", "--shard=1/2", launcher = FULL_DISK }.status)
  end)

  it("has the picture rescued to a file that the error names", function()
    local folder <close> = jobs.folder "render"
    jobs.finish(folder, "spp=2")
    support.output(folder:run { "-e", "os.execute 'ln -s /dev/full full.pfm'" })
    local result = folder:run { "job.lua", "spp=2", "output=full.pfm" }
    assert.equal(1, result.status)
    assert.equal(folder:read "out/ball.pfm", folder:read(result.err:match "No space left.*rescued to '(.-)'"))
  end)
end)

describe("a file's name", function()
  it("is no business of a shell's or a format's", function()
    local folder <close> = jobs.folder "render"
    local name = "-a %s%n $(touch b) 'c\" &"
    jobs.finish(folder, "spp=2", "checkpoint=" .. name, "--shard=1/2")
    jobs.finish(folder, "spp=2", "checkpoint=" .. name, "output=" .. name .. ".png")
    assert.same({ name, name .. ".png", "job.lua" }, folder:list())
  end)
end)

describe("pcall catches a quick refusal of", function()
  -- The script must be able to render afterwards.
  local function refusal(body, files)
    local folder <close> = support.folder(files)
    folder:write("job.lua", jobs.SCENE .. "print(pcall(function() " .. body .. " end))\n" .. [[
      collectgarbage()
      assert(pt.render(pt.scene { camera = scene.camera, environment = scene.environment },
        { width = 2, height = 2, threads = 1 }):mean() == 1)
    ]])
    return assert(support.output(folder:run { "job.lua", launcher = SMALL }):match "^false\t(.*)")
  end

  local NEST = "local node = ball for _ = 1, %d do node = pt.group { %s } end pt.render(scene:add(node))"
  for name, case in pairs {
    ["an image side over the limit"] = { "pt.image { width = 65537, height = 1 }", "65536" },
    ["a render's side over the limit"] = { "pt.render(scene, { height = 65537 })", "65536" },
    ["an image that cannot fit"] = { "pt.image { width = 20000, height = 20000 }", "memory.*limit is" },
    ["a render that cannot fit"] = { "pt.render(scene, { width = 4000, height = 4000 })", "memory.*limit is" },
    ["instances that cannot fit"] = { NEST:format(24, "node, node"), "limit" },
    ["instances beyond counting"] = { NEST:format(80, "node, node"), "limit" },
    ["groups nested too deep"] = { NEST:format(1001, "node"), "limit of 1000" },
    ["groups in a cycle"] = { "local a = pt.group {} pt.render(scene:add(a:add(pt.group { a })))", "cycle" },
    ["images until memory runs out"] = { "local t = {} while true do t[#t + 1] = pt.image { 999, 999 } end", "memory" },
    ["threads that cannot start"] = { "pt.render(scene, { spp = 1, threads = 1024 })", "cannot start thread" },
  } do
    it_capped(name, function()
      assert.matches(case[2], refusal(case[1]))
    end)
  end

  it_capped("a mesh that cannot fit", function()
    local count = 20000000
    local grow = "os.execute 'truncate -s %d big.stl' pt.mesh { file = 'big.stl' }"
    local message = refusal(grow:format(84 + 50 * count), { ["big.stl"] = ("<c80 I4"):pack("", count) })
    assert.matches("big.stl.*memory.*limit is", message)
  end)

  local png = core.encode_image(pt.image { 1, 1 }, "png")
  for name, contents in pairs {
    ["a.stl"] = ("<c80 I4 c50"):pack("", 4000000000, ""),
    ["a.ply"] = "ply\nformat binary_little_endian 1.0\nelement vertex 2000000000\nproperty float x\nproperty float y\n"
      .. "property float z\nelement face 1\nproperty list uchar int vertex_indices\nend_header\n" .. ("\0"):rep(50),
    ["a.pfm"] = "PF\n60000 60000\n-1\n" .. ("\0"):rep(50),
    ["a.hdr"] = "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 30000 +X 30000\n" .. ("\0"):rep(50),
    ["a.tga"] = ("<BBB c9 I2 I2 BB c50"):pack(0, 0, 2, "", 30000, 30000, 24, 0, ""),
    ["a.png"] = png:sub(1, 16) .. (">I4 I4"):pack(15000, 15000) .. png:sub(25),
  } do
    it_capped("a header that claims more than " .. name .. " holds", function()
      local is_mesh = name == "a.stl" or name == "a.ply"
      local call = is_mesh and "pt.mesh { file = %q }" or "pt.read_image %q"
      local message = refusal(call:format(name), { [name] = contents })
      support.contains(message, name)
      assert.is_nil(message:find "memory", message)
    end)
  end
end)
