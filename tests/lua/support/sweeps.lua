-- What the specs of plots and sweeps share.
local pt = require "ptlua"

local sweeps = {}

sweeps.AWKWARD = { "<b>&amp;</b>", 'a "b", c', "$(touch x) `id`", "=1+1", "100%s%d", "</script><!--", "it's" }

-- Inside a sphere that emits 1 and reflects `albedo`.
function sweeps.furnace(albedo)
  local wall = pt.emissive { radiance = 1, two_sided = true, surface = pt.diffuse { color = albedo } }
  return pt.scene { camera = pt.camera { eye = { 0, 0, 0 }, target = { 0, 0, -1 } }, pt.sphere { material = wall } }
end

-- A floor under a lamp that is out of view. Returns the scene and the floor's material.
function sweeps.lit_floor()
  local paint, glow = pt.diffuse { color = 0.5 }, pt.emissive { radiance = 4 }
  local scene = pt.scene {
    camera = pt.camera { eye = { 0, 1, 1 }, target = { 0, 0, 0 } },
    pt.quad { corner = { -5, 0, -5 }, u = { 0, 0, 10 }, v = { 10, 0, 0 }, material = paint },
    pt.quad { corner = { -1, 2, -1 }, u = { 2, 0, 0 }, v = { 0, 0, 2 }, material = glow },
  }
  return scene, paint
end

-- A small sweep of the lit floor, with some fields replaced.
function sweeps.small(fields)
  local spec = { scene = sweeps.lit_floor(), options = { width = 8, height = 8, spp = 4 }, reference = { spp = 512 } }
  for name, value in pairs(fields) do
    spec[name] = value
  end
  return pt.sweep(spec)
end

-- The message of the error that a call must raise.
function sweeps.refusal(call, ...)
  local ok, message = pcall(call, ...)
  assert(not ok, "the call was accepted")
  return message
end

return sweeps
