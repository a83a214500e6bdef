-- The module `ptlua`. C makes the table and its bindings; this adds what is written in Lua.

local pt = ...

pt.version = require("ptlua.core").version

-- Loaded on first use, so that start-up does not pay for them: the module, and the key in it unless the module is
-- the value itself.
local lazy = {
  animate = { "ptlua.animate" },
  ease = { "ptlua.animate.ease" },
  help = { "ptlua.help" },
  keyframes = { "ptlua.animate.keyframes", "make" },
  lerp = { "ptlua.animate.keyframes", "lerp" },
  load = { "ptlua.load", "load" },
  params = { "ptlua.params", "read" },
  plot = { "ptlua.plot" },
  sweep = { "ptlua.sweep" },
  turntable = { "ptlua.animate.turntable" },
}

return setmetatable(pt, {
  __index = function(_, name)
    local entry = lazy[name]
    if entry then
      local module = require(entry[1])
      pt[name] = entry[2] and module[entry[2]] or module
    end
    return rawget(pt, name)
  end,
  __pairs = function()
    for name in pairs(lazy) do
      local _ = pt[name]
    end
    return next, pt, nil
  end,
})
