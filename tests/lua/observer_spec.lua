local core = require "ptlua.core"
local pt = require "ptlua"
local support = require "support"

describe("an observer of renders", function()
  local scene, options = support.ball_scene(), { width = 8, height = 6, spp = 64 }
  after_each(function() core.observe_renders(nil) end)

  it("sees the picture grow, and changes no bit of it", function()
    local plain, seen, finished = pt.render(scene, options), {}, nil
    core.observe_renders {
      even = true,
      step = function(spp) seen[spp] = core.develop() end,
      finish = function(image) finished = image end,
    }
    local image = pt.render(scene, options)
    assert.equal(image, finished)
    assert.equal(core.fingerprint(plain), core.fingerprint(image))
    core.observe_renders(nil)
    assert.equal(core.fingerprint((pt.render(scene, { width = 8, height = 6, spp = 1 }))), core.fingerprint(seen[1]))
  end)

  it("cannot develop a render that has ended", function()
    core.observe_renders { even = true, step = function() error "out of step" end }
    assert.error_matches(function() pt.render(scene, options) end, "out of step")
    support.fails("only an observer's step", function() core.develop() end)
  end)
end)
