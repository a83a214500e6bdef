local core = require "ptlua.core"
local models = require "support.models"
local pt = require "ptlua"
local support = require "support"

local fails, near = support.fails, support.near

local function from_above(node, x, y)
  return pt.scene { node }:intersect({ x, y, 10 }, { 0, 0, -1 })
end

describe("a camera", function()
  it("shoots rays from the top left corner to the bottom right", function()
    local camera = pt.camera { eye = { 0, 0, 5 }, fov = 90 }
    local origin, direction = camera:ray(0, 0, 200, 100)
    near({ 0, 0, 5 }, origin)
    near(pt.vec(-2, 1, -1):normalized(), direction)
    camera.ortho_height = 4
    origin, direction = camera:ray(200, 100, 200, 100)
    near({ 4, -2, 5 }, origin)
    near({ 0, 0, -1 }, direction)
  end)

  it("may look along its up", function()
    near({ 0, -1, 0 }, select(2, pt.camera { eye = { 0, 5, 0 } }:ray(1, 1, 2, 2)))
  end)

  it("focuses on the target until told otherwise", function()
    local camera = pt.camera { eye = { 0, 0, 5 } }
    camera.eye = { 0, 3, 4 } * pt.vec(2, 2, 2)
    assert.equal(10, camera.focus)
    camera.focus = 2
    camera.target = { 0, 6, 0 }
    assert.equal(2, camera.focus)
  end)

  it("keeps its transform and its eye in step", function()
    local camera = pt.camera { transform = pt.translate { 1, 2, 3 } * pt.scale { -2, 2, 2 } }
    assert.equal(pt.vec(1, 2, 3), camera.eye)
    camera.fov = 30
    assert.equal(pt.translate { 1, 2, 3 } * pt.scale { -1, 1, 1 }, camera.transform)
    camera.eye = { 1, 2, 7 }
    assert.equal(pt.translate { 1, 2, 7 }, camera.transform)
    camera.transform = pt.scale(1)
    assert.equal(pt.vec(0, 0, -5), camera.target)
  end)

  it("refuses a view with no direction, or with two", function()
    local camera = pt.camera { eye = { 0, 0, 5 } }
    fails("'eye' and 'target' are the same point", function() camera.target = { 0, 0, 5 } end)
    assert.equal(pt.vec(0, 0, 0), camera.target)
    fails("needs 'eye'", function() pt.camera {} end)
    fails("not both", function() pt.camera { eye = { 0, 0, 1 }, transform = pt.scale(1) } end)
    fails("'aperture' needs 'focus'", function() pt.camera { transform = pt.scale(1), aperture = 1 } end)
    fails("above 0 and below 180", function() camera.fov = 180 end)
  end)
end)

describe("shapes", function()
  it("are hit where they are, with their front's normal", function()
    local quad = pt.quad { corner = { 1, 1, 2 }, u = { 4, 0, 0 }, v = { 0, 2, 0 } }
    local hit = from_above(pt.group { quad }, 2, 2.5)
    assert.equal(quad, hit.shape)
    assert.near(8, hit.distance, 1e-5)
    near({ 2, 2.5, 2 }, hit.position)
    near({ 0, 0, 1 }, hit.normal)
    near({ 0.25, 0.75 }, hit.uv)
    assert.is_nil(from_above(quad, 0, 0))
  end)

  it("are rebuilt when a field is assigned", function()
    local box = pt.box { min = { -1, -1, -1 }, max = { 1, 1, 1 } }
    local scene = pt.scene { box }
    local function distance()
      return scene:intersect({ 0, 0, 10 }, { 0, 0, -2 }).distance
    end
    assert.near(9, distance(), 1e-5)
    box.max = { 1, 1, 3 }
    assert.near(7, distance(), 1e-5)
    box.transform = pt.scale(2)
    assert.near(4, distance(), 1e-5)
  end)

  it("have bounds under their own transform", function()
    local turn = pt.rotate { { 0, 0, 1 }, 45 }
    local low, high = pt.sphere { center = { 0, 0, 1 }, transform = turn * pt.scale { 7, 1, 1 } }:bounds()
    near({ -5, -5, 0 }, low)
    near({ 5, 5, 2 }, high)
    assert.is_nil(pt.group { pt.point_light {} }:bounds())
    near({ 1, 1, 1 }, select(2, pt.scene { pt.box {} }:bounds()))
  end)

  it("refuse a form that is none", function()
    fails("span no area", function() pt.quad { u = { 1, 0, 0 }, v = { 2, 0, 0 } } end)
    fails("a list of 3 points, got 2", function() pt.triangle { vertices = { { 0, 0, 0 }, { 1, 0, 0 } } } end)
    fails("length 0", function() pt.directional_light { direction = { 0, 0, 0 } } end)
    fails("a part above 0", function() pt.point_light { attenuation = { 0, 0, 0 } } end)
    fails("length 0", function() pt.scene {}:intersect({ 0, 0, 0 }, { 0, 0, 0 }) end)
  end)

  it("interpolate a triangle's normals and uvs", function()
    local hit = from_above(pt.triangle {
      vertices = { { 0, 0, 0 }, { 1, 0, 0 }, { 0, 1, 0 } },
      normals = { { 0, 0, 5 }, { 3, 0, 4 }, { 0, 0, 1 } },
      uvs = { { 0, 0 }, { 4, 0 }, { 0, 8 } },
    }, 0.5, 0.25)
    near(pt.vec(0.3, 0, 0.9):normalized(), hit.normal)
    near({ 2, 2 }, hit.uv)
  end)
end)

