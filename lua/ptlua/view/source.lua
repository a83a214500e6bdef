-- Runs the script as far as its first scene, afresh each time.
local Orbit = require "ptlua.view.orbit"
local Replacements = require "ptlua.view.replacements"
local Watch = require "ptlua.view.watch"
local core = require "ptlua.core"
local framing = require "ptlua.framing"
local job = require "ptlua.animate.job"
local merge = require("ptlua.arguments").merge
local params = require "ptlua.params"
local plan = require "ptlua.sweep.plan"
local pt = require "ptlua"
local script = require "ptlua.cli.script"
local still = require "ptlua.cli.still"

---@class ptlua.Subject
---@field scene ptlua.scene
---@field home ptlua.Orbit at the script's camera
---@field options table<string, any> of pt.render and of image:save
---@field output string the name that saved pictures are numbered after
---@field run thread the script, halted; closing it closes the script's `<close>` variables

---@class ptlua.Source
---@field path string
---@field describe_error fun(problem: any): string
---@field watch ptlua.Watch
---@field globals table those from before the script ran, as are the modules
---@field modules table
---@field was_outdated? boolean a file changed while the script last ran
local Source = {}
Source.__index = Source

local HALT = {}

---@param path string
---@param describe_error fun(problem: any): string
---@return ptlua.Source
function Source.new(path, describe_error)
  local self = { path = path, describe_error = describe_error, watch = Watch.new() }
  self.globals, self.modules = merge(_G), merge(package.loaded)
  return setmetatable(self, Source)
end

function Source:forget_last_run()
  params.declared = nil
  setmetatable(_G, nil)
  for name in pairs(_G) do
    _G[name] = self.globals[name]
  end
  for name in pairs(package.loaded) do
    if not self.modules[name] and not tostring(name):find "^ptlua%." then
      package.loaded[name] = nil
    end
  end
end

---@param scene ptlua.scene
---@param given table<string, any>
---@param is_returned? boolean
---@return ptlua.Subject
function Source:make_subject(scene, given, is_returned)
  local expected = core.expect_output() -- a parameter called `output`, or the default
  local options, tone, output = still.prepare(given, self.path, not is_returned)
  output = output == still.default_output(self.path) and expected or output
  if output:find "%%" or not core.is_image_path(output) then
    output = still.default_output(self.path)
  end
  local camera, resolved = scene.camera, core.resolve_options(options)
  if not camera then
    local lower, upper = scene:bounds()
    camera = framing.camera(lower, upper, { aspect = resolved.width / resolved.height })
  end
  return { scene = scene, home = Orbit.new(camera, scene), options = merge(options, tone), output = output }
end

---Makes each way of rendering call `take` with its first scene instead, whatever earlier runs have left in files.
---@param replacements ptlua.Replacements
---@param take fun(scene: any, options: any)
local function intercept(replacements, take)
  local make_plan = plan.make
  replacements:set(pt, "render", take)
  replacements:set(plan, "make", function(spec, repeats)
    local unit = make_plan(spec, repeats).cells[1].units[1]
    take(plan.scene_of(spec.scene, unit.stage), unit.options)
  end)
  replacements:set(job, "run", function(animation, pose)
    local scene, options = pose(0, 1)
    take(scene, merge(animation.options, type(options) == "table" and options or {}))
  end)
end

---The script is left suspended where it can be, since an error would close its `<close>` variables, the scene perhaps.
---@param replacements ptlua.Replacements
---@return ptlua.Subject?
---@return string? problem
function Source:run(replacements)
  local render, subject, run = pt.render, nil, nil
  intercept(replacements, function(scene, options)
    if core.type(scene) ~= "scene" or options ~= nil and type(options) ~= "table" then
      render(scene, options) -- which says what is wrong
    end
    subject = subject or self:make_subject(scene, options or {})
    if coroutine.running() == run and coroutine.isyieldable() then
      coroutine.yield()
    end
    error(HALT)
  end)
  run = coroutine.create(xpcall)
  local _, ran, problem = coroutine.resume(run, function()
    local scene, options = script.evaluate(self.path, params.words)
    subject = subject or core.type(scene) == "scene" and self:make_subject(scene, options, true) or nil
  end, self.describe_error)
  if subject then
    subject.run = run
    return subject
  end
  return nil, ran == false and problem or self.path .. " has nothing to view: it returns no pt.scene and renders none"
end

---@return ptlua.Subject?
---@return string? problem
function Source:load()
  self:forget_last_run()
  local before, watch = self.watch, Watch.new()
  local replacements <close> = Replacements.new()
  watch:add(self.path)
  watch:record(replacements)
  local subject, problem = self:run(replacements)
  -- A script that fails may not have come to the file that the user will mend.
  for path in pairs(subject and {} or before.stamps) do
    watch:add(path)
  end
  -- A save during the run calls for another. Twice running, it is the script that changes what it reads.
  self.was_outdated = not self.was_outdated and watch:changes() ~= ""
  if not self.was_outdated then
    watch:accept()
  end
  self.watch = watch
  return subject, problem
end

return Source
