local core = require "ptlua.core"
local models = require "support.models"
local pt = require "ptlua"
local support = require "support"

local contains, fails, near = support.contains, support.fails, support.near
local RED, GREEN = { 1, 0, 0 }, { 0, 1, 0 }
local OBJ = "mtllib m.mtl\n" .. models.square .. "usemtl m\n" .. models.face

local function mesh_of(files, name)
  local folder <close> = support.folder(files)
  return pt.mesh { file = folder:path(name or "m.obj") }
end

-- The statements are separated by semicolons.
local function material_of(statements, files)
  files = files or {}
  files["m.obj"], files["m.mtl"] = OBJ, "newmtl m\n" .. statements:gsub("; ", "\n")
  return select(2, next(core.own_materials(mesh_of(files))))
end

local function expect(material, statements)
  assert.equal(core.fingerprint(material), core.fingerprint(material_of(statements)), statements)
end

describe("an MTL material", function()
  it("is opaque, however exporters say so", function()
    for _, statements in ipairs {
      "d 1; Tr 0", "Tr 0; d 1", "Tr 1 1 1", "Tr 1", "d 1; Tr 1", "illum 4; Tf 1 1 1; Ni 1", "illum 2; Ni 1.5; Tf 1 1 1",
      "illum 1; Ks 1 1 1", "Ka 1 1 1; Ke 0 0 0",
    } do
      expect(pt.diffuse { color = RED }, "Kd 1 0 0; " .. statements)
    end
  end)

  it("is see-through by d or Tr", function()
    assert.equal(0.25, material_of("Kd 1 0 0; d 0.25; illum 9; Ni 1.45").opacity)
    assert.equal(0.75, material_of("Kd 1 0 0; Tr 0.25").opacity)
  end)

  it("is a lamp", function()
    expect(pt.emissive { radiance = { 17, 12, 4 }, surface = pt.diffuse { color = 0.78 } }, "Kd 0.78; Ke 17 12 4")
    expect(pt.emissive { radiance = 20, surface = pt.diffuse { color = 1 } }, "Kd 1 1 1; Ka 20 20 20")
  end)

  it("is glass", function()
    expect(pt.glass { ior = 2.5 }, "Kd 0.01; Ks 0.3; Tf 0.1 0.1 0.1; Ni 2.5; illum 7")
    expect(pt.glass {}, "illum 6")
    expect(pt.glass { ior = 1.33 }, "illum 4; d 0.1; Ni 1.33")
    expect(pt.glass { color = { 0.8, 1, 0.95 } }, "Kd 0.5 0.5 0.5; Tf 0.8 1 0.95; Ni 1.5")
    expect(pt.glass { color = 0.5, thin = true }, "illum 4; Tf 0.5 0.5 0.5; Ni 1")
  end)

  it("is a mirror, or glossy, beside its colour", function()
    for statements, kind in pairs { ["illum 3"] = "mirror", ["illum 5"] = "mirror", ["illum 2"] = "glossy" } do
      local matte, shiny = table.unpack(material_of("Kd 0.3 0 0; Ks 0.25 0.25 0.25; Ns 160; " .. statements).parts)
      near({ 0.3, 0, 0 }, matte[2].color * matte[1])
      near({ 0.25, 0.25, 0.25 }, shiny[2].color * shiny[1])
      assert.equal(kind, core.type(shiny[2]))
      assert.near(1 / 3, kind == "glossy" and shiny[2].roughness or 1 / 3, 1e-6)
    end
    expect(pt.mirror {}, "Kd 0 0 0; Ks 1 1 1; illum 3")
  end)

  it("reflects no more than it gets", function()
    local matte, shiny = table.unpack(material_of("Kd 0.8 0.8 0.6; Ks 0.8 0.8 0.6; Ns 500").parts)
    near({ 1, 1, 0.75 }, matte[2].color * matte[1] + shiny[2].color * shiny[1])
    expect(pt.diffuse { color = { 1, 0, 0.5 } }, "Kd 7 -1 0.5")
  end)

  it("is what Blender or the PBR extension had", function()
    expect(pt.principled { color = RED, roughness = 0.5 }, "Kd 1 0 0; Ks 0.5 0.5 0.5; Ns 250; Ni 1.45; illum 2")
    expect(pt.principled { color = RED, roughness = 0.5, metallic = 1 },
      "Ka 1 1 1; Kd 1 0 0; Ks 0.5 0.5 0.5; Ns 250; Ni 1.45; illum 3")
    expect(pt.principled { color = RED, roughness = 0.3, metallic = 0.7 }, "Kd 1 0 0; Pr 0.3; Pm 0.7")
  end)

  it("takes a bump map only if it holds normals", function()
    local files = { ["n.png"] = models.png { { { 0.5, 0.5, 1 } } }, ["h.png"] = models.png { { 0.8 } } }
    assert.equal(2, material_of("map_Bump -bm 2 n.png", files).normal_scale)
    assert.is_nil(material_of("map_Bump h.png", files).normal_map)
  end)

  it("is cut out by map_d", function()
    local library = "newmtl m\nKd 0 0 0\nmap_d a.png\n"
    local pixel = models.view(mesh_of { ["m.obj"] = OBJ, ["m.mtl"] = library, ["a.png"] = models.png { { 0, 1 } } }, 2)
    near({ 1, 0 }, { pixel(0, 0)[1], pixel(1, 0)[1] }, 1e-3)
  end)
end)