describe("a mesh", function()
  local roof = { { -1, 0, 0 }, { 0, 0, 1 }, { 0, 1, 1 }, { -1, 1, 0 }, { 1, 0, 0 }, { 1, 1, 0 } }
  local slopes = { { 1, 2, 3, 4 }, { 2, 5, 6, 3 } }
  local two_parts = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nusemtl lamp\nf 1 2 3\nusemtl back wall\nf 1 3 4\n"

  it("takes concave polygons", function()
    local vertices = { { 2, 0, 0 }, { 2, 1, 0 }, { 1, 1, 0 }, { 1, 2, 0 }, { 0, 2, 0 }, { 0, 0, 0 } }
    local ell = pt.mesh { vertices = vertices, faces = { { 1, 2, 3, 4, 5, 6 } } }
    assert.is_nil(from_above(ell, 1.1, 1.1))
    assert.is_table(from_above(ell, 0.9, 1.9))
  end)

  it("is flat or smooth as asked, at any time", function()
    local mesh = pt.mesh { vertices = roof, faces = slopes }
    local flat = pt.vec(1, 0, 1):normalized()
    near(flat, from_above(mesh, 1e-6, 0.5).normal)
    mesh.smooth = true
    near({ 0, 0, 1 }, from_above(mesh, 1e-6, 0.5).normal)
    mesh.smooth = false
    near(flat, from_above(mesh, 1e-6, 0.5).normal)
    mesh.smooth = true
    mesh.smooth = nil
    near(flat, from_above(mesh, 1e-6, 0.5).normal)
  end)

  it("names the item that is wrong", function()
    fails("faces[2] must hold vertex numbers from 1 to 6, got 0", function()
      pt.mesh { vertices = roof, faces = { { 1, 2, 3 }, { 0, 1, 2 } } }
    end)
    fails("got 1.5", function() pt.mesh { vertices = roof, faces = { { 1.5, 2, 3 } } } end)
    fails("faces[1] must be a list of at least 3", function() pt.mesh { vertices = roof, faces = { 1, 2, 3 } } end)
    fails("vertices[1] must be a list of 3 numbers", function() pt.mesh { vertices = { 1, 2, 3 }, faces = {} } end)
    fails("each of the 6 vertices, got 1", function() pt.mesh { vertices = roof, faces = slopes, uvs = { {} } } end)
    fails("has no faces", function() pt.mesh { vertices = roof, faces = {} } end)
    fails("needs 'vertices' and 'faces', or 'file'", function() pt.mesh { vertices = roof } end)
    fails("not both", function() pt.mesh { vertices = roof, file = "a.obj" } end)
    fails("pt.mesh: cannot read 'absent.obj'", function() pt.mesh { file = "absent.obj" } end)
  end)

  it("keeps its form when new vertices are refused", function()
    local mesh = pt.mesh { vertices = roof, faces = slopes }
    fails("from 1 to 1", function() mesh.vertices = { { 0, 0, 0 } } end)
    assert.equal(roof, mesh.vertices)
    assert.near(9.5, from_above(mesh, 0.5, 0.5).distance, 1e-5)
  end)

  it("gives a file's named materials to its faces", function()
    local folder <close> = support.folder { ["a b.OBJ"] = two_parts }
    local materials = { lamp = pt.emissive { radiance = 2 } }
    local mesh = pt.mesh { file = folder:path "a b.OBJ", materials = materials, material = pt.emissive {} }
    materials.lamp = nil
    collectgarbage()
    local camera = pt.camera { eye = { 0.5, 0.5, 1 }, target = { 0.5, 0.5, 0 }, ortho_height = 1 }
    local image = pt.render(pt.scene { camera = camera, mesh }, { width = 2, height = 2, spp = 1 })
    assert.same({ 1, 2 }, { image:get(0, 0), (image:get(1, 1)) })
    fails("unknown material 'lump' (did you mean 'lamp'?)", function() mesh.materials = { lump = pt.glass {} } end)
    fails("must be a material", function() mesh.materials = { lamp = 1 } end)
    assert.equal(2, mesh.materials.lamp.radiance.r)
  end)

  it("shares a file that is loaded twice", function()
    local path = models.data "meshes/bunny.ply"
    if not path then
      return pending "needs PTLUA_DATA"
    end
    local first = pt.mesh { file = path }
    collectgarbage()
    local before = core.memory_in_use()
    local second = pt.mesh { file = path }
    assert.equal(before, core.memory_in_use())
    local smooth = pt.mesh { file = path, smooth = true }
    assert.equal(core.fingerprint(first), core.fingerprint(second))
    assert.are_not.equal(core.fingerprint(first), core.fingerprint(smooth))
  end)

  it("reads a file again once it has changed", function()
    local folder <close> = support.folder { ["a.obj"] = two_parts }
    local first = pt.mesh { file = folder:path "a.obj" }
    folder:write("a.obj", (two_parts:gsub("v 1 1 0", "v 2 2 0")))
    near({ 2, 2, 0 }, select(2, pt.mesh { file = folder:path "a.obj" }:bounds()))
    near({ 1, 1, 0 }, select(2, first:bounds()))
  end)
end)

