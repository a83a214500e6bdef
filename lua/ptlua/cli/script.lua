-- Finds and runs the script that the command line names.

local core = require "ptlua.core"
local examples = require "ptlua.cli.examples"
local merge = require("ptlua.arguments").merge
local params = require "ptlua.params"
local sorted_keys = require("ptlua.arguments").sorted_keys
local still = require "ptlua.cli.still"
local words = require "ptlua.words"

local script = {}

---Makes `require` look beside the script first, and decode Lua files as scripts are.
---@param folder string "" or a path that ends in a slash
function script.add_searcher(folder)
  table.insert(package.searchers, 3, function(name)
    local base = folder .. name:gsub("%.", "/")
    local path = core.file_info(base .. ".lua") and base .. ".lua"
      or core.file_info(base .. "/init.lua") and base .. "/init.lua"
      or package.searchpath(name, package.path)
    if not path then
      return ("no file '%s.lua' beside the script"):format(base)
    end
    local chunk, problem = core.load_file(path)
    return chunk or error(problem, 0), path
  end)
end

---Whether the file begins as UTF-16 or UTF-32 does. A pipe has no size, and is not read from.
---@param path any
---@return boolean
local function is_wide_text(path)
  local info = type(path) == "string" and core.file_info(path)
  local file <close> = info and info.size > 0 and io.open(path, "rb")
  local start = file and file:read(2) or ""
  return start == "\255\254" or start == "\254\255" or start:find "\0" ~= nil
end

---Lets `loadfile` and `dofile` read UTF-16 and UTF-32. Other files stay with Lua's own reader, which takes compiled
---chunks, and keeps the bytes of strings that `%q` wrote.
function script.widen_loaders()
  local lua_loadfile = loadfile
  local function load_any(path, mode, ...)
    if mode == "b" or not is_wide_text(path) then
      return lua_loadfile(path, mode, ...)
    end
    local chunk, problem = core.load_file(path)
    if chunk and select("#", ...) > 0 then
      debug.setupvalue(chunk, 1, (...))
    end
    return chunk, problem
  end
  _G.loadfile = load_any
  _G.dofile = function(path)
    local chunk, problem = load_any(path)
    return (chunk or error(problem, 0))()
  end
end

---The number in the last word that sets a side of the picture, if that is a valid one.
---@param side "width"|"height"
---@return integer?
local function given_side(side)
  local length
  for _, word in ipairs(params.words) do
    local name, text = words.split(word)
    length = name == side and words.convert(text, 0) or length
  end
  return pcall(core.resolve_options, { [side] = length }) and length or nil
end

---@param path string
---@return function
local function load_script(path)
  if not path:find "%.lua$" and require("ptlua.load").reads(path) then
    return function()
      return require("ptlua.load").load(path, { width = given_side "width", height = given_side "height" })
    end
  end
  local example = not path:find "/" and not core.file_info(path) and examples.find(path)
  if example then
    core.note(("there is no file '%s' here, so this is the bundled example"):format(path))
    return core.load_example(example)
  end
  local chunk, problem = core.load_file(path == "-" and "/dev/stdin" or path, path == "-" and "=stdin" or nil)
  return chunk or error(problem, 0)
end

---The first word that would set an option of a returned scene, and is none of the script's parameters.
---@return string? name
local function unclaimed_setting()
  for _, word in ipairs(params.words) do
    local name = words.split(word)
    if still.settings[name] and (params.declared or {})[name] == nil then
      return name
    end
  end
end

---Comes when it is clear that the script does its own rendering, or none.
local function check_words_are_used()
  core.before_render(nil)
  local name = unclaimed_setting()
  if name and params.declared then
    params.refuse_unknown(name, params.declared, "pt.params: ")
  end
end

---Prepares for code that may call pt.params.
---@param request ptlua.Request
function script.offer_words(request)
  params.words = request.words
  params.tolerated = request.script and still.settings or {}
  core.before_render(check_words_are_used)
end

---@param path string
---@param defaults table<string, any>
local function finish_with_help(path, defaults)
  print(("usage: ptlua %s%s"):format(path, next(defaults) and " [name=value ...]" or ""))
  print(next(defaults) and "Its parameters and their defaults:" or "It has no parameters.")
  for _, name in ipairs(sorted_keys(defaults)) do
    print(("  %s=%s"):format(name, words.format(defaults[name])))
  end
  if next(defaults) then
    print "If it returns a scene, name=value also sets render options, exposure, tonemap and output."
    print [[To list the render options: ptlua -e 'pt.help "render"']]
  end
  os.exit(0, true)
end

---Runs the script only as far as is needed to learn its parameters.
---@param path string
function script.print_help(path)
  params.on_declare = function(defaults)
    finish_with_help(path, defaults)
  end
  core.before_render(function()
    finish_with_help(path, {})
  end)
  local scene, options = load_script(path)()
  if core.type(scene) ~= "scene" then
    finish_with_help(path, {})
  end
  print(("usage: ptlua %s [name=value ...]"):format(path))
  still.print_help(type(options) == "table" and options or {})
end

---Runs the script, and renders nothing that it returns.
---@param path string
---@param arguments string[]
---@return any result
---@return table<string, any>? options if that is a scene
function script.evaluate(path, arguments)
  local scene, options, saving = load_script(path)(table.unpack(arguments))
  if core.type(scene) ~= "scene" then
    return scene
  elseif options ~= nil and type(options) ~= "table" then
    error(("%s: what follows the scene must be a table of options, got %s"):format(path, core.describe(options)), 0)
  end
  return scene, merge(type(saving) == "table" and saving or {}, options or {})
end

---@param path string
---@param arguments string[]
function script.run(path, arguments)
  local scene, options = script.evaluate(path, arguments)
  local kind, family = core.type(scene)
  if kind == "scene" then
    core.before_render(nil)
    return still.render(scene, options, path == "-" and "stdin" or path)
  end
  check_words_are_used()
  if family == "node" then
    core.warn(("%s returns a %s, and only a pt.scene is rendered"):format(path, kind))
  elseif unclaimed_setting() then
    core.warn(("%s returns no scene and calls no pt.params, so ptlua did nothing with %s="):format(path,
      unclaimed_setting()))
  end
end

return script
