-- Finished units of work, a file for each. docs/sweep-cache.md defines the format, which every later
-- release must still read.
local arguments = require "ptlua.arguments"
local core = require "ptlua.core"

local fail = arguments.failure "pt.sweep"

---@class ptlua.Work a rendered unit
---@field image ptlua.image
---@field seconds number
---@field mean_path_length number
---@field rays integer
---@field spp integer
---@field threads integer
---@field isa string
---@field cpu string
---@field version string

local cache = {}

local MAGIC, VERSION = "ptlua sweep\n", 1
local PREFIX = "<c12 I4"
local HEADER = "<c32 I4 I4 i8 i8 d d I4 s4 s4 s4"
local CHECKSUM_SIZE = 32
local IS_LITTLE_ENDIAN = ("=I2"):pack(1) == "\1\0"

---Between this machine's byte order and the file's.
---@param floats string
---@return string
local function swap(floats)
  return IS_LITTLE_ENDIAN and floats or (floats:gsub("....", string.reverse))
end

---@param folder string
---@param key string
---@return string
function cache.path(folder, key)
  return folder .. "/" .. key .. ".unit"
end

---@param folder string
---@param key string
---@param work ptlua.Work
function cache.write(folder, key, work)
  local image = work.image
  local body = PREFIX:pack(MAGIC, VERSION)
    .. HEADER:pack(key, image.width, image.height, work.spp, work.rays, work.seconds, work.mean_path_length,
      work.threads, work.isa, work.cpu, work.version)
    .. swap(core.pack_image(image))
  arguments.expect(fail, core.write_file(cache.path(folder, key), body .. core.fingerprint(body)))
end

---@param body string
---@param key string
---@return ptlua.Work|nil
local function decode(body, key)
  local ok, own_key, width, height, spp, rays, seconds, mean_path_length, threads, isa, cpu, version, pixels =
    pcall(string.unpack, HEADER, body, PREFIX:packsize() + 1)
  if not ok or own_key ~= key or width * height == 0 or #body - pixels + 1 ~= 12.0 * width * height then
    return nil
  end
  return {
    image = core.unpack_image(swap(body:sub(pixels)), width, height),
    seconds = seconds,
    mean_path_length = mean_path_length,
    rays = rays,
    spp = spp,
    threads = threads,
    isa = isa,
    cpu = cpu,
    version = version,
  }
end

---A damaged file counts as absent, with a warning. One from a newer release is an error, and is left alone.
---@param folder string
---@param key string
---@return ptlua.Work|nil
function cache.read(folder, key)
  local path = cache.path(folder, key)
  if not core.file_info(path) then
    return nil
  end
  local file <close> = arguments.expect(fail, io.open(path, "rb"))
  local bytes = file:read "a" or ""
  local body = bytes:sub(1, -CHECKSUM_SIZE - 1)
  if #body >= PREFIX:packsize() and core.fingerprint(body) == bytes:sub(-CHECKSUM_SIZE) then
    local magic, version = PREFIX:unpack(body)
    if magic == MAGIC and version > VERSION then
      fail("'%s' is in format %d, from a newer ptlua; this one reads format %d", path, version, VERSION)
    end
    local work = magic == MAGIC and decode(body, key)
    if work then
      return work
    end
  end
  core.warn(("'%s' is damaged, so its render is done again"):format(path))
  return nil
end

return cache