describe("a group", function()
  it("adds, lists and removes its children", function()
    local a, b = pt.sphere {}, pt.box {}
    local group = pt.group { a }:add(b, a)
    assert.same({ a, b, a }, { table.unpack(group) })
    assert.is_true(group:remove(a))
    assert.same({ b, a }, { table.unpack(group) })
    assert.is_false(group:remove(pt.sphere {}))
    assert.is_nil(group[3])
    assert.is_nil(pt.scene {}[1])
  end)

  it("refuses what is no node", function()
    fails("item 2 must be a shape, group or light, got nil", function() pt.group { pt.box {}, nil, pt.box {} } end)
    fails("item 1 must be a shape, group or light, got a pt.glass", function() pt.scene { pt.glass {} } end)
    fails("scene:add: argument 1 must be a shape, group or light, got nil", function() pt.scene {}:add() end)
    fails("field 'camera' must be a camera, got a table", function() pt.scene { camera = {} } end)
  end)

  it("quickly refuses cycles, depth and numbers beyond the limits", function()
    local a, b = pt.group {}, pt.group {}
    fails("cycle", function() a:add(a) end)
    fails("cycle", function() a:add(b:add(a)):bounds() end)
    local deep, wide, empty = pt.sphere {}, pt.sphere {}, pt.group {}
    for _ = 1, 1000 do
      deep = pt.group { deep }
    end
    assert.is_table(from_above(deep, 0, 0))
    fails("limit of 1000", function() pt.scene { pt.group { deep } }:intersect({ 0, 0, 0 }, { 0, 0, 1 }) end)
    for _ = 1, 100 do
      wide, empty = pt.group { wide, wide }, pt.group { empty, empty }
    end
    fails("limit", function() wide:bounds() end)
    assert.is_nil(empty:bounds())
  end)
end)

describe("closing", function()
  it("frees an object at once, and makes its use an error", function()
    collectgarbage()
    local before = core.memory_in_use()
    local kept
    do
      local image <close> = pt.image { 64, 64 }
      local box <close> = pt.box {}
      kept = { image = image, box = box }
    end
    assert.equal(before, core.memory_in_use())
    assert.equal("pt.image (closed)", tostring(kept.image))
    fails("got a closed pt.image", function() kept.image:mean() end)
    fails("has been closed", function() return kept.image.width end)
    fails("has been closed", function() kept.box.max = { 2, 2, 2 } end)
    fails("got a closed pt.box", function() pt.group { kept.box } end)
    kept.image:close()
  end)

  it("is noticed by a scene that holds the object", function()
    local scene, box = support.ball_scene(), pt.box {}
    local options = { width = 1, height = 1, spp = 1 }
    pt.render(scene:add(box), options)
    box:close()
    fails("one of the shapes has been closed", function() pt.render(scene, options) end)
    assert.is_true(scene:remove(box))
    pt.render(scene, options)
    scene.environment:close()
    fails("environment has been closed", function() pt.render(scene, options) end)
    scene:close()
    fails("got a closed pt.scene", function() pt.render(scene, options) end)
  end)
end)
