-- What the specs share.

local assert = require "luassert"
local core = require "ptlua.core"
local pt = require "ptlua"

local support = {}

support.program = os.getenv "PTLUA" or (os.getenv "PWD" .. "/ptlua")

function support.read(path)
  local file <close> = assert(io.open(path, "rb"))
  return file:read "a"
end

function support.contains(text, part)
  assert(tostring(text):find(part, 1, true), ("expected to find\n  %s\nin\n  %s"):format(part, text))
end

-- `action` must raise an error that holds `part` and begins with the place of one of its own lines.
function support.fails(part, action)
  local ok, message = pcall(action)
  assert(not ok, "expected the error: " .. part)
  support.contains(message, part)
  local source = debug.getinfo(action, "S")
  local file, line = message:match "^(.-):(%d+): "
  local placed = file == source.source:sub(2) and source.linedefined <= tonumber(line)
  assert(placed and tonumber(line) <= source.lastlinedefined, "not at the caller's line: " .. message)
  return message
end

-- Compares lists of numbers, or vectors.
function support.near(expected, actual, tolerance)
  assert.equal(#expected, #actual)
  for i = 1, #expected do
    assert.near(expected[i], actual[i], tolerance or 1e-5)
  end
end

-- A ball that fills the middle of the picture, under a white sky.
function support.ball_scene()
  local ball = pt.sphere { material = pt.diffuse { color = 0.5 } }
  return pt.scene { camera = pt.camera { eye = { 0, 0, 5 } }, environment = pt.environment { color = 1 }, ball }, ball
end

local Folder = {}
Folder.__index = Folder

-- A scratch folder holding `files`, a table of contents by name. Keep it in a <close> variable.
function support.folder(files)
  local folder = setmetatable({ owner = core.temporary_folder() }, Folder)
  for name, contents in pairs(files or {}) do
    folder:write(name, contents)
  end
  return folder
end

function Folder:__close()
  self.owner:close()
end

function Folder:path(name)
  return self.owner.path .. "/" .. (name or "")
end

function Folder:write(name, contents)
  assert(core.write_file(self:path(name), contents))
  return self:path(name)
end

function Folder:read(name)
  return support.read(self:path(name))
end

-- The sorted names of what it holds.
function Folder:list(name)
  local names = assert(core.list_folder(self:path(name)))
  table.sort(names)
  return names
end

-- Runs ptlua in the folder with these arguments, and `input`, `env` and the words of a `launcher` if given. Returns
-- its `status`, and what it wrote as `out` and `err`.
function Folder:run(arguments)
  local streams <close> = support.folder { input = arguments.input or "" }
  local redirect = 'cd "$1" && streams=$2 && shift 2 && exec env "$@" <"$streams/input" >"$streams/out"'
  local command = { "sh", "-c", redirect, "sh", self:path(), streams:path() }
  for name, value in pairs(arguments.env or {}) do
    table.insert(command, name .. "=" .. value)
  end
  table.move(arguments.launcher or {}, 1, #(arguments.launcher or {}), #command + 1, command)
  table.insert(command, support.program)
  local status, err = core.run(table.move(arguments, 1, #arguments, #command + 1, command))
  return { status = assert(status, err), out = streams:read "out", err = err }
end

-- The same in a folder of its own, which holds `files`.
function support.run(arguments)
  local folder <close> = support.folder(arguments.files)
  return folder:run(arguments)
end

-- The standard output of a run that must succeed.
function support.output(result)
  assert(result.status == 0, ("exit status %d: %s"):format(result.status, result.err))
  return result.out
end

return support
