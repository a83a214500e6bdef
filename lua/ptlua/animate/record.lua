-- What each frame's file was rendered from. docs/animation.md defines the format, which every later release must
-- still read. A record vouches for one key and one content, so it needs no lock: whatever a kill or another process
-- does to the frame or to the record, the worst result is that they disagree and the frame is rendered again.
local core = require "ptlua.core"
local paths = require "ptlua.paths"

local record = {}

local VERSION = 1

---Where ptlua keeps what it knows of a file.
---@param path string
---@return string
function record.hidden(path)
  return paths.folder(path) .. ".ptlua-frames/" .. paths.name(path)
end

---@param frame_path string
---@return string
function record.path(frame_path)
  return record.hidden(frame_path) .. ".record"
end

---All of a record but its last line, which the thread that saves the frame adds.
---@param key string
---@return string
function record.heading(key)
  return ("ptlua frame %d\n%s\n"):format(VERSION, key)
end

---@param path string
---@return string "" if it cannot be read
local function contents(path)
  local file <close> = io.open(path, "rb")
  return file and file:read "a" or ""
end

---Whether the file is the finished frame for this key.
---@param frame_path string
---@param key string
---@return boolean? nil if the record is from a newer release
---@return string? problem
function record.is_current(frame_path, key)
  local path, heading = record.path(frame_path), record.heading(key)
  local text = contents(path)
  local version = text:match "^ptlua frame (%d+)\n"
  if version and tonumber(version) > VERSION then
    return nil, ("'%s' is in format %s, from a newer ptlua; this one reads format %d"):format(path, version, VERSION)
  end
  return text:sub(1, #heading) == heading and text == heading .. core.fingerprint(contents(frame_path)) .. "\n"
end

return record
