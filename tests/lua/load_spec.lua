local core = require "ptlua.core"
local models = require "support.models"
local pt = require "ptlua"
local support = require "support"

local contains, fails, near = support.contains, support.fails, support.near
local RED, GREEN, BLUE, WHITE = { 1, 0, 0 }, { 0, 1, 0 }, { 0, 0, 1 }, { 1, 1, 1 }

local function load(name, contents, size)
  local folder <close> = support.folder { [name] = contents }
  return pt.load(folder:path(name), size)
end

local function refuses(message, ...)
  local loaded, problem = pcall(load, ...)
  assert.is_false(loaded)
  contains(problem, message)
end

local function render(scene, options)
  options.spp, options.transparent = 16, true
  return pt.render(scene, options)
end

describe("a bare model", function()
  it("is framed and lit, at any size and in any picture", function()
    for _, size in ipairs { 1e-3, 1, 1e4 } do
      local text = ("v S S S\nv 0 S S\nv S 0 S\nv S S 0\nf 1 2 3\nf 1 3 4\nf 1 4 2\n"):gsub("S", size)
      for _, picture in ipairs { { width = 24, height = 12 }, { width = 12, height = 24 } } do
        local image, covered, light = render(load("a.obj", text, picture)), 0, 0
        for i = 0, 24 * 12 - 1 do
          local x, y = i % image.width, i // image.width
          covered, light = covered + image:alpha(x, y), light + image:get(x, y) * image:alpha(x, y)
          if x == 0 or y == 0 or x == image.width - 1 or y == image.height - 1 then
            assert.is_true(image:alpha(x, y) < 0.3)
          end
        end
        assert.is_true(covered > 20)
        assert.near(0.35, light / covered, 0.2)
      end
    end
  end)

  it("is rendered by the command line, under its own name", function()
    local folder <close> = support.folder { ["My Thing.OBJ"] = models.square .. models.face }
    support.output(folder:run { "My Thing.OBJ", "width=8", "spp=1" })
    assert.equal(8, pt.read_image(folder:path "My Thing.png").height)
    assert.equal(2, folder:run({ "My Thing.OBJ", "width=0" }).status)
  end)

  it("finds its materials beside a link to it", function()
    local folder <close> = support.folder {
      ["store/blob"] = "mtllib a.mtl\nusemtl m\n" .. models.square .. models.face, ["a.mtl"] = "newmtl m\nKd 1 0 0\n",
    }
    assert.equal(0, (core.run { "ln", "-s", "store/blob", folder:path "a.obj" }))
    near(RED, models.view(pt.load(folder:path "a.obj")[1])(), 1e-4)
  end)

  it("stands on Z if it is an STL", function()
    local facet = "facet normal 0 0 0\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 0 1\nendloop\nendfacet\n"
    near({ 0, 0, 1 }, load("a.stl", "solid\n" .. facet .. "endsolid\n").camera.up)
  end)

  it("is refused with the cause", function()
    refuses("it has no faces", "a.obj", "v 0 0 0\n")
    refuses("the name must end in .obj", "a.blend", "")
    fails("cannot read 'nowhere.glb'", function() pt.load "nowhere.glb" end)
    fails("must be a string", function() pt.load {} end)
  end)

  it("is seen from its open side, by its own light, if it is a room", function()
    if not models.data "cornell" then
      return pending "needs PTLUA_DATA"
    end
    for name, side in pairs { ["CornellBox-Original"] = 1, ["CornellBox-Water"] = 1, cornell_box = -1 } do
      local scene = pt.load(models.data("cornell/" .. name .. ".obj"))
      assert.is_nil(scene.environment)
      near({ 0, 0, side }, (scene.camera.eye - scene.camera.target):normalized())
    end
  end)
end)

