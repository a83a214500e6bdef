-- Run ahead of a script, this makes each of its renders tiny, whatever it asks for. Its options are still checked.

local core = require "ptlua.core"
local pt = require "ptlua"

local SIDE, SAMPLES = 12, 2

local function shrunk(render)
  return function(scene, options, ...)
    local asked, small = core.resolve_options(options), {}
    for name, value in pairs(options or {}) do
      small[name] = value
    end
    local scale = math.min(1, SIDE / math.max(asked.width, asked.height))
    small.width, small.height = math.ceil(asked.width * scale), math.ceil(asked.height * scale)
    small.spp, small.time = math.min(asked.spp or SAMPLES, SAMPLES), nil
    return render(scene, small, ...)
  end
end

pt.render, core.render_part = shrunk(pt.render), shrunk(core.render_part) -- The second serves shards.
