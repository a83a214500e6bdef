local core = require "ptlua.core"
local models = require "support.models"
local pt = require "ptlua"
local support = require "support"

local fails, near = support.fails, support.near
local RED, GREEN, BLUE, WHITE = { 1, 0, 0 }, { 0, 1, 0 }, { 0, 0, 1 }, { 1, 1, 1 }

local function view(fields, side)
  local material = pt.diffuse { color = pt.texture(fields) }
  return models.view(pt.quad { u = { 1, 0, 0 }, v = { 0, 1, 0 }, material = material }, side)
end

describe("a texture", function()
  it("has its bottom left at uv (0, 0), whatever it is made from", function()
    local rows = { { RED, GREEN }, { BLUE, WHITE } }
    local folder <close> = support.folder { ["a.png"] = models.png(rows) }
    for name, source in pairs { file = folder:path "a.png", contents = models.png(rows), image = models.image(rows) } do
      local pixel = view({ [name] = source }, 2)
      near(RED, pixel(0, 0), 1e-4)
      near(GREEN, pixel(1, 0), 1e-4)
      near(BLUE, pixel(0, 1), 1e-4)
    end
  end)

  it("reads the code 128 as 0.216, unless it is linear", function()
    local contents = models.png { { 128 / 255 } }
    assert.near(0.21586, view { contents = contents }()[1], 1e-4)
    assert.near(128 / 255, view { contents = contents, linear = true }()[1], 1e-4)
  end)

  it("is scaled, moved, wrapped and tinted", function()
    local image = models.image { { RED, GREEN } }
    near(RED, view({ image = image, scale = { 2, 1 } }, 4)(2, 0), 1e-4)
    near(GREEN, view({ image = image, offset = { 0.5, 0 } }, 2)(0, 0), 1e-4)
    near(GREEN, view({ image = image, scale = 2, wrap = "clamp" }, 4)(2, 0), 1e-4)
    near(RED, view({ image = image, scale = 2, wrap = { "mirror", "repeat" } }, 4)(3, 0), 1e-4)
    near({ 0.5, 0.25, 0 }, view({ checker = { 1, 0 }, tint = { 0.5, 0.25, 0 } }, 2)(0, 1), 1e-4)
  end)

  it("reads back from a material, and gives way to a constant", function()
    local texture = pt.texture { checker = { 0, 1 } }
    local material = pt.principled { color = texture, roughness = texture }
    assert.equal(texture, material.roughness)
    material.color, material.roughness = 0.25, nil
    assert.same({ 0.25, 0.5 }, { material.color.r, material.roughness })
  end)

  it("refuses what is no pattern", function()
    fails("needs 'file', 'image', 'checker' or 'vertex_colors'", function() pt.texture {} end)
    fails("takes only one of", function() pt.texture { checker = { 0, 1 }, image = pt.image { 1, 1 } } end)
    fails("cannot read 'nowhere.png'", function() pt.texture { file = "nowhere.png" } end)
    fails("did you mean 'clamp'", function() pt.texture { vertex_colors = true, wrap = "clamb" } end)
    fails("must be a list of 2", function() pt.texture { checker = { 0, 1, 0 } } end)
    fails("must be a texture, got 1", function() pt.diffuse { normal_map = 1 } end)
  end)

  it("keeps its copy of an image that is closed, and refuses to take another", function()
    local image = models.image { { RED } }
    local texture = pt.texture { image = image }
    local before = core.fingerprint(texture)
    image:close()
    fails("its image has been closed", function() texture.file = nil end)
    assert.equal(before, core.fingerprint(texture))
  end)

  it("holds a file once, at four bytes a texel", function()
    local path = models.data "interior/staircase/textures/Tiles.jpg"
    if not path then
      return pending "needs PTLUA_DATA"
    end
    local image <close> = pt.read_image(path)
    collectgarbage()
    local before = core.memory_in_use()
    local first, second = pt.texture { file = path }, pt.texture { file = path, scale = 2 }
    assert.near(4, (core.memory_in_use() - before) / (image.width * image.height), 0.1)
    assert.are_not.equal(core.fingerprint(first), core.fingerprint(second))
  end)
end)

describe("a fingerprint", function()
  it("changes with every field of a texture and of the materials that take one", function()
    local values = { number = 1.25, boolean = true, string = "red", ["string|string[]"] = "clamp" }
    local image = models.image { { RED } }
    for _, kind in ipairs { "texture", "phong", "principled" } do
      local subject, seen = pt[kind] { image = kind == "texture" and image or nil }, {}
      local function assign(name, value)
        seen[core.fingerprint(subject)] = true
        subject[name] = value
        assert(not seen[core.fingerprint(subject)], kind .. "." .. name .. " changed nothing")
      end
      for _, field in ipairs(core.declarations()[kind].fields) do
        if field.presence == "defaulted" then
          assign(field.name, values[field.type] or 0.375)
        end
        if field.type:find "texture" then
          assign(field.name, pt.texture { image = image })
          assign(field.name, pt.texture { image = models.image { { GREEN } } })
        end
      end
    end
  end)
end)

describe("a mesh of lists", function()
  local vertices = { { 0, 0, 0 }, { 2, 0, 0 }, { 0, 2, 0 } }

  it("shows its vertex colours, until it is given a material", function()
    local mesh = pt.mesh { vertices = vertices, faces = { { 1, 2, 3 } }, colors = { RED, GREEN, "#0000ff" } }
    near({ 0.5, 0.25, 0.25 }, models.view(mesh)(), 1e-4)
    mesh.material = pt.diffuse { color = 0.1 }
    near({ 0.1, 0.1, 0.1 }, models.view(mesh)(), 1e-4)
    mesh.material = nil
    collectgarbage()
    near({ 0.5, 0.25, 0.25 }, models.view(mesh)(), 1e-4)
  end)

  it("takes them packed in strings", function()
    local packed = string.pack(("f"):rep(9), 0, 0, 0, 2, 0, 0, 0, 2, 0)
    assert.equal(core.fingerprint(pt.mesh { vertices = vertices, faces = { { 1, 2, 3 } } }),
      core.fingerprint(pt.mesh { vertices = packed, faces = string.pack("I4I4I4", 1, 2, 3) }))
    fails("from 1 to 3, got 0", function() pt.mesh { vertices = packed, faces = string.pack("I4I4I4", 0, 1, 2) } end)
    fails("packs each item in 12 bytes", function() pt.mesh { vertices = "abc", faces = { { 1, 2, 3 } } } end)
  end)
end)

describe("a hidden back", function()
  it("lets the camera through, and still stops light", function()
    local material = pt.principled { color = 0, ior = 1, hide_back = true }
    local front = pt.quad { u = { 1, 0, 0 }, v = { 0, 1, 0 }, material = material }
    local back = pt.quad { corner = { -50, -50, 0 }, u = { 0, 100, 0 }, v = { 100, 0, 0 }, material = material }
    assert.near(0, models.view(front)()[1], 1e-3)
    assert.near(1, models.view(back)()[1], 1e-4)
    local wall = pt.quad { corner = { -50, -50, -0.01 }, u = { 100, 0, 0 }, v = { 0, 100, 0 } }
    assert.near(0, models.view(pt.group { back, wall })()[1], 1e-3)
  end)
end)

describe("the Whitted integrator", function()
  it("has defaults of its own", function()
    local options = core.resolve_options { integrator = "whitted" }
    assert.same({ 1, 5, "center", "off" }, { options.spp, options.max_depth, options.filter, options.roulette })
    assert.equal(9, core.resolve_options({ integrator = "whitted", max_depth = 9 }).max_depth)
  end)
end)
