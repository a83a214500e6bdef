-- The render options that must all converge to the same image. An entry added to a list here is run through every
-- closed form.

local merged = require("support.measure").merged

local estimators = {}

-- Every way of taking one set of options from each list.
function estimators.product(list, ...)
  if not list then
    return { {} }
  end
  local result, rest = {}, estimators.product(...)
  for _, first in ipairs(list) do
    for _, others in ipairs(rest) do
      result[#result + 1] = merged(first, others)
    end
  end
  return result
end

-- A set of options for each value of one.
function estimators.vary(name, ...)
  local result = {}
  for i, value in ipairs { ... } do
    result[i] = { [name] = value }
  end
  return result
end

local product, vary = estimators.product, estimators.vary

estimators.roulettes = {
  { roulette = "off", max_depth = 12 },
  { roulette = "throughput", roulette_start = 1 },
  { roulette = "fixed", lambda = 0.3 },
  { roulette = "adaptive", roulette_start = 1 },
}
estimators.strategies = vary("strategy", "mis", "light", "bsdf", "last")
estimators.hemispheres = vary("hemisphere", "cosine", "uniform")
estimators.samplers = vary("sampler", "sobol", "independent")
estimators.light_choices = vary("light_choice", "auto", "tree", "power", "uniform", "all")

-- Each integrator, with the combinations of the options that it reads.
estimators.integrators = {
  path = product(estimators.roulettes, estimators.strategies, estimators.hemispheres, estimators.samplers),
  whitted = product({ { integrator = "whitted", max_depth = 12 } }, estimators.hemispheres, estimators.samplers),
  bdpt = product({ { integrator = "bdpt" } }, estimators.roulettes, estimators.hemispheres, estimators.samplers),
}

-- The three ways of finding direct light, for scenes in which no path is long enough for roulette.
function estimators.direct(options)
  return product(vary("strategy", "mis", "light", "bsdf"), { options or {} })
end

-- The most diffuse bounces that count.
function estimators.diffuse_depth(options)
  return options.integrator == "whitted" and 1 or options.max_depth or math.huge
end

-- Whether point and directional lights count.
function estimators.samples_lights(options)
  return options.strategy ~= "bsdf"
end

return estimators
