-- pt.params: a script's parameters, overridden from the command line.

local arguments = require "ptlua.arguments"
local core = require "ptlua.core"
local paths = require "ptlua.paths"
local words = require "ptlua.words"

local params = {
  ---The words after the script's name. Under another interpreter, `arg` serves.
  ---@type string[]?
  words = nil,
  ---Names that may be meant for the scene that the script returns, and so are not refused at once.
  ---@type table<string, any>
  tolerated = {},
  ---The defaults of all calls so far, or nil before the first.
  ---@type table<string, any>?
  declared = nil,
  ---Called with the defaults before anything else, for --help.
  ---@type fun(defaults: table<string, any>)?
  on_declare = nil,
  ---The last error that was the command line's fault.
  ---@type string?
  usage_error = nil,
}

-- What a script may write besides images.
local other_outputs = { apng = 1, gif = 1, mp4 = 1, webm = 1, svg = 1, pdf = 1, html = 1, csv = 1, json = 1 }

---Raises an error that is the command line's fault.
---@param message string
function params.refuse(message)
  params.usage_error = select(2, pcall(core.fail, message))
  error(params.usage_error, 0)
end

---Refuses a name that is none of the keys of `known`, listing those.
---@param name string
---@param known table<string, any>
---@param prefix? string
function params.refuse_unknown(name, known, prefix)
  local names = arguments.sorted_keys(known)
  local message, near = core.describe_unknown("parameter", name, names)
  params.refuse((prefix or "") .. message .. (near and "; known: " .. table.concat(names, ", ") or ""))
end

---Refuses `--spp 16` and `spp 16`, which would otherwise change nothing. Other words are the script's business.
---@param word string
---@param known table<string, any>
function params.check_stray(word, known)
  local name = word:match "^%-%-(%a[%w_-]*)" or known[word] ~= nil and word
  if name then
    local example = known[name] ~= nil and name or "name"
    params.refuse(("cannot use '%s': a parameter is one word, as in %s=value"):format(word, example))
  end
end

---An `output` that names an image by default is taken to be where the work will go.
---@param default any
---@param path any
local function check_output(default, path)
  if type(default) ~= "string" or not core.is_image_path(default) or path == "" then
    return
  end
  local ok, problem = (other_outputs[paths.extension(path)] and core.check_writable or core.check_image_output)(path)
  if not ok then
    core.fail("pt.params: output: " .. problem)
  elseif core.is_image_path(path) then
    core.expect_output(path)
  end
end

---@param defaults table<string, any>
local function declare(defaults)
  if type(defaults) ~= "table" then
    core.fail("pt.params: takes a table of defaults, got " .. core.describe(defaults))
  end
  params.declared = params.declared or {}
  for name, default in pairs(defaults) do
    if type(name) ~= "string" then
      core.fail("pt.params: each default needs a name, as in { spp = 64 }")
    end
    params.declared[name] = default
  end
  if params.on_declare then
    params.on_declare(defaults)
  end
end

---The defaults, overridden by the command line's `name=value` words.
---@generic T: table
---@param defaults T A table of names and values. A word takes the type of its default.
---@return T values
function params.read(defaults)
  declare(defaults)
  local values = arguments.merge(defaults)
  for _, word in ipairs(params.words or arg or {}) do
    local name, text = words.split(word)
    if not name then
      params.check_stray(word, params.declared)
    elseif defaults[name] ~= nil then
      local value, wanted = words.convert(text, defaults[name])
      if value == nil then
        params.refuse(("pt.params: '%s' must be %s, got '%s'"):format(name, wanted, text))
      end
      values[name] = value
    elseif params.declared[name] == nil and not params.tolerated[name] then
      params.refuse_unknown(name, params.declared, "pt.params: ")
    end
  end
  check_output(defaults.output, values.output)
  return values
end

return params
