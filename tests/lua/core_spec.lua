local core = require "ptlua.core"
local pt = require "ptlua"
local support = require "support"

local fails = support.fails

local scene_source = [[
  local pt = require "ptlua"
  local glow = pt.emissive { surface = pt.mix { { 1, pt.glass {} }, { 2, pt.glossy {} } } }
  return pt.scene {
    camera = pt.camera { eye = { 0, 0, 5 } },
    environment = pt.environment { image = pt.image { 2, 1 } },
    pt.group { pt.sphere {}, material = glow },
    pt.mesh { vertices = { { 0, 0, 0 }, { 1, 0, 0 }, { 0, 1, 0 } }, faces = { { 1, 2, 3 } } },
    pt.point_light {},
    pt.directional_light {},
  }
]]

describe("a fingerprint", function()
  it("is the same in another process", function()
    local code = "io.write(require('ptlua.core').fingerprint(dofile 'scene.lua', { a = 1, b = { 'x', 0.5 } }))"
    assert.equal(core.fingerprint(load(scene_source)(), { b = { "x", 0.5 }, a = 1.0 }),
      support.output(support.run { "-e", code, files = { ["scene.lua"] = scene_source } }))
  end)

  it("tells plain values apart", function()
    local seen = {}
    for _, values in ipairs {
      {}, { 1 }, { "1" }, { 1.5 }, { true }, { false }, { "a", "b" }, { "ab" }, { { "a", "b" } }, { { "b", "a" } },
      { { a = "b" } }, { { b = "a" } }, { {} }, { { {} } }, { math.huge }, { pt.vec(1, 2, 3) }, { pt.scale(2) },
    } do
      local key = core.fingerprint(table.unpack(values))
      assert.is_nil(seen[key])
      seen[key] = true
    end
    local loop = {}
    loop[1] = loop
    fails("contains itself", function() core.fingerprint(loop) end)
    fails("a function has no contents", function() core.fingerprint { print } end)
  end)

  it("changes with every field that changes the picture", function()
    local scene = load(scene_source)()
    local glow, seen = scene[1].material, {}
    local function expect_change(what)
      local key = core.fingerprint(scene)
      assert(not seen[key], what .. " changed nothing")
      seen[key] = true
    end
    expect_change "the start"
    local values = { number = 0.375, boolean = true, ["ptlua.vector"] = { 1, 2, 4 }, ["ptlua.color"] = 0.375,
      ["ptlua.color|ptlua.texture"] = 0.375, ["number|ptlua.texture"] = 0.375,
      ["ptlua.transform"] = pt.translate { 1, 2, 3 } }
    local parts = glow.surface.parts
    for _, part in ipairs {
      scene.camera, scene.environment, glow, parts[1][2], parts[2][2], scene[1][1], table.unpack(scene),
    } do
      for _, field in ipairs(core.declarations()[core.type(part)].fields) do
        if values[field.type] then
          part[field.name] = field.name == "target" and { 7, 7, 7 } or values[field.type]
          expect_change(core.type(part) .. "." .. field.name)
        end
      end
    end
    scene.environment.image:set(0, 0, 1)
    expect_change "a pixel"
    scene[2].faces = { { 1, 3, 2 } }
    expect_change "a face"
    scene[2].name = "only a name"
    assert.is_true(seen[core.fingerprint(scene)])
  end)
end)

describe("ptlua.core", function()
  it("is as lua/ptlua/core.lua describes it", function()
    local function names(module)
      return require("ptlua.arguments").sorted_keys(module)
    end
    assert.same(names(load(core.embedded "lua/ptlua/core.lua")()), names(core))
  end)

  it("places errors at the user's line, through ptlua's own Lua", function()
    fails("pt.params: takes a table of defaults, got 3", function() pt.params(3) end)
  end)

  it("writes, finds and removes files", function()
    local folder = core.temporary_folder()
    local root = folder.path
    assert.is_true(core.write_file(root .. "/a/b.txt", "x\0y"))
    assert.equal(3, core.file_info(root .. "/a/b.txt").size)
    assert.is_true(core.file_info(root .. "/a").is_folder)
    assert.same({ "b.txt" }, core.list_folder(root .. "/a"))
    assert.matches("b.txt/c", select(2, core.check_writable(root .. "/a/b.txt/c")))
    assert.matches("b.txt/c", select(2, core.write_file(root .. "/a/b.txt/c", "")))
    folder:close()
    assert.is_nil(core.file_info(root))
  end)

  it("runs a program with no shell in between", function()
    assert.same({ 0, "$(x) 'a b' *" }, { core.run { "printf", "%s", "$(x) 'a b' *" } })
    assert.same({ 3, "oops\n" }, { core.run { "sh", "-c", "cat; echo oops >&2; exit 3" } })
    assert.equal(1e6, #select(2, core.run { "head", "-c", "1000000", "/dev/zero" }))
    support.contains(select(2, core.run { "no-such-program" }), "cannot run 'no-such-program'")
    assert.matches("/sh$", core.find_program "sh")
    assert.is_nil(core.find_program "no-such-program")
  end)

  it("joins frames into an animated PNG", function()
    local folder <close> = support.folder { ["1.png"] = core.encode_image(pt.image { 2, 2 }, "png") }
    assert.is_true(core.write_apng(folder:path "x.apng", { folder:path "1.png", folder:path "1.png" }, 24))
    support.contains(folder:read "x.apng", "acTL\0\0\0\2")
    assert.matches("2.png", select(2, core.write_apng(folder:path "x.apng", { folder:path "2.png" }, 24)))
  end)

  it("shows one bar over many renders, and none when quiet #slow", function()
    local code = [[
      local bar <close> = require("ptlua.core").progress "Sweeping"
      local scene = pt.scene { camera = pt.camera { eye = { 0, 0, 1 } }, environment = pt.environment {} }
      bar:update(0, "first", 0.5)
      pt.render(scene, { width = 8, height = 8, time = 2.3, threads = 1 })
      bar:update(1)
    ]]
    assert.matches("^Sweeping %d%d%%, %d+ s left: first\nSweeping 100%% in %d+ s\n$", support.run { "-e", code }.err)
    assert.equal("", support.run { "--quiet", "-e", code }.err)
  end)
end)
