-- Uses the module from Lua's own interpreter, and leaves cornell.pfm.

local function caught_signals()
  local status <close> = assert(io.open "/proc/self/status")
  -- The C library has signals of its own above these.
  return tonumber(status:read "a":match "SigCgt:%s*(%x+)", 16) & 0x7fffffff
end

local before = caught_signals()
local pt = require "ptlua"

local scene, options = pt.include "cornell.lua"
options.output, options.threads = nil, 2
pt.render(scene, options):save "cornell.pfm"

local tiny = { width = 4, height = 4, spp = 1 }
local results = pt.sweep { scene = scene, options = tiny, vary = { max_depth = { 1, 2 } }, reference = { spp = 8 } }
assert(results:plot {}:find "<svg")
assert(pt.turntable { scene = scene, options = tiny, frames = 2, video = "turn.apng" }.rendered == 2)
pt.help(pt.sphere)
assert(caught_signals() == before, "the module has set a signal's handler")
