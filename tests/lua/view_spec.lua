local core = require "ptlua.core"
local pt = require "ptlua"
local support = require "support"
local viewers = require "support.viewers"

local BALL, contains, near = viewers.BALL, support.contains, support.near
local RETURN = "return scene, { width = 32, height = 24, spp = 4 }"
local GREY = { 0.25, 0.25, 0.25 }

core.quiet(true)

local function open(ending, ...)
  return viewers.open({ ["s.lua"] = BALL .. ending }, ...)
end

local function assert_shows(session, options)
  options.width, options.height = 32, 24
  assert.is_nil(session.viewer.problem)
  local expected = pt.render(load(BALL .. "return scene")(), options)
  assert.equal(core.fingerprint(expected), core.fingerprint(session.viewer.picture))
end

describe("the viewer", function()
  it("converges on the script's own picture, and then only sleeps", function()
    local session <close> = open(RETURN)
    assert_shows(session, { spp = 4 })
    contains(session.window.title, "s.lua | 4 spp, done, ")
    assert.same({ 320, 240 }, session.window.asked)
    session:send "Escape"
    local frames, slept = session.window.frames, session.window.slept
    session:send({ kind = "key", key = "x" })
    assert.equal(frames, session.window.frames)
    assert.is_true(session.window.slept > slept + 0.3)
  end)

  it("takes the command line's words", function()
    local session <close> = open("return scene, { width = 32, height = 24, spp = pt.params({ n = 1 }).n }",
      "n=2", "max_depth=0", "exposure=1")
    assert_shows(session, { spp = 2, max_depth = 0 })
    contains(session.window.title, "max_depth=0 roulette=throughput exposure=1")
  end)

  for kind, ending in pairs {
    render = "local held <close> = scene; pt.render(scene, OPTIONS) error 'went on'",
    guarded = "pcall(pt.render, scene, OPTIONS) error 'went on'",
    nested = "pcall(coroutine.wrap(function() pt.render(scene, OPTIONS) end)) pt.render(scene, { spp = 1 })",
    sweep = "pt.sweep { scene = scene, options = OPTIONS, vary = { min_depth = { 0, 1 } }, cache = OUT }",
    animation = "pt.animate { output = OUT .. '/%d.png', frame = function() return scene, OPTIONS end }",
  } do
    it("shows the first render of a script, and writes nothing: " .. kind, function()
      local out <close> = support.folder()
      local session <close> = open(("local OUT, OPTIONS = %q, { width = 32, height = 24, spp = 2 }\n")
        :format(out:path "new") .. ending)
      assert_shows(session, { spp = 2 })
      assert.same({}, out:list())
    end)
  end

  it("keeps the script's roulette beside a lambda that it does not use", function()
    local session <close> = open((RETURN:gsub("}", ", roulette = 'throughput', lambda = 0.5 }")))
    assert_shows(session, { spp = 4 })
    assert_shows(session:send "L", { spp = 4, lambda = 0.05 })
  end)

  it("shows why a scene cannot be rendered, and goes on", function()
    local session <close> = open(RETURN)
    session:save("s.lua", BALL .. "scene.environment:close() " .. RETURN)
    session:send({ kind = "double_click", x = 18, y = 12 }, "r")
    contains(session.viewer.problem, "environment has been closed")
    near(GREY, session:corner())
    assert_shows(session:save("s.lua", BALL .. RETURN), { spp = 4 })
  end)

  for name, options in pairs {
    noise = { noise = 0.2 },
    adaptive = { spp = 8, roulette = "adaptive" },
    denoise = { spp = 2, denoise = true },
  } do
    local can_render = pcall(core.resolve_options, options) and it or pending
    can_render("spares a moving camera what only a finished picture needs: " .. name, function()
      local words = {}
      for key, value in pairs(options) do
        table.insert(words, key .. "=" .. tostring(value))
      end
      local session <close> = open("return scene, { width = 32, height = 24, aovs = { 'depth' } }", table.unpack(words))
      assert_shows(session, options)
      local quick = core.resolve_options(session.viewer.settings:quick_options())
      assert.same({ denoise = false, roulette = "throughput" },
        { denoise = quick.denoise, roulette = quick.roulette, noise = quick.noise })
      for _ = 1, 3 do
        assert.is_nil(session:send("i").viewer.problem)
      end
      assert_shows(session, options)
    end)
  end

  it("frames a scene that has no camera", function()
    local session <close> = open("scene.camera = nil " .. RETURN)
    local red, green = session.viewer.picture:get(16, 12)
    assert.is_true(red > 2 * green)
    near(GREY, session:corner())
  end)

  it("leaves checkpoints and on_progress alone", function()
    local out <close> = support.folder()
    local session <close> = open(RETURN:gsub("}", ", checkpoint = %%q, on_progress = error }"):format(out:path "work"))
    assert_shows(session, { spp = 4 })
    assert.same({}, out:list())
  end)

  it("renders at the window's size, in the script's proportions", function()
    local session <close> = open(RETURN)
    session.window.width, session.window.height = 100, 30
    session:send { kind = "expose" }
    assert.same({ 40, 30 }, { session.viewer.picture.width, session.viewer.picture.height })
    assert.same({ x = 30, y = 0, width = 40, height = 30 }, session.viewer.screen:area())
  end)

  it("takes events in the middle of a render", function()
    local session <close> = open(RETURN)
    session.viewer.settings:change { spp = 1 << 30 }
    session.viewer:restart()
    session.loop:step()
    session:send({ kind = "double_click", x = 18, y = 12 }, "E", "h", "r")
    assert_shows(session, { spp = 4 })
  end)
end)

