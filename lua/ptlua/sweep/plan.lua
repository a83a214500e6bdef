-- Turns a sweep's settings into units of work, and finds every mistake in them before anything is rendered.
--
-- A unit is one call of pt.render: a repeat of a cell, or a part of a reference. It depends on no other unit,
-- and its key on nothing but the scene's content and the options, so any process can do any of them.
local arguments = require "ptlua.arguments"
local cells = require "ptlua.sweep.cells"
local core = require "ptlua.core"
local pt = require "ptlua"
local script_options = require "ptlua.options"
local text = require "ptlua.plot.text"

local fail, merge = arguments.failure "pt.sweep", arguments.merge

---@class ptlua.Stage a distinct scene
---@field fingerprint string
---@field scene ptlua.scene
---@field cell table the first that asked for it

---@class ptlua.Unit
---@field key string
---@field stage ptlua.Stage
---@field options table
---@field cost number a guess, in samples

---@class ptlua.PlannedReference
---@field settings table for the record
---@field units ptlua.Unit[] its parts; none where the user gave the image
---@field image? ptlua.image
---@field cells ptlua.PlannedCell[]

---@class ptlua.PlannedCell
---@field values table
---@field label string
---@field stage ptlua.Stage
---@field options table
---@field resolved table the options with their defaults
---@field units ptlua.Unit[] its repeats

---@class ptlua.Plan
---@field cells ptlua.PlannedCell[]
---@field varied string[]
---@field options table those that all the cells share
---@field references ptlua.PlannedReference[]
---@field units ptlua.Unit[] distinct, in the order in which to render them

local plan = {}

-- Far enough apart that sweeps with different seeds, and their references, share no render.
local SEED_STRIDE, REFERENCE_SEED = 1 << 32, 1 << 31
local REFERENCE_PARTS, REFERENCE_EFFORT, FEWEST_REFERENCE_SPP = 8, 16, 1024
local GUESSED_SAMPLES_A_SECOND = 5e6
local GUESSED_SAMPLE_RELMSE = 0.5 -- that of one sample is from 0.3 to 0.9 in the bundled rooms
local LIMITS = { "spp", "time", "noise" }

-- Options that say which picture is wanted, not how to estimate it. The reference takes the first kind from
-- each cell, and the second only where no cell varies it.
local ALWAYS_INHERITED = { "width", "height", "transparent" }
local INHERITED = { "integrator", "max_depth", "min_depth", "filter", "bvh", "threads", "seed" }

---Whether the options say when a render ends.
---@param options table
---@return boolean
local function has_limit(options)
  return (options.spp or options.time or options.noise) ~= nil
end

---The samples that a pixel will take on average, if no `time` stops it.
---@param resolved table
---@return number
local function guess_spp(resolved)
  return math.min(resolved.spp, resolved.noise and math.ceil(GUESSED_SAMPLE_RELMSE / resolved.noise ^ 2) or math.huge)
end

---@param given table
---@param label string
---@return table options without those that a scene file may hold for its own picture
---@return table resolved
local function check_options(given, label)
  local kept = script_options.split(given)
  kept.aovs = nil
  for _, name in ipairs { "on_progress", "checkpoint" } do
    if kept[name] ~= nil then
      fail("the option '%s' has no place in a sweep, which has its own progress bar and 'cache'", name)
    end
  end
  local ok, resolved = pcall(core.resolve_options, kept)
  if not ok then
    fail("%s%s", label == "" and "" or label .. ": ", arguments.cause(resolved))
  end
  return kept, resolved
end

---@param source ptlua.scene|function
---@param values table
---@return ptlua.scene, table options
local function make_scene(source, values)
  if type(source) ~= "function" then
    return source, {}
  end
  local scene, options = source(merge(values))
  if core.type(scene) ~= "scene" then
    fail("the 'scene' function must return a scene, got %s", core.describe(scene))
  elseif options ~= nil and type(options) ~= "table" then
    fail("what the 'scene' function returns after the scene must be options, got %s", core.describe(options))
  end
  return scene, merge(options or {})
