-- Measures the viewer in a real window: a drag that never pauses, the refining, and the rest after it.
--   ptlua tests/bench/viewer.lua script=examples/cornell.lua size=512 seconds=5
local Loop = require "ptlua.view.loop"
local Source = require "ptlua.view.source"
local Viewer = require "ptlua.view.viewer"
local core = require "ptlua.core"
local params = require "ptlua.params"
local pt = require "ptlua"

local args = pt.params { script = "examples/cornell.lua", size = 512, spp = 64, seconds = 5.0 }
params.words = {}
core.quiet(true)

local window <close> = assert(core.open_window())
local viewer = Viewer.new(window, Source.new(args.script, tostring))
local subject = assert(viewer.source:load())
subject.options.width, subject.options.height, subject.options.spp = args.size, args.size, args.spp
viewer:adopt(subject)
local loop = Loop.new(viewer)

local function converge()
  local started = core.clock()
  repeat
    loop:step()
  until not viewer.need
  return core.clock() - started
end

local function percentile(list, share)
  table.sort(list)
  return list[math.ceil(share * #list)]
end

loop:step() -- builds the scene
local times, widths, started = {}, {}, core.clock()
repeat
  local frame_started = core.clock()
  viewer:move("turn", 0.4 * math.cos(#times / 30), 0)
  loop:step()
  times[#times + 1], widths[#widths + 1] = core.clock() - frame_started, viewer.picture.width
until core.clock() - started >= args.seconds
print(("%s in a window of %d x %d, on %d threads of %s"):format(args.script, viewer.width, viewer.height,
  core.threads(), core.cpu_model()))
print(("moving    %.1f frames a second; median %.1f ms, 95th percentile %.1f ms; median width %d pixels"):format(
  #times / (core.clock() - started), 1000 * percentile(times, 0.5), 1000 * percentile(times, 0.95),
  percentile(widths, 0.5)))

viewer:reset()
local refining = converge()
local options = viewer.settings:options()
options.width, options.height = viewer.width, viewer.height
local plain = select(2, pt.render(subject.scene, options))
print(("refining  %d spp in %.2f s; %.2f s with no window"):format(plain.spp, refining, plain.seconds))

local resting, used = core.clock(), os.clock()
repeat
  loop:step()
until core.clock() - resting >= args.seconds
print(("at rest   %.2f%% of one core"):format(100 * (os.clock() - used) / (core.clock() - resting)))
