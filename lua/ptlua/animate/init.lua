-- pt.animate: renders the frames that a function poses. See docs/animation.md.
local arguments = require "ptlua.arguments"
local job = require "ptlua.animate.job"

local fail = arguments.failure "pt.animate"

local FIELDS = job.declare("pt.animate", {
  { "frame", "(fun(t: number, i: integer): ptlua.scene?, ptlua.Options?)",
    "function(t, i) returns the frame's scene, and any options of its own. t runs over [0, 1), and i from 1.",
    presence = "required" },
  { "scene", "ptlua.scene", "The scene where 'frame' returns none." },
})

---Renders the frames that a function poses, and joins them into videos. A rerun renders only what has changed.
---@param spec ptlua.animate_fields
---@return ptlua.Animation
return function(spec)
  arguments.check(fail, spec, FIELDS)
  if not spec.frame then
    fail "field 'frame' is required: a function(t, i) that returns the scene and its options"
  end
  return job.run(job.prepare(fail, spec), function(t, number)
    local scene, options = spec.frame(t, number)
    return scene or spec.scene, options
  end)
end