end

---The stage's scene, as it was when planned. A scene function may change one object for each cell in turn,
---and is then called again.
---@param source ptlua.scene|function
---@param stage ptlua.Stage
---@return ptlua.scene
function plan.scene_of(source, stage)
  if type(source) == "function" and core.fingerprint(stage.scene) ~= stage.fingerprint then
    stage.scene = make_scene(source, stage.cell)
    if core.fingerprint(stage.scene) ~= stage.fingerprint then
      fail "the 'scene' function gave two different scenes for one cell: it must set all that any cell changes"
    end
  end
  return stage.scene
end

---@param spec table
---@param values table
---@param names string[]
---@param stages table<string, ptlua.Stage>
---@return ptlua.PlannedCell
local function plan_cell(spec, values, names, stages)
  local label, options = text.describe(values, names), merge(spec.options or {})
  for name, value in pairs(values) do
    if script_options.is_render[name] then
      options[name] = value
    elseif name ~= "label" and type(spec.scene) ~= "function" then
      local problem = arguments.unknown("option", name, script_options.is_render)
      fail("%s; to vary anything else, make 'scene' a function of the cell", problem)
    end
  end
  local scene, defaults = make_scene(spec.scene, values)
  if not scene.camera then
    fail "the scene has no camera"
  end
  -- A limit of the scene's own would stop the cells short of the sweep's.
  for _, name in ipairs(has_limit(options) and LIMITS or {}) do
    defaults[name] = nil
  end
  options = script_options.override(defaults, options)
  local fingerprint = scene == spec.scene and next(stages) or core.fingerprint(scene)
  stages[fingerprint] = stages[fingerprint] or { fingerprint = fingerprint, scene = scene, cell = values }
  local cell = { values = values, label = label, stage = stages[fingerprint], units = {} }
  cell.options, cell.resolved = check_options(options, label == "" and "" or "the cell " .. label)
  return cell
end

---@param result ptlua.Plan
---@param by_key table<string, ptlua.Unit>
---@param subject { stage: ptlua.Stage, options: table, resolved: table }
---@param seed integer
---@return ptlua.Unit
local function add_unit(result, by_key, subject, seed)
  local options, resolved = merge(subject.options, { seed = seed }), subject.resolved
  local key = core.fingerprint(subject.stage.fingerprint, options)
  if not by_key[key] then
    local samples = resolved.width * resolved.height * (guess_spp(resolved) + 0.0)
    local cost = math.min(samples, (resolved.time or 1e9) * GUESSED_SAMPLES_A_SECOND)
    by_key[key] = { key = key, stage = subject.stage, options = options, cost = cost }
    table.insert(result.units, by_key[key])
  end
  return by_key[key]
end

---@param planned ptlua.PlannedCell[]
---@return table
local function shared_options(planned)
  local shared = merge(planned[1].options)
  for _, cell in ipairs(planned) do
    for name, value in pairs(shared) do
      if cell.values[name] ~= nil or cell.options[name] ~= value then
        shared[name] = nil
      end
    end
  end
  return shared
end

---What all the references start from, with enough samples to beat every cell.
---@param result ptlua.Plan
---@param given table
---@return table
local function common_reference_options(result, given)
  local options = {}
  for _, name in ipairs(INHERITED) do
    options[name] = result.options[name]
  end
  for _, cell in ipairs(result.cells) do
    -- No other integrator finds the caustics of point lights, which would count as this one's bias.
    options.integrator = cell.resolved.integrator == "bdpt" and "bdpt" or options.integrator
  end
  if options.integrator == "whitted" and not options.max_depth then
    -- Its default is a limit, and it has no roulette to do without one.
    options.max_depth = core.resolve_options(options).max_depth
    for _, cell in ipairs(result.cells) do
      options.max_depth = math.max(options.max_depth, cell.resolved.max_depth)
    end
  end
  if not has_limit(given) then
    local spp, time = 0, 0
    for _, cell in ipairs(result.cells) do
      time, spp = math.max(time, cell.resolved.time or 0), math.max(spp, guess_spp(cell.resolved))
    end
    if time > 0 then
      options.time = REFERENCE_EFFORT * time
    else
      options.spp = math.max(FEWEST_REFERENCE_SPP, REFERENCE_EFFORT * spp)
    end
  end
  return merge(options, given)
