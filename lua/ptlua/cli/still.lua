-- Renders the scene that a script returns, with the options that the command line gives.

local core = require "ptlua.core"
local merge = require("ptlua.arguments").merge
local options = require "ptlua.options"
local params = require "ptlua.params"
local paths = require "ptlua.paths"
local pt = require "ptlua"
local shard = require "ptlua.shard"
local words = require "ptlua.words"

local still = {}

---The declarations of what `name=value` can set, in order.
---@type ptlua.FieldDeclaration[]
local settings = {}
for _, field in ipairs(options.declared) do
  settings[#settings + 1] = field.type ~= "function" and field or nil
end
table.insert(settings, { name = "output", type = "string", help = "The image's file: the script's name, with .png." })

---@type table<string, ptlua.FieldDeclaration>
still.settings = {}
for _, field in ipairs(settings) do
  still.settings[field.name] = field
end

local examples_of_types = { number = 0.0, integer = 0, boolean = false, string = "", ["string[]"] = { "" } }

---@param returned table<string, any> the script's options
function still.print_help(returned)
  print "The script returns a scene. These words set how it is rendered and saved:"
  for _, field in ipairs(settings) do
    local value = returned[field.name]
    if value == nil then
      value = field.default
    end
    local lead = field.type == "string[]" and " Any of these, with commas between: " or " One of "
    local choices = field.choices and #field.choices > 1 and lead .. table.concat(field.choices, ", ") .. "."
    local word = field.name .. "=" .. (value == nil and "" or words.format(value))
    print(("  %-22s %s%s"):format(word, field.help, choices or ""))
  end
end

---The options from the words that the script's own parameters did not take.
---@param lenient? boolean passes over the words that set none
---@return table<string, any> values
---@return string[] taken the options whose words the script's parameters did take
local function read_words(lenient)
  local declared, values, taken = params.declared or {}, {}, {}
  local known = merge(declared, still.settings)
  for _, word in ipairs(params.words) do
    local name, text = words.split(word)
    if not name and not lenient then
      params.check_stray(word, known)
    elseif known[name] == nil and not lenient then
      params.refuse_unknown(name, known)
    elseif still.settings[name] and (declared[name] == nil or name == "output") then
      local value, wanted = words.convert(text, examples_of_types[still.settings[name].type])
      if value == nil then
        params.refuse(("'%s' must be %s, got '%s'"):format(name, wanted, text))
      end
      values[name] = value
    elseif still.settings[name] then
      taken[#taken + 1] = name
    end
  end
  return values, taken
end

---@param all table<string, any>
---@return true? writable
---@return string? problem
local function check(all)
  local render, tone, output = options.split(all)
  local resolved = core.resolve_options(render)
  return core.check_image_output(output, resolved.width, resolved.height, tone)
end

---@param script string
---@return string
function still.default_output(script)
  return paths.uncompressed(paths.name(script)):gsub("%.[^.]*$", "") .. ".png"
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
  local own = merge({ output = still.default_output(script) }, returned)
  local given, taken = read_words(lenient)
  local all = options.override(own, given)
  for _, name in ipairs(taken) do
    all[name] = own[name] -- It is the user's choice too, so no other word sets it aside.
  end
  local valid, writable, problem = pcall(check, all)
  if not valid then
    if pcall(check, own) then
      params.refuse((writable:gsub("^[%w.:]+: field", "option")))
    end
    error(script .. ": " .. writable, 0)
  end
  local render, tone, output = options.split(all)
  return render, tone, output, problem
end

---@param scene ptlua.scene
---@param returned table<string, any> the script's options
---@param script string
function still.render(scene, returned, script)
  local render, tone, output, problem = still.prepare(returned, script)
  if problem then
    error(problem, 0)
  end
  options.warn_of_lost_aovs(render, output)
  core.expect_output(output, tone)
  local image, stats = pt.render(scene, render)
  if shard.is_active() then
    return
  end
  image:save(output, tone)
  local seconds = core.describe(math.floor(stats.seconds * 100 + 0.5) / 100)
  core.note(("wrote %s (%d x %d, %d spp, %s s)"):format(output, image.width, image.height, stats.spp, seconds))
end

return still
