-- The command line. src/cli/main.c calls this with the arguments, and exits with what it returns.

local core = require "ptlua.core"
local examples = require "ptlua.cli.examples"
local flags = require "ptlua.cli.flags"
local params = require "ptlua.params"
local paths = require "ptlua.paths"
local pt = require "ptlua"
local script = require "ptlua.cli.script"
local shard = require "ptlua.shard"
local still = require "ptlua.cli.still"

local TRACE_LIMIT = 10

---The message, and the user's calls that led to it beyond the one that it names.
---@param problem any
---@return string
local function describe_error(problem)
  local printable = type(problem) == "string" or type(problem) == "number" or (getmetatable(problem) or {}).__tostring
  local lines = { printable and tostring(problem) or "the script raised " .. core.describe(problem) }
  if problem == params.usage_error or core.interrupted() then
    return lines[1]
  end
  for level = 2, 100 do
    local call = debug.getinfo(level, "Sl")
    if not call or #lines > TRACE_LIMIT then
      break
    end
    local place = ("%s:%d"):format(call.source:match "^@(.*)" or call.short_src, call.currentline)
    local named = lines[1]:find(("%s:%d:"):format(call.short_src:gsub("^%.%.%.", ""), call.currentline), 1, true)
    if call.currentline > 0 and not call.source:find "^@%[ptlua%]/" and not named then
      lines[#lines + 1] = "  called from " .. place
    end
  end
  return table.concat(lines, "\n")
end

---@param name? string
local function show_example(name)
  if not name then
    return examples.list()
  end
  local found = examples.find(name)
  if not found then
    params.refuse((core.describe_unknown("example", name:gsub("%.lua$", "") .. ".lua", examples.names())))
  end
  io.write(core.embedded("examples/" .. found))
end

---@param files string[] the image's and the reference's
local function compare(files)
  local metrics = pt.compare(pt.read_image(files[1]), pt.read_image(files[2]))
  for _, name in ipairs { "mse", "rmse", "relmse", "psnr", "flip" } do
    print(("%-7s%.6g"):format(name, metrics[name]))
  end
end

---Sets `arg` as lua does: the script at 0, what follows it above, and the rest below.
---@param request ptlua.Request
---@param arguments string[]
local function set_arg(request, arguments)
  local last = request.script and request.position or #arguments
  _G.arg = table.move(arguments, 0, last, -request.position, {})
  if request.script then
    table.move(request.words, 1, #request.words, 1, arg)
  end
end

---@param request ptlua.Request
local function run_code(request)
  if request.interactive or #request.code > 0 then
    _G.pt = pt
  end
  script.add_searcher(paths.folder(request.script or ""))
  script.widen_loaders()
  script.offer_words(request)
  if request.help then
    return script.print_help(request.script)
  end
  if request.shard then
    shard.begin(require("ptlua.cli.rank").parse(request.shard[1]))
  end
  core.expect_output(still.default_output(request.script == "-" and "stdin" or request.script or "ptlua"))
  local _ <close> = request.display_server
    and require("ptlua.view.tev").stream(request.display_server[1], paths.name(request.script or "ptlua"))
  for _, code in ipairs(request.code) do
    local chunk, problem = load(code, "=(command line)")
    local run = chunk or error(problem, 0)
    run()
  end
  if request.view then
    require "ptlua.view"(request.script, describe_error)
  elseif request.script then
    script.run(request.script, request.words)
  end
  if request.interactive then
    require "ptlua.cli.prompt"(describe_error)
  end
  shard.check_used()
end

---@param arguments string[]
local function serve(arguments)
  local request, problem = flags.parse(arguments)
  if not request then
    return params.refuse(problem .. "\nTry 'ptlua --help'.")
  end
  core.quiet(request.quiet)
  local threads = request.threads and (tonumber(request.threads[1]) or 0)
  if threads and (threads == 0 or not pcall(core.threads, threads)) then
    params.refuse(("--threads needs a whole number from 1 to 1024, got '%s'"):format(request.threads[1]))
  end
  set_arg(request, arguments)
  if request.version then
    require "ptlua.cli.version"()
  elseif request.help and not request.script then
    io.write(flags.usage)
  elseif (request.example or request.compare) and (request.script or #request.words > 0) then
    params.refuse(("'%s' is one word too many"):format(request.script or request.words[1]))
  elseif request.shard and (request.example or request.compare) then
    params.refuse "--shard can split only a script's renders, sweeps and animations"
  elseif request.view and (not request.script or request.script == "-") then
    params.refuse "--view needs the file of a script or a model"
  elseif request.view and (request.shard or request.display_server or request.interactive) then
    params.refuse "--view cannot be used with --shard, --display-server or -i"
  elseif request.example then
    show_example(request.example[1])
  elseif request.compare then
    compare(request.compare)
  elseif request.script or request.interactive or #request.code > 0 then
    run_code(request)
  else
    params.refuse("no script was given\n" .. flags.usage:gsub("\n$", ""))
  end
end

---@param arguments string[] with the program's name at 0
---@return integer status
return function(arguments)
  local ok, problem = xpcall(serve, describe_error, arguments)
  if ok then
    return 0
  end
  io.stdout:flush()
  io.stderr:write("ptlua: ", tostring(problem), "\n")
  return problem == params.usage_error and 2 or 1
end
