local core = require "ptlua.core"
local pt = require "ptlua"
local support = require "support"

local fails, near = support.fails, support.near

describe("a constructor", function()
  it("names an unknown field, and the one that was meant", function()
    fails("pt.sphere: unknown field 'raduis' (did you mean 'radius'?)", function() pt.sphere { raduis = 1 } end)
    fails("(did you mean 'color'?)", function() pt.diffuse { colour = 1 } end)
    fails("(did you mean 'fov'?)", function() pt.camera { FOV = 1 } end)
    fails("unknown field 'shine' (known: color, normal_map, normal_scale)", function() pt.mirror { shine = 1 } end)
    fails("unknown field [true]", function() pt.mirror { [true] = 1 } end)
  end)

  it("refuses what is no table of named fields", function()
    fails("takes a table of fields, as in { color = ... }, got 0.5", function() pt.diffuse(0.5) end)
    fails("needs a name, as in { color = ... }", function() pt.diffuse { 1, 0, 0 } end)
    fails("takes one table", function() pt.sphere({}, 2) end)
    fails("field 'u' is required", function() pt.quad { v = { 1, 0, 0 } } end)
  end)

  it("refuses wrong types and values out of range", function()
    fails("field 'radius' must be a number, got '1'", function() pt.sphere { radius = "1" } end)
    fails("must be above 0, got 0", function() pt.sphere { radius = 0 } end)
    fails("must be above 0, got 0", function() pt.sphere { radius = 1e-60 } end)
    fails("must be a finite number, got nan", function() pt.sphere { radius = 0 / 0 } end)
    fails("must be a finite number, got 1e+39", function() pt.sphere { radius = 1e39 } end)
    fails("must be a list of 3 numbers, got a list of 2", function() pt.sphere { center = { 1, 2 } } end)
    fails("must hold finite numbers, got inf", function() pt.sphere { center = { 1, 2, math.huge } } end)
    fails("must hold finite numbers, got inf", function() pt.sphere { center = pt.vec(1, 1, 1) / 0 } end)
    fails("must be from 0 to 1, got 255", function() pt.diffuse { color = { 255, 0, 0 } } end)
    fails("must be a colour", function() pt.diffuse { color = "red" } end)
    fails("must be a colour", function() pt.diffuse { color = "#12345g" } end)
    fails("must be true or false, got 1", function() pt.glass { thin = 1 } end)
    fails("must be a material, got a pt.sphere", function() pt.box { material = pt.sphere {} } end)
    fails("must be a material, got a function", function() pt.box { material = pt.glass } end)
    fails("must be a material, got a userdata", function() pt.box { material = io.stdout } end)
  end)

  it("reads a colour in each of its forms", function()
    assert.equal(pt.vec(0.25, 0.25, 0.25), pt.diffuse { color = 0.25 }.color)
    assert.equal(pt.vec(0.1, 0.2, 0.3), pt.diffuse { color = pt.vec(0.1, 0.2, 0.3) }.color)
    near({ 1, 0.21586, 0 }, pt.diffuse { color = "#FF8000" }.color)
  end)

  it("takes fields that the table inherits", function()
    assert.equal(1.33, pt.glass(setmetatable({}, { __index = { ior = 1.33 } })).ior)
  end)
end)

describe("fields", function()
  it("read as they were written, or as their defaults", function()
    local glass = pt.glass { roughness = 0.1 }
    assert.same({ 0.1, 1.5, false }, { glass.roughness, glass.ior, glass.thin })
    local ball = pt.sphere { material = glass, name = "ball" }
    assert.equal(glass, ball.material)
    assert.equal("ball", ball.name)
    assert.equal(pt.scale(1), ball.transform)
    assert.is_nil(pt.sphere {}.material)
  end)

  it("are assigned with the same checks, and nil brings the default back", function()
    local ball = pt.sphere { radius = 2 }
    fails("pt.sphere: field 'radius' must be above 0, got -1", function() ball.radius = -1 end)
    fails("(did you mean 'radius'?)", function() ball.radus = 1 end)
    fails("(did you mean 'bounds'?)", function() ball:bound() end)
    assert.equal(2, ball.radius)
    ball.radius = nil
    assert.equal(1, ball.radius)
  end)

  it("keep what they hold alive", function()
    local ball = pt.sphere { material = pt.mix { { 1, pt.emissive { surface = pt.mirror { color = 0.25 } } } } }
    collectgarbage()
    assert.equal(0.25, ball.material.parts[1][2].surface.color.r)
  end)

  it("are as before when an assignment fails", function()
    local lamp = pt.emissive { surface = pt.mirror {} }
    local before = core.fingerprint(lamp)
    fails("a material cannot contain itself", function() lamp.surface = pt.mix { { 1, lamp } } end)
    collectgarbage()
    assert.equal("mirror", core.type(lamp.surface))
    assert.equal(before, core.fingerprint(lamp))
  end)

  it("print as the call that would make the object", function()
    local ball = pt.sphere { center = { 1, 2, 3 }, radius = 0.1, material = pt.glass {}, name = "b" }
    assert.equal('pt.sphere { center = pt.vec(1, 2, 3), radius = 0.1, material = pt.glass {...}, name = "b" }',
      tostring(ball))
    assert.equal("pt.group { 2 children }", tostring(pt.group { ball, ball }))
    assert.equal("pt.mirror {}", tostring(pt.mirror {}))
    assert.equal("pt.image { width = 3, height = 2 }", tostring(pt.image { 3, 2 } * 2))
  end)
end)

