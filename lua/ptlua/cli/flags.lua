-- What the command line asks for.

local core = require "ptlua.core"
local words = require "ptlua.words"

local flags = {}

flags.usage = [[
usage: ptlua [options] [script.lua | model | -] [name=value ...]

Runs a Lua script. name=value sets the script's parameters; if the script returns a scene, that is
rendered, and name=value also sets render options and output=FILE. Try: ptlua cornell.lua
A model (OBJ, PLY, STL, glTF, GLB, FBX, Collada) or a course's .test file is rendered in the same way.

  -e CODE           run this code, with pt defined
  -i                open a prompt afterwards, with pt defined
  -                 read the script from standard input
  --example [NAME]  list the bundled examples, or print one
  --compare A B     print how far image A is from the reference B
  --view            show the scene in a window, and again whenever a file is saved; press h there
  --display-server HOST:PORT
                    show every render as it goes in the image viewer tev
  --threads N       render on N threads
  --shard K/N       do part K of N of the job; the same command without it gathers the parts
  --shard auto      take K and N from Slurm or MPI
  --quiet           show no progress
  --version         print the version, the kernel and the optional parts found
  --help            print this; after a script, its parameters
  --                stop looking for options
]]

---@class ptlua.Request
---@field script? string "-" is standard input
---@field position integer the script's among the arguments, or 0
---@field words string[] what is left for the script
---@field code string[]
---@field interactive? boolean
---@field example? string[] no name, or one
---@field compare? string[]
---@field view? boolean
---@field display_server? string[]
---@field threads? string[]
---@field shard? string[]
---@field quiet? boolean
---@field version? boolean
---@field help? boolean

-- `values` is how many words the option takes. Options marked `anywhere` may also follow the script.
local options = {
  ["-e"] = { key = "code", values = 1, repeats = true },
  ["-i"] = { key = "interactive" },
  ["-h"] = { key = "help", anywhere = true },
  ["-v"] = { key = "version" },
  ["--example"] = { key = "example", values = 1, optional = true },
  ["--compare"] = { key = "compare", values = 2 },
  ["--view"] = { key = "view", anywhere = true },
  ["--display-server"] = { key = "display_server", values = 1, anywhere = true },
  ["--threads"] = { key = "threads", values = 1, anywhere = true },
  ["--shard"] = { key = "shard", values = 1, anywhere = true },
  ["--quiet"] = { key = "quiet", anywhere = true },
  ["--version"] = { key = "version" },
  ["--help"] = { key = "help", anywhere = true },
}
flags.options = options

---@param word string
---@return string name
---@return string? value that is joined to it, as in --threads=2 and -eCODE
local function split_option(word)
  local name, value = word:match "^(%-%-[^=]+)=(.*)$"
  if not name then
    name, value = word:match "^(%-e)(.+)$"
  end
  return name or word, value
end

---Takes the option at `position` with its values.
---@param request ptlua.Request
---@param arguments string[]
---@param position integer
---@return integer? position of the last word taken
---@return string? problem
local function take_option(request, arguments, position)
  local name, joined = split_option(arguments[position])
  local option = options[name]
  if not option then
    return nil, (core.describe_unknown("option", name, require("ptlua.arguments").sorted_keys(options)))
  elseif not option.values then
    request[option.key] = true
    return not joined and position or nil, name .. " takes no value"
  end
  local values = { joined }
  while #values < option.values and arguments[position + 1] do
    position = position + 1
    values[#values + 1] = arguments[position]
  end
  if #values < option.values and not option.optional then
    return nil, ("%s needs %s"):format(name, option.values == 1 and "a value" or option.values .. " values")
  end
  local taken = option.repeats and request[option.key] or {}
  request[option.key] = table.move(values, 1, #values, #taken + 1, taken)
  return position
end

---@param arguments string[]
---@return ptlua.Request?
---@return string? problem
function flags.parse(arguments)
  local request = { position = 0, words = {}, code = {} }
  local position, literal = 1, false
  while arguments[position] do
    local word = arguments[position]
    local known = options[split_option(word)]
    local is_option = request.script and known and known.anywhere or not request.script and word:find "^%-."
    if word == "--" and not literal then
      literal = true
    elseif is_option and not literal then
      local problem
      position, problem = take_option(request, arguments, position)
      if not position then
        return nil, problem
      end
    elseif request.script or words.split(word) and not core.file_info(word) then
      table.insert(request.words, word)
    else
      request.script, request.position = word, position
    end
    position = position + 1
  end
  return request
end

return flags
