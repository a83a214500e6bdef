-- --display-server: shows every render in the image viewer tev, under one name.
--
-- A packet is its length (with those four bytes), a byte for its type, and its fields, all little-endian.
local core = require "ptlua.core"
local params = require "ptlua.params"

local tev = {}

local CREATE_IMAGE, UPDATE_IMAGE = 4, 6
local DEFAULT_PORT = "14158"
local PIXEL_BYTES = 12
local PACKET_BYTES = 1 << 19 -- within tev's buffer, so that it draws each band as it comes
local INTERVAL = 0.25 -- seconds between pictures, at least
local TIME_SHARE = 0.02 -- of a render, that developing its pictures may take

---@param body string
---@return string
local function packet(body)
  return string.pack("<I4", #body + 4) .. body
end

---The packet that makes a black image, or replaces the one of that name, and selects it.
---@param name string
---@param image ptlua.image
---@return string
function tev.create_packet(name, image)
  return packet(string.pack("<BBzi4i4i4zzz", CREATE_IMAGE, 1, name, image.width, image.height, 3, "R", "G", "B"))
end

---The packets that fill it, a band of rows each.
---@param name string
---@param image ptlua.image
---@return string
function tev.update_packets(name, image)
  local floats, row_bytes, packets = core.pack_image(image), PIXEL_BYTES * image.width, {}
  local band = math.max(PACKET_BYTES // row_bytes, 1)
  local channels = string.pack("<BBzi4zzz", UPDATE_IMAGE, 0, name, 3, "R", "G", "B")
  local offsets_and_strides = string.pack("<i8i8i8i8i8i8", 0, 1, 2, 3, 3, 3)
  for top = 0, image.height - 1, band do
    local rows = math.min(band, image.height - top)
    local area = string.pack("<i4i4i4i4", 0, top, image.width, rows)
    local pixels = floats:sub(top * row_bytes + 1, (top + rows) * row_bytes)
    packets[#packets + 1] = packet(channels .. area .. offsets_and_strides .. pixels)
  end
  return table.concat(packets)
end

---@param address string HOST:PORT, or HOST alone; an IPv6 address is in brackets
---@return string? host
---@return string? port
function tev.split_address(address)
  local host, rest = address:match "^%[([^]]+)%](.*)$"
  if not host then
    host, rest = address:match "^([^:%[]+)(.*)$"
  end
  local port = host and not address:find "^%d+$" and (rest == "" and DEFAULT_PORT or rest:match "^:(%d+)$")
  if port and tonumber(port) >= 1 and tonumber(port) <= 65535 then
    return host, port
  end
end

---Shows the coming renders. Hold the result in a `<close>` variable.
---@param address string
---@param name string of the image in tev
---@return table?
function tev.stream(address, name)
  local host, port = tev.split_address(address)
  if not host then
    params.refuse(("--display-server needs HOST:PORT, such as localhost:%s, got '%s'"):format(DEFAULT_PORT, address))
  end
  local has_warned, due = false, 0
  local function warn(failure)
    if failure and not has_warned then
      has_warned = true
      core.warn(("cannot send to the display server at %s (%s); rendering does not need it"):format(address, failure))
    end
  end
  local sender, problem = core.open_sender(host, port)
  if not sender then
    return warn(problem)
  end
  local function post(image)
    warn(select(2, sender:post(tev.create_packet(name, image), tev.update_packets(name, image))))
  end

  core.observe_renders {
    step = function()
      local started, is_idle, failure = core.clock(), sender:status()
      warn(failure)
      if is_idle and started >= due then
        local image <close> = core.develop()
        post(image)
        due = started + math.max(INTERVAL, (core.clock() - started) / TIME_SHARE)
      end
    end,
    finish = post,
  }
  return setmetatable({}, {
    __close = function()
      core.observe_renders(nil)
      warn(sender:finish())
    end,
  })
end

return tev
