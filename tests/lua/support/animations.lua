-- What the specs of animations share.
local core = require "ptlua.core"
local pt = require "ptlua"
local support = require "support"

local animations = {}

core.quiet(true)

animations.TINY = { width = 8, height = 6, spp = 1 }

-- A spec for pt.animate in which a ball moves to the right, with `fields` added.
function animations.rolling(fields)
  local scene, ball = support.ball_scene()
  local spec = { scene = scene, frames = 3, options = animations.TINY }
  function spec.frame(t)
    ball.center = { t, 0, 0 }
  end
  for name, value in pairs(fields) do
    spec[name] = value
  end
  return spec, ball
end

-- The same as a script, which takes the fields as Lua text.
function animations.script(fields)
  return ([[
    local pt = require "ptlua"
    local args = pt.params { color = 0.5 }
    local ball = pt.sphere { material = pt.diffuse { color = args.color } }
    local scene = pt.scene { camera = pt.camera { eye = { 0, 0, 5 } }, environment = pt.environment {}, ball }
    local result = pt.animate { frames = 3, options = { width = 8, height = 6, spp = 1 },
      frame = function(t) ball.center = { t, 0, 0 } return scene end, %s }
    print(result.rendered)]]):format(fields)
end

-- Until it is closed, calls `watch` with the arguments of each render, before it.
function animations.watch_renders(watch)
  local render = pt.render
  pt.render = function(scene, options)
    watch(scene, options)
    return render(scene, options)
  end
  return setmetatable({}, { __close = function() pt.render = render end })
end

return animations
