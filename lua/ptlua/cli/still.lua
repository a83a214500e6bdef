-- Renders the scene that a script returns, with the options that the command line gives.

local core = require "ptlua.core"
local params = require "ptlua.params"
local pt = require "ptlua"
local shard = require "ptlua.shard"
local words = require "ptlua.words"

local still = {}

local declarations = core.declarations()

---The declarations of what `name=value` can set, in order.
---@type ptlua.FieldDeclaration[]
local settings = {}
for _, owner in ipairs { "render", "save" } do
  for _, field in ipairs(declarations[owner].fields) do
    if field.type ~= "function" then
      field.owner = owner
      table.insert(settings, field)
    end
  end
end
table.insert(settings, { name = "output", type = "string", help = "The image's file: the script's name, with .png." })

---@type table<string, ptlua.FieldDeclaration>
still.settings = {}
for _, field in ipairs(settings) do
  still.settings[field.name] = field
end

local examples_of_types = { number = 0.0, integer = 0, boolean = false, string = "", ["string[]"] = { "" } }

---@param options table<string, any> what the script returned
function still.print_help(options)
  print "The script returns a scene. These words set how it is rendered and saved:"
  for _, field in ipairs(settings) do
    local value = options[field.name]
    if value == nil then
      value = field.default
    end
    local choices = field.choices and #field.choices > 1 and " One of " .. table.concat(field.choices, ", ") .. "."
    local word = field.name .. "=" .. (value == nil and "" or words.format(value))
    print(("  %-22s %s%s"):format(word, field.help, choices or ""))
  end
end

---The options from the words that the script's own parameters did not take.
---@param lenient? boolean passes over the words that set none
---@return table<string, any>
local function read_words(lenient)
  local declared, known, values = params.declared or {}, {}, {}
  for _, names in ipairs { declared, still.settings } do
    for name in pairs(names) do
      known[name] = true
    end
  end
  for _, word in ipairs(params.words) do
    local name, text = words.split(word)
    if not name and not lenient then
      params.check_stray(word, known)
    elseif not known[name] and not lenient then
      params.refuse_unknown(name, known)
    elseif still.settings[name] and (declared[name] == nil or name == "output") then
      local value, wanted = words.convert(text, examples_of_types[still.settings[name].type])
      if value == nil then
        params.refuse(("'%s' must be %s, got '%s'"):format(name, wanted, text))
      end
      values[name] = value
    end
  end
  return values
end

---@param returned table<string, any>
---@param given table<string, any>
---@return table<string, any> options for pt.render
---@return table<string, any> tone for image:save
---@return string? output
local function merge(returned, given)
  local options, tone = {}, {}
  for _, source in ipairs { returned, given } do
    for name, value in pairs(source) do
      local field = still.settings[name]
      local destination = field and field.owner == "save" and tone or options
      destination[name] = value
    end
  end
  -- A word that could have no effect beside the script's own choice replaces that choice.
  if (given.time or given.noise) and not given.spp then
    options.spp = nil
  end
  if given.lambda and not given.roulette then
    options.roulette = nil
  elseif given.roulette and given.roulette ~= "fixed" and not given.lambda then
    options.lambda = nil
  end
  local output = options.output
  options.output = nil
  return options, tone, output
end

---@param options table<string, any>
---@param tone table<string, any>
---@param output string
local function check(options, tone, output)
  local resolved = core.resolve_options(options)
  return core.check_image_output(output, resolved.width, resolved.height, tone)
end

---@param script string
---@return string
function still.default_output(script)
  return script:match("[^/]*$"):gsub("%.[gG][zZ]$", ""):gsub("%.[^.]*$", "") .. ".png"
end

---Sets the command line's words over the script's options, and checks the result.
---@param returned table<string, any> the script's options
---@param script string
---@param lenient? boolean for a script that may read other words by itself
---@return table<string, any> options for pt.render
---@return table<string, any> tone for image:save
---@return string output
---@return string? problem that saving it would meet
function still.prepare(returned, script, lenient)
  local given = read_words(lenient)
  local options, tone, output = merge(returned, given)
  output = output or still.default_output(script)
  local valid, writable, problem = pcall(check, options, tone, output)
  if not valid then
    local own_options, own_tone, own_output = merge(returned, {})
    if pcall(check, own_options, own_tone, own_output or output) then
      params.refuse((writable:gsub("^[%w.:]+: field", "option")))
    end
    error(script .. ": " .. writable, 0)
  end
  return options, tone, output, problem
end

---@param scene ptlua.scene
---@param returned table<string, any> the script's options
---@param script string
function still.render(scene, returned, script)
  local options, tone, output, problem = still.prepare(returned, script)
  if problem then
    error(problem, 0)
  end
  core.expect_output(output, tone)
  local image, stats = pt.render(scene, options)
  if shard.is_active() then
    return
  end
  image:save(output, tone)
  local seconds = core.describe(math.floor(stats.seconds * 100 + 0.5) / 100)
  core.note(("wrote %s (%d x %d, %d spp, %s s)"):format(output, image.width, image.height, stats.spp, seconds))
end

return still
