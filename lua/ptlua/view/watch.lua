-- The files that a script reads, and whether they have changed since. They are polled by name, which serves editors
-- that save by renaming, files that are still missing, and network drives alike.
local core = require "ptlua.core"
local paths = require "ptlua.paths"

---@class ptlua.Watch
---@field stamps table<string, string> by path, from just before the file was read
---@field unsettled? string the changes at the last look
local Watch = {}
Watch.__index = Watch

---A folder stands for the files in it, as a cube map's does.
---@param path string
---@return string
local function stamp(path)
  local own = core.file_stamp(path)
  local stamps = not own and core.list_folder(path) or {}
  for i, name in ipairs(stamps) do
    stamps[i] = core.is_image_path(name) and core.file_stamp(path .. "/" .. name) or ""
  end
  table.sort(stamps)
  return own or table.concat(stamps)
end

---@return ptlua.Watch
function Watch.new()
  return setmetatable({ stamps = {} }, Watch)
end

---@param path any
function Watch:add(path)
  if type(path) == "string" and not self.stamps[path] and not path:find "^/proc/" then
    self.stamps[path] = stamp(path)
  end
end

---@param referrer string
---@param name string of a file that it names
function Watch:add_beside(referrer, name)
  self:add((name:find "^/" and "" or paths.folder(referrer)) .. name)
end

---Assimp reads a glTF file's buffers by itself.
---@param path string
function Watch:add_buffers(path)
  local text = paths.extension(path) == "gltf" and core.read_text(path) or ""
  for name in text:gmatch '"uri"%s*:%s*"([^":]*)"' do
    self:add_beside(path, paths.from_uri((name:gsub("\\/", "/"))))
  end
end

---Adds every file that is read or looked for, until the replacements are undone.
---@param replacements ptlua.Replacements
function Watch:record(replacements)
  local function precede(owner, name, note)
    local original = owner[name]
    replacements:set(owner, name, function(...)
      note(self, ...)
      return original(...)
    end)
  end
  for owner, names in pairs { [core] = { "load_file", "read_mtl", "read_text" }, [_G] = { "dofile", "loadfile" } } do
    for _, name in ipairs(names) do
      precede(owner, name, self.add)
    end
  end
  precede(io, "lines", self.add)
  precede(io, "open", function(_, path, mode)
    self:add((mode == nil or mode == "r" or mode == "rb") and path)
  end)
  precede(core, "find_libraries", self.add_beside)
  precede(core, "find_model_file", self.add_beside)
  precede(core, "import_model", self.add_buffers)
  core.on_input(function(path)
    self:add(path)
  end)
  replacements:defer(core.on_input)
end

---@return string what differs from when the files were read; "" if nothing does
function Watch:changes()
  local changes = {}
  for path, known in pairs(self.stamps) do
    local now = stamp(path)
    changes[#changes + 1] = now ~= known and path .. " " .. now or nil
  end
  return table.concat(changes, "\n")
end

---Takes the files as they are for the ones that were read.
function Watch:accept()
  for path in pairs(self.stamps) do
    self.stamps[path] = stamp(path)
  end
end

---Whether something has changed, and stayed so since the last call: a file may be half written at first.
---@return boolean
function Watch:is_due()
  local before = self.unsettled
  self.unsettled = self:changes()
  return self.unsettled ~= "" and self.unsettled == before
end

return Watch
