local core = require "ptlua.core"
local pt = require "ptlua"
local socket = require "socket"
local support = require "support"
local tev = require "ptlua.view.tev"

local BALL, contains = require("support.viewers").BALL, support.contains
local PATIENCE = 120 -- seconds

-- A port of loopback that is ours, and refuses connections until `listen` is called.
local function reserve()
  local server = assert(socket.tcp4())
  assert(server:bind("127.0.0.1", 0))
  server:settimeout(PATIENCE)
  return server, "127.0.0.1:" .. select(2, server:getsockname())
end

local function accept(server)
  local client = assert(server:accept())
  client:settimeout(PATIENCE)
  return client
end

-- Starts ptlua. What the script reads from standard input is written to the result.
local function start(folder, address)
  local command = "cd '%s' && exec '%s' --quiet s.lua --display-server %s 2>err"
  return io.popen(command:format(folder:path(), support.program, address), "w")
end

-- Reads packets as tev does, up to one that ends a picture. Returns that picture; nil if the connection ends first.
local function receive_picture(client, state)
  for prefix in function() return (client:receive(4)) end do
    local packet = assert(client:receive(string.unpack("<I4", prefix) - 4))
    local kind, grabs_focus, name, at = string.unpack("<BBz", packet)
    assert.same({ "s.lua", kind == 4 and 1 or 0 }, { name, grabs_focus })
    if kind == 4 then
      state.width, state.height, at = string.unpack("<i4i4", packet, at)
      assert.equal("\3\0\0\0R\0G\0B\0", packet:sub(at))
      state.created, state.floats = (state.created or 0) + 1, ""
    else
      local fields = { string.unpack("<i4zzzi4i4i4i4i8i8i8i8i8i8", packet, at) }
      local floats, rows = packet:sub(table.remove(fields)), fields[8]
      local top = #state.floats // (12 * state.width)
      assert.same({ 3, "R", "G", "B", 0, top, state.width, rows, 0, 1, 2, 3, 3, 3 }, fields)
      assert.same({ 6, 12 * state.width * rows }, { kind, #floats })
      state.floats = state.floats .. floats
      if #state.floats == 12 * state.width * state.height then
        floats, state.floats = state.floats, ""
        return core.unpack_image(floats, state.width, state.height)
      end
    end
  end
end

local function receive_until(client, state, wanted)
  repeat
    local picture = assert(receive_picture(client, state), "the picture never came")
  until core.fingerprint(picture) == core.fingerprint(wanted)
end

local function ball(width, height)
  return (pt.render(load(BALL .. "return scene")(), { width = width, height = height, spp = 2 }))
end

-- Far more than the system will buffer for a peer that does not read.
local LARGE = BALL .. [[
  scene:remove(scene[1])
  for _ = 1, 2 do pt.render(scene, { width = 1500, height = 1000, spp = 1 }) end
  io.open("finished", "w"):close()
]]

describe("--display-server #threads", function()
  it("sends every render on one connection: stills, sweeps and animations", function()
    local server, address = reserve()
    server:listen()
    local folder <close> = support.folder { ["s.lua"] = BALL .. [[
      pt.render(scene, { width = 300, height = 200, spp = 2 })
      io.read()
      pt.sweep { scene = scene, options = { width = 5, height = 4, spp = 2 }, vary = { max_depth = { math.huge } },
        repeats = 1 }
      io.read()
      pt.animate { frames = 1, output = "%d.png",
        frame = function() return scene, { width = 7, height = 3, spp = 2 } end }
    ]] }
    local program <close> = start(folder, address)
    local client, state = accept(server), {}
    for _, size in ipairs { { 300, 200 }, { 5, 4 } } do
      receive_until(client, state, ball(table.unpack(size)))
      program:write("\n"):flush()
    end
    receive_until(client, state, ball(7, 3))
    assert.is_nil(receive_picture(client, state))
    assert.equal(3, state.created)
    assert.is_true(program:close())
  end)

  it("sends the picture while the render is under way", function()
    local server, address = reserve()
    server:listen()
    local folder <close> = support.folder { ["s.lua"] = BALL .. [[
      pt.render(scene, { width = 8, height = 8, spp = math.huge,
        on_progress = function() return io.read() and false end })
    ]] }
    local program <close> = start(folder, address)
    assert.equal(0.25, (receive_picture(accept(server), {}):get(0, 0)))
    program:write("\n"):flush()
  end)

  it("reaches a viewer that starts late, and one that starts again", function()
    local server, address = reserve()
    local folder <close> = support.folder { ["s.lua"] = BALL .. [[
      local options = { width = 6, height = 4, spp = 2 }
      pt.render(scene, options)
      io.open("rendered", "w"):close()
      io.read()
      pt.render(scene, options)
    ]] }
    local program <close> = start(folder, address)
    require("support.desktop").wait_for("the render", function() return core.file_info(folder:path "rendered") end)
    server:listen()
    for round = 1, 2 do
      local client = accept(server)
      receive_until(client, {}, ball(6, 4))
      client:close()
      if round == 1 then
        program:write("\n"):flush()
      end
    end
    assert.is_true(program:close())
  end)

  it("gives the same picture with no viewer, and warns once", function()
    local server, address = reserve()
    local folder <close> = support.folder { ["s.lua"] = BALL .. "return scene, { width = 6, height = 4, spp = 2 }" }
    local result = folder:run { "--quiet", "--display-server=" .. address, "s.lua", "output=a.pfm" }
    assert.same({ status = 0, out = "", err = "ptlua: warning: cannot send to the display server at " .. address
      .. " (Connection refused); rendering does not need it\n" }, result)
    assert.equal(core.fingerprint(ball(6, 4)), core.fingerprint(pt.read_image(folder:path "a.pfm")))
    server:close()
  end)

  for _, fault in ipairs { "stalls", "goes away in the middle of a picture" } do
    it("finishes when the viewer " .. fault, function()
      local server, address = reserve()
      server:listen()
      local folder <close> = support.folder { ["s.lua"] = LARGE }
      local program, client = start(folder, address), accept(server)
      assert(client:receive(1000))
      if fault ~= "stalls" then
        client:close()
      end
      assert.is_true(program:close())
      assert.truthy(core.file_info(folder:path "finished"))
      contains(folder:read "err", "cannot send to the display server")
      client:close()
      server:close()
    end)
  end

  it("reads addresses, and refuses others", function()
    assert.same({ "localhost", "14158" }, { tev.split_address "localhost" })
    assert.same({ "::1", "80" }, { tev.split_address "[::1]:80" })
    for _, address in ipairs { "", "14158", ":80", "a:", "a:0", "a:65536", "a:b", "::1", "[::1" } do
      assert.is_nil(tev.split_address(address))
    end
    local result = support.run { "--display-server", "a:b", "-e", "" }
    contains(result.err, "--display-server needs HOST:PORT")
    assert.equal(2, result.status)
  end)
end)