-- A GLB of the unit square, with interleaved positions and uvs, and a picture. `parts` replaces pieces of its JSON.
local function glb(parts)
  local image = parts.image or models.png { { RED, GREEN }, { BLUE, WHITE } }
  local binary = string.pack("<" .. ("f"):rep(20), 0, 0, 0, 0, 1, 1, 0, 0, 1, 1, 1, 1, 0, 1, 0, 0, 1, 0, 0, 0)
    .. string.pack("<HHHHHH", 0, 1, 2, 0, 2, parts.last_corner or 3) .. image
  local json = ([[{"asset":{"version":"2.0"},"scene":0,"scenes":[{"nodes":[0]}],"nodes":[$nodes],$more
    "meshes":[{"primitives":[{"attributes":{"POSITION":0,"TEXCOORD_0":1},"indices":2,"material":0}]}],
    "materials":[{$material}],"textures":[{"source":0,"sampler":0}],"samplers":[{"magFilter":9728}],
    "images":[{"bufferView":2,"mimeType":"image/png"}],"buffers":[{"byteLength":$size}],
    "bufferViews":[{"buffer":0,"byteLength":80,"byteStride":20},{"buffer":0,"byteOffset":80,"byteLength":12},
      {"buffer":0,"byteOffset":92,"byteLength":$image_size}],
    "accessors":[{"bufferView":0,"componentType":5126,"count":4,"type":"VEC3","min":[0,0,0],"max":[1,1,0]},
      {"bufferView":0,"byteOffset":12,"componentType":5126,"count":4,"type":"VEC2"},
      {"bufferView":1,"componentType":5123,"count":6,"type":"SCALAR"}]}]]):gsub("$([%w_]+)", {
    nodes = parts.nodes or '{"mesh":0}', more = parts.more or "", size = #binary, image_size = #image,
    material = parts.material or [["pbrMetallicRoughness":{"baseColorFactor":[0,0,0,1],"metallicFactor":0},
      "emissiveFactor":[1,1,1],"emissiveTexture":{"index":0]] .. (parts.mapping or "") .. "}",
  })
  json, binary = json .. (" "):rep(-#json % 4), binary .. ("\0"):rep(-#binary % 4)
  return string.pack("<c4I4I4", "glTF", 2, 28 + #json + #binary) .. string.pack("<I4c4", #json, "JSON") .. json
    .. string.pack("<I4c4", #binary, "BIN\0") .. binary
end

-- The coat of the default material reflects a little of the sky.
local function expect_corners(parts, top_left, top_right, bottom_left)
  local pixel = models.view(load("a.glb", glb(parts))[1], 2, 64)
  near(top_left, pixel(0, 0), 0.05)
  near(top_right, pixel(1, 0), 0.05)
  near(bottom_left, pixel(0, 1), 0.05)
end

local has_assimp, problem = pcall(load, "a.glb", glb {})
local with_assimp = (has_assimp or not problem:find "Assimp") and it or pending

describe("a glTF file", function()
  with_assimp("has interleaved buffers and an embedded texture, the right way up", function()
    expect_corners({}, RED, GREEN, BLUE)
  end)

  with_assimp("keeps its front under a negative scale, and hides its back", function()
    expect_corners({ nodes = '{"mesh":0,"scale":[-1,1,1],"translation":[1,0,0]}' }, GREEN, RED, WHITE)
    expect_corners({ nodes = '{"mesh":0,"scale":[1,1,-1]}' }, WHITE, WHITE, WHITE)
  end)

  with_assimp("moves, scales and turns its textures", function()
    local more = '"extensionsUsed":["KHR_texture_transform"],'
    local mapping = ',"extensions":{"KHR_texture_transform":{%s}}'
    expect_corners({ more = more, mapping = mapping:format '"offset":[0.5,0],"scale":[1,0.5]' }, GREEN, RED, GREEN)
    expect_corners({ more = more, mapping = mapping:format '"offset":[0,1],"rotation":1.5707963' }, BLUE, RED, WHITE)
  end)

  with_assimp("uses alpha as its mode says", function()
    local header = string.pack("<BBBI5I2I2I2I2BB", 0, 0, 2, 0, 0, 0, 2, 1, 32, 8)
    local image = header .. "\0\0\0\64\0\0\0\192"
    for mode, expected in pairs {
      ['"OPAQUE"'] = { 0, 0 }, ['"BLEND"'] = { 0.75, 0.25 }, ['"MASK"'] = { 1, 0 },
      ['"MASK","alphaCutoff":0.8'] = { 1, 1 },
    } do
      local material = '"pbrMetallicRoughness":{"baseColorTexture":{"index":0}},"alphaMode":' .. mode
      local pixel = models.view(load("a.glb", glb { image = image, material = material })[1], 2, 1024)
      near(expected, { pixel(0, 0)[1], pixel(1, 0)[1] }, 0.02)
    end
  end)

  with_assimp("keeps its hierarchy and names, instances a mesh, and leaves out what has no size", function()
    local root = load("a.glb", glb { nodes = [[{"name":"pair","scale":[2,2,2],"children":[1,2,3]},{"mesh":0},
      {"mesh":0,"translation":[3,0,0]},{"mesh":0,"scale":[0,0,0],"translation":[9,9,9]}]] })[1]
    assert.same({ "pair", 2 }, { root.name, #root })
    assert.equal(root[1][1], root[2][1])
    near({ 8, 2, 0 }, select(2, root:bounds()))
  end)

  with_assimp("brings its camera and its lights", function()
    local scene, options = load("a.glb", glb {
      nodes = [[{"mesh":0,"translation":[0,1,0],"children":[1,2]},
        {"name":"eye","camera":0,"translation":[4,0,0],"rotation":[0,0.70710678,0,0.70710678]},
        {"name":"bulb","translation":[0,0,2],"extensions":{"KHR_lights_punctual":{"light":0}}}]],
      more = [["cameras":[{"type":"perspective","perspective":{"yfov":0.7853982,"aspectRatio":2,"znear":0.1}}],
        "extensionsUsed":["KHR_lights_punctual"],
        "extensions":{"KHR_lights_punctual":{"lights":[{"type":"point","color":[1,0.5,0],"intensity":8}]}},]],
    })
    local camera = scene.camera
    near({ 4, 1, 0 }, camera.eye)
    near({ -1, 0, 0 }, (camera.target - camera.eye):normalized())
    near({ 45, 2 }, { camera.fov, options.width / options.height }, 1e-3)
    near({ 0, 1, 2 }, scene[2].position)
    near({ 8, 4, 0 }, scene[2].intensity)
    assert.is_nil(scene.environment)
  end)

  with_assimp("is refused by name when it is cut short or damaged", function()
    local whole = glb {}
    for length = 0, #whole - 8, 97 do
      refuses("a.glb'", "a.glb", whole:sub(1, length))
    end
    refuses("a.glb'", "a.glb", glb { nodes = '{"children":[0]}' })
    refuses("faces name vertices that are not there", "a.glb", glb { last_corner = 4 })
    refuses("it has no faces", "a.glb", glb { nodes = "{}" })
  end)

  with_assimp("of Khronos shows ticks under negative scales", function()
    local path = models.data "gltf/NegativeScaleTest.glb"
    if not path then
      return pending "needs PTLUA_DATA"
    end
    local scene = pt.load(path)
    for _, centre in ipairs { { 0, 2.68 }, { 1.9, 2.68 }, { 0, 1.52 }, { 1.9, 1.52 } } do
      local x, y = table.unpack(centre)
      scene.camera = pt.camera { eye = { x, y, 5 }, target = { x, y, 0 }, ortho_height = 0.8 }
      local red, green = pt.render(scene, { width = 16, height = 16, spp = 16, max_depth = 1 }):mean()
      assert.is_true(green > red)
    end
  end)
end)

describe("FBX and Collada files", function()
  local folder = "/usr/share/assimp/models/"
  local with_models = core.file_info(folder) and with_assimp or pending

  with_models("load with their materials, textures and cameras", function()
    local duck = pt.load(folder .. "Collada/duck.dae")
    duck.camera.fov = 5
    local red, green, blue = render(duck, { width = 8, height = 8 }):mean()
    assert.is_true(red > 0.2 and green > 0.1 and blue < red / 4)
    local _, stats = render(pt.load(folder .. "FBX/box.fbx"), { width = 1, height = 1 })
    assert.equal(12, stats.triangles)
  end)
end)

describe("a script that set a decimal-comma locale", function()
  it("loads the same scenes", function()
    local folder <close> = support.folder {
      ["a.obj"] = "mtllib a.mtl\nusemtl m\nv 0 0 0\nv 1.5 0 0\nv 0 2.5 0\nf 1 2 3\n",
      ["a.mtl"] = "newmtl m\nKd 0.25 0.5 0.75\n",
      ["a.test"] = "size 4 4\ncamera 0 0 4.5 0 0 0 0 1 0 30.5\nsphere 0 0 0 1.5\n",
      ["a.glb"] = glb { nodes = '{"mesh":0,"translation":[0.5,0,0]}' },
    }
    if core.run { "localedef", "--quiet", "-i", "de_DE", "-f", "ISO-8859-1", folder:path "comma" } ~= 0 then
      return pending "needs localedef and the locales' sources"
    end
    for _, name in ipairs { "a.obj", "a.test", has_assimp and "a.glb" or nil } do
      local code = ("assert(os.setlocale 'comma') print(require('ptlua.core').fingerprint(pt.load %q))"):format(name)
      contains(support.output(folder:run { "-e", code, env = { LOCPATH = folder:path() } }),
        core.fingerprint(pt.load(folder:path(name))))
    end
  end)
end)

describe("the example", function()
  for _, words in ipairs {
    { "bunny.lua", "size=16", "model=a.obj", "material=glass" }, { "environment.lua", "width=16", "file=a.png" },
  } do
    it(table.concat(words, " ") .. " makes a picture of the user's file", function()
      local files = { ["a.obj"] = models.square .. models.face, ["a.png"] = models.png { { 1, 1 } } }
      local folder <close> = support.folder(files)
      support.output(folder:run { "--quiet", words[1], "spp=2", table.unpack(words, 2) })
      assert.is_true(pt.read_image(folder:path((words[1]:gsub("lua$", "png")))):mean() > 0.02)
    end)
  end
end)

describe("an XML file beside an OBJ", function()
  local XML = [[<?xml version="1.0"?>
    <camera type="perspective" width="200" height="100" fovy='30'>
      <eye x="0" y="0" z="5"/> <lookat x="0" y="0" z="0"/> <up x="0" y="1" z="0"/>
    </camera>
    <!-- <light mtlname="none" radiance="1,1,1"/> -->
    <light mtlname="a&amp;b" radiance="1,
      2, 3"/>]]

  local function load_with(xml, name)
    local folder <close> = support.folder { [name or "a.xml"] = xml,
      ["a.obj"] = "v -9 -9 0\nv 9 -9 0\nv 0 9 0\nusemtl a&b\nf 1 2 3\n" }
    return pt.load(folder:path "a.obj", { width = 8 })
  end

  it("gives its camera and its lamps", function()
    for _, xml in ipairs { XML, "\xef\xbb\xbf" .. XML:gsub("\n", "\r\n") } do
      local scene, options = load_with(xml)
      assert.same({ 30, 4 }, { scene.camera.fov, options.height })
      near({ 1, 2, 3 }, { pt.render(scene, options):mean() })
    end
  end)

  it("may have its extension in capitals, numbered characters, and any other attributes", function()
    local other = XML:gsub("a&amp;b", "&#x61;&#38;b"):gsub("fovy=", 'note="a > b" max_height="1" fovy=')
    local scene, options = load_with(other, "a.XML")
    assert.same({ 30, 4 }, { scene.camera.fov, options.height })
    near({ 1, 2, 3 }, { pt.render(scene, options):mean() })
  end)

  it("is passed over if it is of another kind, and named if it is wrong", function()
    assert.is_not_nil(load_with('<scene><sensor type="perspective"/><camera name="c"/></scene>').environment)
    contains(select(2, pcall(load_with, (XML:gsub('z="5"', "")))), "a.xml: <eye> needs the numbers x, y and z")
    contains(select(2, pcall(load_with, (XML:gsub("2, 3", "two, 3")))), "a.xml: emissive: field 'radiance'")
    contains(select(2, pcall(load_with, XML:sub(1, -6))), "a.xml: <light> needs attributes")
    contains(select(2, pcall(load_with, (XML:gsub("'30'", "30")))), "a.xml: <camera> needs attributes")
    contains(select(2, pcall(load_with, (XML:gsub("a&amp;b", "lamp")))), "a.xml: unknown material 'lamp'")
  end)
end)