describe("the viewer's keys", function()
  it("change the render", function()
    local session <close> = open("return scene, { width = 32, height = 24, spp = 4, max_depth = 3 }")
    assert_shows(session:send("d", "d", "L", "L", "N"), { spp = 8, max_depth = 1, lambda = 0.1 })
    assert_shows(session:send("l", "l", "l", "D", "n"), { spp = 4, max_depth = 2 })
    assert_shows(session:send("Left", "+", "r"), { spp = 4, max_depth = 3 })
  end)

  it("change the exposure and the curve with no new render", function()
    local session <close> = open(RETURN)
    local picture = session.viewer.picture
    session:send("E", "E", "E", "e", "t")
    assert.equal(picture, session.viewer.picture)
    assert.same({ exposure = 1, tonemap = "reinhard" }, session.viewer.settings:tone())
  end)

  it("go through every declared integrator, whatever the script's options", function()
    local session <close> = open("return scene, { width = 32, height = 24, spp = 2, max_depth = math.huge }")
    for _, field in ipairs(core.declarations().render.fields) do
      for _, integrator in ipairs(field.name == "integrator" and field.choices or {}) do
        assert_shows(session, { spp = 2, integrator = integrator })
        session:send "i"
      end
    end
    contains(session.window.title, "integrator=path max_depth=inf")
  end)

  it("refuse what cannot be rendered, and say why", function()
    local session <close> = open("return scene, { width = 32, height = 24, spp = 4, min_depth = 1, max_depth = 1 }")
    assert_shows(session:send "d", { spp = 4, min_depth = 1, max_depth = 1 })
    contains(session.viewer.notice, "min_depth (1) is above max_depth (0)")
  end)

  it("save under a new name each time, and never a sketch", function()
    local out <close> = support.folder { ["a-002.pfm"] = "earlier" }
    local session <close> = open(RETURN, "output=" .. out:path "a.pfm")
    session:send "s"
    assert.equal(core.fingerprint(session.viewer.picture), core.fingerprint(pt.read_image(out:path "a-001.pfm")))
    session.loop.pace.samples = 16
    session:send("Left", "s")
    assert.same({ "a-001.pfm", "a-002.pfm", "a-003.pfm" }, out:list())
    assert.equal("earlier", out:read "a-002.pfm")
    assert.equal(32, pt.read_image(out:path "a-003.pfm").width)
  end)
end)

