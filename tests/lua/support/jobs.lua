-- Small jobs of each kind, as scripts, for the specs that stop and split them.
local assert = require "luassert"
local core = require "ptlua.core"
local support = require "support"

local jobs = {}

jobs.SCENE = [[
local pt = require "ptlua"
local ball = pt.sphere { material = pt.diffuse { color = { 0.8, 0.5, 0.2 } } }
local scene = pt.scene {
  camera = pt.camera { eye = { 0, 1, 5 } },
  environment = pt.environment { color = 1 },
  pt.quad { corner = { -3, -1, -3 }, u = { 0, 0, 6 }, v = { 6, 0, 0 } },
  ball,
}
]]

-- With DOOMED=n in the environment, a script kills itself as its nth render is about to start.
local DOOM = [[
local doomed = tonumber(os.getenv "DOOMED" or "")
local function count_down()
  doomed = doomed and doomed - 1
  if doomed == 0 then os.execute "kill -KILL $PPID" end
end
]]
local DOOM_BY_RENDERS = DOOM .. 'require("ptlua.core").before_render(count_down)\n'

jobs.scripts = {
  -- This one counts steps instead.
  render = jobs.SCENE .. DOOM .. [[
    return scene, { width = 24, height = 16, spp = 300, output = "out/ball.pfm", checkpoint = "work/ball.checkpoint",
      checkpoint_interval = 0, on_progress = doomed and count_down }
  ]],
  sweep = jobs.SCENE .. DOOM_BY_RENDERS .. [[
    local results = pt.sweep { scene = scene, options = { width = 16, height = 12, spp = 16 },
      vary = { lambda = { 0.2, 0.4, 0.6 } }, repeats = 2, reference = { spp = 512, parts = 4 }, cache = "work" }
    local lines = {}
    for i, row in ipairs(results.rows) do
      lines[i] = ("%a %a %a %a\n"):format(row.lambda, row.mean, row.relmse, row.variance)
    end
    assert(require("ptlua.core").write_file("out/figures.txt", table.concat(lines)))
    results:plot { x = "lambda", y = "relmse", file = "out/relmse.svg" }
  ]],
  animation = jobs.SCENE .. DOOM_BY_RENDERS .. [[
    local height = 0
    pt.animate { frames = 7, output = "frames/%d.png", video = "out/ball.apng", frame = function(t)
      height = height + t / 4
      ball.transform = pt.translate { 0, height, 0 }
      return scene, { width = 16, height = 12, spp = 64 }
    end }
  ]],
}

-- The contents of the files under a path, by name.
function jobs.files(folder, path, found)
  found = found or {}
  for _, name in ipairs(core.list_folder(folder:path(path)) or {}) do
    local inner = path .. "/" .. name
    if core.file_info(folder:path(inner)).is_folder then
      jobs.files(folder, inner, found)
    else
      found[inner] = folder:read(inner)
    end
  end
  return found
end

-- What a job has made that must not depend on how it was run.
function jobs.products(folder)
  return jobs.files(folder, "out", jobs.files(folder, "frames"))
end

-- Runs job.lua, which must succeed with no warning.
function jobs.finish(folder, ...)
  assert.same({ status = 0, out = "", err = "" }, folder:run { "--quiet", "job.lua", ... })
end

function jobs.folder(kind)
  return support.folder { ["job.lua"] = jobs.scripts[kind] }
end

local function crc(bytes)
  local state = 0xffffffff
  for i = 1, #bytes do
    state = state ~ bytes:byte(i)
    for _ = 1, 8 do
      state = state >> 1 ~ (state & 1) * 0xedb88320
    end
  end
  return ("<I4"):pack(state ~ 0xffffffff)
end

-- A checkpoint's bytes, with their checksum.
function jobs.sealed(body)
  return body .. crc(body)
end

return jobs
