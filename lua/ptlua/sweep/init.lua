-- pt.sweep: renders every cell several times, and measures it against a reference. See docs/sweeps.md.
local Results = require "ptlua.sweep.results"
local arguments = require "ptlua.arguments"
local cache = require "ptlua.sweep.cache"
local cells = require "ptlua.sweep.cells"
local core = require "ptlua.core"
local number = require "ptlua.number"
local plan = require "ptlua.sweep.plan"
local pt = require "ptlua"
local shard = require "ptlua.shard"
local statistics = require "ptlua.sweep.statistics"

local fail = arguments.failure "pt.sweep"

local DEFAULT_REPEATS = 4
local FIELDS = arguments.declare("pt.sweep", {
  { "scene", "ptlua.scene|(fun(cell: table): ptlua.scene, ptlua.Options?)",
    "A scene, or function(cell) that returns one.", presence = "required" },
  { "options", "ptlua.Options",
    "Render options for all cells. With 'time' in place of 'spp', cells are compared at equal time." },
  { "vary", "table<string, any[]>",
    "A list of values for each name. Rows come with the names in alphabetical order, the last changing fastest." },
  { "cells", "table[]",
    "Values for combinations that form no grid. Each table is crossed with 'vary', and may have a 'label'." },
  { "repeats", "integer", "Renders of each cell, with different seeds. The first has the seed of 'options'.",
    default = DEFAULT_REPEATS, range = "at least 1" },
  { "reference", "table|ptlua.image|string", "Render options for the reference; or an image, or its path." },
  { "cache", "string",
    "A folder that keeps finished renders. Without one, they all stay in memory until the end, at 12 bytes a pixel." },
})
local TOLERATED_NOISE = 0.2 -- of the reference, as a share of a cell's relmse
local ROUNDING_NOISE = 1e-11 -- the relmse that sums of floats leave

---@param spec table
---@param unit ptlua.Unit
---@return ptlua.Work
local function render(spec, unit)
  local image, stats = pt.render(plan.scene_of(spec.scene, unit.stage), unit.options)
  local work = arguments.merge(stats, { image = image, cpu = core.cpu_model(), version = core.version })
  if unit.options.denoise then
    work.seconds = stats.seconds + stats.develop_seconds
  end
  if spec.cache then
    cache.write(spec.cache, unit.key, work)
  end
  return work
end