describe("saving a file", function()
  it("keeps the user's view and settings, unless the script changes its own", function()
    local session <close> = open(RETURN)
    local camera = session:send("Left", "E", "N").viewer.orbit.camera
    session:save("s.lua", BALL:gsub("0.25", "0.5") .. RETURN)
    near({ 0.5, 0.5, 0.5 }, session:corner())
    assert.equal(camera, session.viewer.orbit.camera)
    assert.equal(8, session.viewer.spp)
    session:save("s.lua", BALL:gsub("0, 1, 5", "0, 0, 9") .. RETURN:gsub("spp = 4", "spp = 2"))
    near({ 0, 0, 9 }, session.viewer.orbit.camera.eye)
    assert.same({ 2, { exposure = 0.5 } }, { session.viewer.spp, session.viewer.settings:tone() })
  end)

  for message, text in pairs {
    ["s.lua:1: unexpected symbol"] = "= 1",
    ["unknown field 'raduis'"] = BALL .. "pt.sphere { raduis = 1 }",
    ["'spp' must be"] = BALL .. "return scene, { spp = 0 }",
    ["has nothing to view"] = "",
    ["caf\233"] = "error 'caf\\233'",
  } do
    it("with an error keeps the last scene, until it is mended: " .. message:gsub("\233", "e"), function()
      local session <close> = open(RETURN)
      local picture = session:send("Escape").viewer.picture
      session:save("s.lua", text)
      contains(session.viewer.problem, message)
      assert.same({ picture, 2 }, { session.window.drawn[1], #session.window.drawn })
      assert.are_not.equal(picture, session:send("Left").viewer.picture)
      contains(session.window.title, "| error |")
      assert_shows(session:save("s.lua", BALL .. RETURN):send "r", { spp = 4 })
    end)
  end

  local function pixel(value)
    local image = pt.image { 2, 2 }
    return core.encode_image(image + value, "pfm")
  end
  local function sky(expression)
    return BALL .. "scene.environment = pt.environment " .. expression .. RETURN
  end
  local WALL = "mtllib m.mtl\nusemtl m\nv -9 -9 0\nv 9 -9 0\nv 0 19 0\nvt 0 0\nf 1/1 2/1 3/1\n"
  local MODEL = BALL .. "scene:remove(scene[1]) scene:add(pt.mesh { file = 'm.obj' })" .. RETURN
  local HERE = "local here = debug.getinfo(1).source:match '@(.*/)' "
  local cube = { ["s.lua"] = sky "{ cube = 'cube' }" }
  for face in ("px nx py ny pz nz"):gmatch "%a+" do
    cube["cube/" .. face .. ".pfm"] = pixel(0.25)
  end
  for kind, case in pairs {
    include = { "a", "return 0.5", { ["s.lua"] = sky "{ color = pt.include 'a' }", a = "return 0.25" } },
    ["missing include"] = { "a.lua", "return 0.5", { ["s.lua"] = sky "{ color = pt.include 'a.lua' }" } },
    dofile = { "a", "return 0.5", { ["s.lua"] = HERE .. sky "{ color = dofile(here .. 'a') }", a = "return 0.25" } },
    data = { "a", "0.5", { ["s.lua"] = HERE .. sky "{ color = io.open(here .. 'a'):read 'n' }", a = "0.25" } },
    environment = { "a.pfm", pixel(0.5), { ["s.lua"] = sky "{ file = 'a.pfm' }", ["a.pfm"] = pixel(0.25) } },
    ["cube face"] = { "cube/nz.pfm", pixel(0.5), cube },
    model = { "m.obj", WALL:gsub("19", "1"), { ["s.lua"] = MODEL, ["m.obj"] = WALL, ["m.mtl"] = "newmtl m\n" } },
    MTL = { "m.mtl", "newmtl m\nKd 1 0 0\n", { ["s.lua"] = MODEL, ["m.obj"] = WALL, ["m.mtl"] = "newmtl m\n" } },
    ["missing MTL"] = { "m.mtl", "newmtl m\nKd 1 0 0\n", { ["s.lua"] = MODEL, ["m.obj"] = WALL } },
    XML = { "m.xml", '<light mtlname="m" radiance="1,0,0"/>',
      { ["s.lua"] = BALL .. "scene:add(pt.load('m.obj')[1])" .. RETURN, ["m.obj"] = WALL, ["m.mtl"] = "newmtl m\n" } },
    texture = { "t.pfm", pixel(0.5),
      { ["s.lua"] = MODEL, ["m.obj"] = WALL, ["m.mtl"] = "newmtl m\nmap_Kd t.pfm\n", ["t.pfm"] = pixel(0.25) } },
  } do
    it("that the script read shows it again: " .. kind, function()
      local session <close> = viewers.open(case[#case])
      local before = session.viewer.picture and core.fingerprint(session.viewer.picture)
      assert.equal(kind ~= "missing include", before ~= nil)
      session:save(case[1], case[2])
      assert.is_nil(session.viewer.problem)
      assert.are_not.equal(before, core.fingerprint(session.viewer.picture))
    end)
  end

  it("in place, at the same size and within the second, is noticed", function()
    local session <close> = open(RETURN)
    local path = session.folder:path "s.lua"
    local stamp = core.file_stamp(path)
    repeat -- the file system's clock ticks every few milliseconds
      assert(io.open(path, "r+")):write((BALL:gsub("0.25", "0.75"))):close()
    until core.file_stamp(path) ~= stamp
    near({ 0.75, 0.75, 0.75 }, session:settle():corner())
  end)

  it("watches the buffers of a glTF file", function()
    local folder <close> = support.folder { ["a.gltf"] = '{ "buffers": [{ "uri": "a%20b.bin" }] }' }
    local watch = require("ptlua.view.watch").new()
    watch:add_buffers(folder:path "a.gltf")
    folder:write("a b.bin", "new")
    contains(watch:changes(), "a b.bin")
  end)

  it("runs the script with none of its last globals", function()
    local session <close> = open("assert(not left_over) left_over = true " .. RETURN)
    assert_shows(session:send "F5", { spp = 4 })
    _G.left_over = nil
  end)

  it("from the script itself does not run it for ever", function()
    local session <close> = viewers.open { count = "", ["s.lua"] = HERE .. BALL .. [[
      io.open(here .. "count"):close()
      io.open(here .. "count", "a"):write "x":close()
    ]] .. RETURN }
    assert.equal("xx", session:settle().folder:read "count")
  end)
end)