end

---@param cell ptlua.PlannedCell
---@param size { width: integer, height: integer }
local function check_size(cell, size)
  local width, height = cell.resolved.width, cell.resolved.height
  if width ~= size.width or height ~= size.height then
    fail("the reference is %d x %d pixels, but a cell is %d x %d", size.width, size.height, width, height)
  end
end

---@param result ptlua.Plan
---@param given ptlua.image|string
local function plan_given_reference(result, given)
  local image = type(given) == "string" and pt.read_image(given) or given --[[@as ptlua.image]]
  for _, cell in ipairs(result.cells) do
    check_size(cell, image)
  end
  local settings = { image = type(given) == "string" and given or "given by the script" }
  result.references[1] = { image = image, settings = settings, units = {}, cells = result.cells }
end

---One reference for each distinct scene and size.
---@param result ptlua.Plan
---@param by_key table<string, ptlua.Unit>
---@param given table
local function plan_references(result, by_key, given)
  local wanted_parts = cells.count(given.parts or REFERENCE_PARTS, "reference.parts", 3)
  local common, references = common_reference_options(result, given), {}
  common.parts = nil
  for _, cell in ipairs(result.cells) do
    local own = {}
    for _, name in ipairs(ALWAYS_INHERITED) do
      own[name] = cell.options[name]
    end
    local options, resolved = check_options(merge(own, common), "the reference")
    check_size(cell, resolved)
    local key = core.fingerprint(cell.stage.fingerprint, options)
    if not references[key] then
      local parts = math.max(3, math.min(wanted_parts, resolved.spp))
      local part = { stage = cell.stage, options = merge(options) }
      part.options.spp = resolved.spp < math.huge and math.ceil(resolved.spp / parts) or nil
      part.options.time = options.time and options.time / parts
      part.options.noise = options.noise and options.noise * math.sqrt(parts)
      part.resolved = core.resolve_options(part.options)
      local settings = merge(options, { parts = parts, spp = part.options.spp and part.options.spp * parts })
      references[key] = { settings = settings, units = {}, cells = {} }
      for i = 1, parts do
        local seed = resolved.seed + REFERENCE_SEED + (i - 1) * SEED_STRIDE
        references[key].units[i] = add_unit(result, by_key, part, seed)
      end
      table.insert(result.references, references[key])
    end
    table.insert(references[key].cells, cell)
  end
end

---@param spec table the fields of `pt.sweep`
---@param repeats integer
---@return ptlua.Plan
function plan.make(spec, repeats)
  local all, names = cells.expand(spec.cells, spec.vary)
  local result, stages, by_key = { cells = {}, varied = names, references = {}, units = {} }, {}, {}
  for i, values in ipairs(all) do
    result.cells[i] = plan_cell(spec, values, names, stages)
  end
  result.options = shared_options(result.cells)
  -- The references come first, and warm the machine up for the renders that are timed.
  if spec.reference == nil or type(spec.reference) == "table" then
    plan_references(result, by_key, spec.reference or {})
  else
    plan_given_reference(result, spec.reference)
  end
  -- Each round has every cell once, and runs the other way from the last, so that a machine whose speed drifts
  -- favours no cell.
  for round = 1, repeats do
    for i = 1, #all do
      local cell = result.cells[round % 2 == 1 and i or #all + 1 - i]
      cell.units[round] = add_unit(result, by_key, cell, cell.resolved.seed + (round - 1) * SEED_STRIDE)
    end
  end
  return result
end

return plan