---Renders those of the units that the cache lacks, under one progress bar.
---@param spec table
---@param units ptlua.Unit[]
---@return fun(unit: ptlua.Unit): ptlua.Work fetch
local function render_missing(spec, units)
  local missing, total, done, kept = {}, 0, 0, {}
  for _, unit in ipairs(units) do
    if not (spec.cache and cache.read(spec.cache, unit.key)) then
      missing[#missing + 1], total = unit, total + unit.cost
    end
  end
  if #missing < #units then
    core.note(("%d of the sweep's %d renders are in the cache"):format(#units - #missing, #units))
  end
  if #missing > 0 and spec.cache then
    arguments.expect(fail, core.check_writable(cache.path(spec.cache, missing[1].key)))
  end
  local bar <close> = #missing > 0 and core.progress "Sweeping" or nil
  for i, unit in ipairs(missing) do
    bar:update(done / total, ("render %d of %d"):format(i, #missing), (done + unit.cost) / total)
    local work = render(spec, unit)
    -- With a cache, the pictures wait on disk.
    done, kept[unit] = done + unit.cost, not spec.cache and work or nil
  end
  if bar then
    bar:update(1)
  end
  return function(unit)
    return kept[unit] or cache.read(spec.cache, unit.key) or render(spec, unit)
  end
end

---@param list string[]
---@param item string
local function add_distinct(list, item)
  for _, known in ipairs(list) do
    if known == item then
      return
    end
  end
  list[#list + 1] = item
end

---A cell's varied values and its figures. Each figure has a standard error: relmse_se, and so on.
---@class ptlua.Row
---@field seconds number Of sampling and any denoising, for one render; building the scene is left out.
---@field mean number The picture's mean value.
---@field bias number That minus the reference's.
---@field variance number Of a pixel, from one render to the next.
---@field bias2 number The squared error that would be left after infinitely many renders.
---@field mse number The mean squared error of one render: variance + bias2.
---@field relmse number The same, with each squared error divided by r² + 0.01, where r is the reference's value.
---@field efficiency number 1 / (relmse × seconds). With no bias and independent samples, spp does not change it.
---@field mean_path_length number Scattering points a path.
---@field rays number Those that one render traced along its paths.
---@field spp_reached number The samples that every pixel got; with 'noise', the most that any did.
---@field cpu string The machines that rendered the cell.
---@field [string] any The varied values, and the standard errors.
local Row = require("ptlua.show").metatable "ptlua.Row"

---@class ptlua.Origins
---@field machines string[] that timed the cells
---@field versions string[] that rendered anything

---@param cell ptlua.PlannedCell
---@param repeats ptlua.Work[]
---@param origins ptlua.Origins
---@return string the machines that rendered this cell
local function note_machines(cell, repeats, origins)
  local own = {}
  for _, work in ipairs(repeats) do
    local machine = ("%s (%s, %d thread%s)"):format(work.cpu, work.isa, work.threads, work.threads == 1 and "" or "s")
    add_distinct(own, machine)
    add_distinct(origins.machines, cell.options.threads and ("%s (%s)"):format(work.cpu, work.isa) or machine)
  end
  return table.concat(own, "; ")
end

---Fills in the rows, pictures, references and warnings.
---@param results ptlua.Results
---@param job ptlua.Plan
---@param fetch fun(unit: ptlua.Unit): ptlua.Work
local function measure(results, job, fetch)
  local origins, rows = { machines = {}, versions = { core.version } }, {}
  local noisiest, highest_share = nil, TOLERATED_NOISE
  local function fetch_all(units)
    local works = {}
    for i, unit in ipairs(units) do
      works[i] = fetch(unit)
      add_distinct(origins.versions, works[i].version)
    end
    return works
  end
  for index, planned in ipairs(job.references) do
    local reference = statistics.reference(planned.image and { planned } or fetch_all(planned.units))
    for _, cell in ipairs(planned.cells) do
      local repeats = fetch_all(cell.units)
      local figures, noise = statistics.measure(repeats, reference)
      figures.cpu = note_machines(cell, repeats, origins)
      rows[cell] = setmetatable(arguments.merge(cell.values, figures), Row)
      results.pictures[rows[cell]] = { image = repeats[1].image, reference = reference.image }
      results.references[index] = arguments.merge(planned.settings, { relmse = not planned.image and noise or nil })
      local share = noise / math.max(figures.relmse, 0)
      if noise > ROUNDING_NOISE and share > highest_share then
        noisiest, highest_share = { label = cell.label, relmse = figures.relmse, noise = noise }, share
      end
    end
  end
  for i, cell in ipairs(job.cells) do
    results.rows[i] = rows[cell]
  end

  local function warn(format, ...)
    table.insert(results.warnings, format:format(...))
    core.warn("pt.sweep: " .. format:format(...))
  end
  if noisiest then
    warn(
      "the reference is too noisy: its own relmse is %s, and that of the cell%s is %s. Give the reference more samples",
      number.rounded(noisiest.noise, 2),
      noisiest.label == "" and "" or " " .. noisiest.label,
      number.rounded(noisiest.relmse, 2)
    )
  end
  if #origins.machines > 1 then
    warn("timings from different machines are compared: %s", table.concat(origins.machines, "; "))
  end
  if #origins.versions > 1 then
    local others = table.concat(origins.versions, ", ", 2)
    warn("the cache holds renders by ptlua %s; delete it to measure this version", others)
  end
end

---@param spec table
---@param units ptlua.Unit[]
---@param part ptlua.Part
---@return ptlua.Results stand_in
local function render_part(spec, units, part)
  if not spec.cache then
    part:refuse("pt.sweep", "a sweep that has no 'cache', in which its parts would be kept")
  end
  local own = {}
  for i, unit in ipairs(units) do
    own[#own + 1] = part:owns(i) and unit or nil
  end
  render_missing(spec, own)
  return part:finish(("%d of the sweep's %d renders"):format(#own, #units), { "save", "plot", "report" })
end

---Renders every combination of some settings several times, and measures each against a reference.
---@param spec ptlua.sweep_fields
---@return ptlua.Results
return function(spec)
  arguments.check(fail, spec, FIELDS)
  if not spec.scene then
    fail "field 'scene' is required"
  elseif spec.cache == "" then
    fail "field 'cache' must name a folder"
  end
  local repeats = cells.count(spec.repeats or DEFAULT_REPEATS, "repeats", 1)
  local part <close> = shard.claim()
  local job = plan.make(spec, repeats)
  if part then
    return render_part(spec, job.units, part)
  end
  local results = {
    rows = {},
    varied = job.varied,
    options = job.options,
    repeats = repeats,
    references = {},
    warnings = {},
    version = core.version,
    pictures = {},
  }
  measure(results, job, render_missing(spec, job.units))
  return setmetatable(results, Results)
end