describe("pt.mix", function()
  it("gives back its parts", function()
    local a, b = pt.diffuse {}, pt.mirror {}
    local coin = pt.mix { { 1, a }, { 0.1, b } }
    assert.same({ { 1, a }, { 0.1, b } }, coin.parts)
    coin.parts = { { 2, b } }
    assert.same({ { 2, b } }, coin.parts)
  end)

  it("refuses parts that make no mix", function()
    local a = pt.diffuse {}
    fails("needs at least one", function() pt.mix {} end)
    fails("item 1 must be { weight, material }", function() pt.mix { a, a } end)
    fails("item 2 has a weight that must be at least 0", function() pt.mix { { 1, a }, { -1, a } } end)
    fails("item 1 has a second item that must be a material", function() pt.mix { { 1, 2 } } end)
    fails("must have a weight above 0", function() pt.mix { { 0, a } } end)
    fails("over the limit of 4096", function()
      for _ = 1, 100 do
        a = pt.mix { { 1, a }, { 1, a } }
      end
    end)
  end)
end)

describe("pt.vec", function()
  local a, b = pt.vec(1, 2, 3), pt.vec { 4, 5, 6 }

  it("does arithmetic with vectors, lists and numbers", function()
    assert.equal(pt.vec(5, 7, 9), a + b)
    assert.equal(pt.vec(0, -1, -2), { 1, 1, 1 } - a)
    assert.equal(pt.vec(2, 4, 6), 2 * a)
    assert.equal(pt.vec(4, 10, 18), a * b)
    assert.equal(pt.vec(0.5, 1, 1.5), a / 2)
    assert.equal(pt.vec(-1, -2, -3), -a)
    assert.equal(32, a:dot(b))
    assert.equal(pt.vec(-3, 6, -3), a:cross { 4, 5, 6 })
    assert.equal(5, pt.vec(0, 3, 4):length())
    assert.equal(pt.vec(0, 0.6, 0.8), pt.vec(0, 3, 4):normalized())
  end)

  it("reads by name and as a list", function()
    assert.same({ 1, 2, 3, 2 }, { a.x, a[2], a.z, a.g })
    assert.same({ 1, 2, 3 }, { table.unpack(a) })
    assert.is_nil(a[4])
  end)

  it("refuses what has no answer", function()
    fails("cannot be changed", function() pt.sphere {}.center.x = 1 end)
    fails("has no direction", function() pt.vec(0, 0, 0):normalized() end)
    fails("takes a vector or 3 numbers, got 2 arguments", function() pt.vec(1, 2) end)
    fails("call it with ':'", function() a.length() end)
  end)
end)

describe("transforms", function()
  it("apply the right-hand one first", function()
    assert.equal(pt.vec(3, 2, 2), (pt.translate { 1, 0, 0 } * pt.scale(2)):point { 1, 1, 1 })
    assert.equal(pt.vec(1, 2, 3), (pt.translate(5, 5, 5) * pt.scale(1, 2, 3)):vector { 1, 1, 1 })
  end)

  it("rotate counter-clockwise", function()
    assert.equal(pt.vec(0, 0, -1), pt.rotate { axis = { 0, 2, 0 }, angle = 90 }:point { 1, 0, 0 })
    near({ 0, 1, 0 }, pt.rotate { { 1, 1, 1 }, 120 }:point { 1, 0, 0 })
  end)

  it("look along -Z", function()
    local view = pt.look_at { eye = { 1, 2, 3 }, target = { 5, 2, 3 } }
    assert.equal(pt.vec(2, 2, 3), view:point { 0, 0, -1 })
    assert.equal(pt.vec(0, 1, 0), view:vector { 0, 1, 0 })
  end)

  it("take and give a matrix row by row", function()
    local numbers = { 0, 2, 0, 7, 1, 0, 0, 8, 0, 0, 4, 9, 0, 0, 0, 1 }
    local map = pt.matrix(numbers)
    assert.equal(pt.vec(11, 9, 21), map:point { 1, 2, 3 })
    assert.equal(pt.vec(1, 2, 3), map:inverse():point { 11, 9, 21 })
    assert.same(numbers, map:elements())
    assert.equal(map, load("local pt = ... return " .. tostring(map))(pt))
  end)

  it("refuse what is not one", function()
    fails("'axis' has no direction", function() pt.rotate { axis = { 0, 0, 0 }, angle = 1 } end)
    fails("given twice", function() pt.rotate { 30, axis = { 0, 1, 0 } } end)
    fails("the same point", function() pt.look_at { eye = { 1, 1, 1 }, target = { 1, 1, 1 } } end)
    fails("last row", function() pt.matrix { 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 5, 5, 5, 1 } end)
    fails("singular", function() pt.scale { 1, 0, 1 }:inverse() end)
    fails("singular", function() pt.sphere { transform = pt.scale(0) } end)
    fails("too large", function() return pt.scale(1e30) * pt.scale(1e30) end)
    fails("use :point or :vector", function() return pt.scale(2) * pt.vec(1, 1, 1) end)
  end)
end)
