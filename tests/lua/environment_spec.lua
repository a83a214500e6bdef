local core = require "ptlua.core"
local models = require "support.models"
local pt = require "ptlua"
local support = require "support"

local fails, near = support.fails, support.near

local axes = {
  px = { 1, 0, 0 }, nx = { -1, 0, 0 }, py = { 0, 1, 0 }, ny = { 0, -1, 0 }, pz = { 0, 0, 1 }, nz = { 0, 0, -1 },
}

local function seen(environment, direction)
  local scene = pt.scene { camera = pt.camera { eye = { 0, 0, 0 }, target = direction }, environment = environment }
  return { pt.render(scene, { width = 1, height = 1, spp = 1, filter = "center" }):get(0, 0) }
end

-- The mean of a white square that faces each axis.
local function irradiances(environment)
  local results = {}
  for name, axis in pairs(axes) do
    local square = pt.quad { corner = { -1, -1, -1 }, u = { 2, 0, 0 }, v = { 0, 2, 0 } }
    local place = pt.look_at { eye = axis, target = { 0, 0, 0 } }
    square.transform, square.material = place, pt.diffuse { color = 1 }
    local scene = pt.scene { camera = pt.camera { transform = place }, environment = environment, square }
    results[name] = pt.vec(pt.render(scene, { width = 4, height = 4, spp = 4096, max_depth = 1 }):mean())
  end
  return results
end

local function expect_alike(first, second)
  local expected, actual = irradiances(first), irradiances(second)
  for name in pairs(axes) do
    near({ 1, 1, 1 }, actual[name] / expected[name], 0.01)
  end
end

describe("a cube", function()
  local function face(name)
    return pt.image { 8, 8 } + (pt.vec(axes[name]) + 1) / 2
  end

  local function expect_faces(environment)
    for _, axis in pairs(axes) do
      near((pt.vec(axis) + 1) / 2, seen(environment, axis), 1e-3)
    end
  end

  it("is read from a folder, under any of the usual names", function()
    for _, names in ipairs {
      { px = "px", nx = "nx", py = "py", ny = "ny", pz = "pz", nz = "nz" },
      { px = "posx", nx = "negx", py = "posy", ny = "negy", pz = "posz", nz = "negz" },
      { px = "Right", nx = "Left", py = "Top", ny = "Bottom", pz = "Front", nz = "Back" },
    } do
      local folder <close> = support.folder()
      for name, file in pairs(names) do
        face(name):save(folder:path(file .. ".pfm"))
      end
      expect_faces(pt.environment { cube = folder:path() })
    end
  end)

  it("is read from a table of files and images", function()
    local folder <close>, cube = support.folder(), {}
    for name in pairs(axes) do
      cube[name] = face(name)
    end
    cube.px = folder:write("a.pfm", core.encode_image(cube.px, "pfm"))
    expect_faces(pt.environment { cube = cube })
    near({ 0.5, 0.5, 1 }, seen(pt.environment { cube = cube, layout = "unmirrored" }, axes.nz), 1e-3)
    cube.ny = nil
    fails("the cube's face 'ny': must be a file's name or an image", function() pt.environment { cube = cube } end)
    fails("not 'right'", function() pt.environment { cube = { right = "a.png" } } end)
    fails("takes only one of", function() pt.environment { cube = cube, image = cube.nx } end)
  end)
end)

describe("a panorama", function()
  it("of any size loads as it is, with negative texels as 0", function()
    local folder <close> = support.folder()
    local image = pt.image { 1917, 938 } + { 0.25, -1, 2 }
    image:save(folder:path "odd.pfm")
    local environment = pt.environment { file = folder:path "odd.pfm" }
    near({ 0.25, 0, 2 }, seen(environment, { 1, 2, 3 }))
    assert.equal(1917, environment:to_panorama().width)
  end)

  it("and its cube light a scene alike, with their tint, scale and rotation", function()
    local sky = pt.sky { width = 256, sun_size = 3, rotation = 37, scale = 2, color = { 1, 0.5, 0.8 } }
    local cube = pt.environment { cube = sky:to_cube(96) }
    expect_alike(sky, cube)
    expect_alike(sky, pt.environment { image = cube:to_panorama(200) })
  end)

  it("with a real sun and its cube light a scene alike", function()
    local path = models.data "hdri/rooitou_park_1k.hdr"
    if not path then
      return pending "needs PTLUA_DATA"
    end
    local park = pt.environment { file = path }
    expect_alike(park, pt.environment { cube = park:to_cube(256) })
  end)

  it("is made of a plain colour too", function()
    local plain = pt.environment { color = { 1, 2, 3 } }
    near({ 1, 2, 3 }, { plain:to_cube(2).ny:mean() }, 1e-4)
    local image = plain:to_panorama(8)
    near({ 8, 4, 1, 2, 3 }, { image.width, image.height, image:mean() }, 1e-4)
    fails("the size must be from 1 to 65536, got 0", function() plain:to_cube(0) end)
  end)
end)

describe("pt.sky", function()
  it("has its sun where it is told, also after a change", function()
    local sky = pt.sky { elevation = 30, azimuth = 90, width = 128, sun_size = 10 }
    near({ math.sqrt(0.75), 0.5, 0 }, sky.sun)
    assert.is_true(seen(sky, sky.sun)[1] > 20)
    sky.azimuth = 270
    assert.is_true(seen(sky, { math.sqrt(0.75), 0.5, 0 })[1] < 1)
    assert.is_true(seen(pt.sky { sun = { 0, 1, 1 }, width = 128, sun_size = 10 }, { 0, 1, 1 })[1] > 20)
    fails("not both", function() sky.sun = { 0, 1, 0 } end)
  end)

  it("is prepared alike by any number of threads, even more than it has rows #threads", function()
    local function bits(threads)
      local scene = pt.scene { camera = pt.camera { eye = { 0, 0, 3 }, target = { 0, 0, 0 } }, pt.sphere {},
        environment = pt.sky { width = 16, sun_size = 20 } }
      return core.fingerprint((pt.render(scene, { width = 8, height = 8, spp = 16, threads = threads })))
    end
    assert.same({ bits(1), bits(1) }, { bits(3), bits(11) })
  end)
end)
