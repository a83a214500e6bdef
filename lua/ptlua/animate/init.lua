-- pt.animate: renders the frames that a function poses. See docs/animation.md.
local arguments = require "ptlua.arguments"
local job = require "ptlua.animate.job"

local fail = arguments.failure "pt.animate"

local FIELDS = job.fields { frame = "function" }

---@param spec table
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
