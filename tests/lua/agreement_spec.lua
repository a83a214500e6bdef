local estimators = require "support.estimators"
local measure = require "support.measure"
local props = require "support.props"
local pt = require "ptlua"

describe("a stage with every shape and material", function()
  it("converges to one image, whatever the options #slow", function()
    local scene = pt.scene {
      camera = props.stage_camera(), environment = pt.environment { image = props.sky_map() }, props.stage(),
    }
    local reference = measure.render(scene, { max_depth = 4, spp = 2048 })
    local options = estimators.product({
      { strategy = "bsdf" },
      { strategy = "light", light_choice = "all" },
      { strategy = "light", light_choice = "tree", hemisphere = "uniform" },
      { strategy = "last", lambda = 0.3 },
      { light_choice = "uniform", roulette_start = 0, sampler = "independent" },
      { light_choice = "all", lambda = 0.2, bvh = "median" },
      { roulette = "adaptive" },
      { roulette = "adaptive", roulette_start = 0, strategy = "last", sampler = "independent" },
      { integrator = "bdpt" },
      { integrator = "bdpt", light_choice = "all", lambda = 0.2, hemisphere = "uniform" },
    }, { { max_depth = 4 } })
    measure.expect(scene, options, reference, { accuracy = 0.03 })
  end)
end)