describe("a mesh file", function()
  it("finds names with blanks, backslashes and the wrong case, and tiles a texture", function()
    local pixel = models.view(mesh_of {
      ["m.obj"] = "g a\nmtllib a b.mtl\n" .. models.square .. "usemtl a b\n" .. models.face,
      ["a b.mtl"] = "newmtl a b\nKd 0.5 0.5 0.5\nmap_Kd -s 2 2 1 Tex\\a b.PNG\n",
      ["tex/a b.png"] = models.png { { RED, GREEN } },
    }, 4)
    for x = 0, 3 do
      near(x % 2 == 0 and RED or GREEN, pixel(x, 0), 1e-4)
    end
  end)

  it("is the same however its text is saved", function()
    local library = "newmtl m\nKd 0.25 0.5 1\nKe 1 2 3\n"
    local clean = core.fingerprint(mesh_of { ["m.obj"] = OBJ, ["m.mtl"] = library })
    for name, text in pairs(models.spellings(library)) do
      local files = { ["M.OBJ"] = models.spellings(OBJ)[name], ["M.MTL"] = text }
      assert.equal(clean, core.fingerprint(mesh_of(files, "M.OBJ")), name)
    end
  end)

  it("warns once of a missing library or texture, and is grey", function()
    local code = [[
      local scene = pt.scene { camera = pt.camera { eye = { 0.5, 0.5, 1 }, target = { 0.5, 0.5, 0 } },
        environment = pt.environment {}, pt.mesh { file = "m.obj" } }
      pt.mesh { file = "m.obj" }
      print(("%.3f %.3f %.3f"):format(pt.render(scene, { width = 1, height = 1, spp = 4 }):mean()))]]
    for name, files in pairs {
      ["'m.mtl'"] = {},
      ["'gone.png'"] = { ["m.mtl"] = "newmtl m\nKd 1 0 0\nmap_Kd gone.png\n" },
      ["'bad.png'"] = { ["m.mtl"] = "newmtl m\nmap_Kd bad.png\n", ["bad.png"] = "not a picture" },
      ["material 'm'"] = { ["m.mtl"] = "newmtl other\n" },
    } do
      files["m.obj"] = OBJ
      local result = support.run { "-e", code, files = files }
      assert.equal("0.500 0.500 0.500\n", support.output(result))
      contains(result.err, name)
      assert.equal(1, select(2, result.err:gsub("warning", "")))
    end
  end)

  it("names the line of a malformed library", function()
    local folder <close> = support.folder { ["m.obj"] = OBJ, ["m.mtl"] = "newmtl m\nKd red\n" }
    contains(fails("m.mtl", function() pt.mesh { file = folder:path "m.obj" } end), "line 2")
    assert.truthy(pt.mesh { file = folder:path "m.obj", material = pt.mirror {} })
  end)

  it("takes `materials` first, then `material`, then its own, then its group's", function()
    local folder <close> = support.folder {
      ["m.obj"] = "mtllib m.mtl\n" .. models.square .. "f 1 2 3\nusemtl m\nf 1 3 4\n",
      ["m.mtl"] = "newmtl m\nKd 0.1\n",
    }
    local mesh = pt.mesh { file = folder:path "m.obj" }
    local function shades()
      collectgarbage()
      local pixel = models.view(pt.group { mesh, material = pt.diffuse { color = 0.2 } }, 2)
      return { pixel(0, 0)[1], pixel(1, 1)[1] }
    end
    near({ 0.1, 0.2 }, shades(), 1e-4)
    mesh.material = pt.diffuse { color = 0.3 }
    near({ 0.3, 0.3 }, shades(), 1e-4)
    mesh.materials = { m = pt.diffuse { color = 0.4 } }
    near({ 0.4, 0.3 }, shades(), 1e-4)
    mesh.material, mesh.materials = nil, nil
    near({ 0.1, 0.2 }, shades(), 1e-4)
  end)

  it("shows the PLY colour 128 as 0.216", function()
    local header = "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\n"
      .. "property uchar red\nproperty uchar green\nproperty uchar blue\n"
      .. "element face 1\nproperty list uchar int vertex_indices\nend_header\n"
    local body = "0 0 0 128 0 255\n2 0 0 128 0 255\n0 2 0 128 0 255\n3 0 1 2\n"
    near({ 0.21586, 0, 1 }, models.view(mesh_of({ ["m.ply"] = header .. body }, "m.ply"))(), 1e-4)
  end)
end)
