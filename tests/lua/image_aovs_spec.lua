local pt = require "ptlua"
local support = require "support"

local NAMES = { "albedo", "depth", "normal", "path_length", "samples", "variance" }
local GREY = { depth = true, path_length = true, samples = true }

local function names_of(image)
  local names = {}
  for name in pairs(image.aovs) do
    names[#names + 1] = name
  end
  table.sort(names)
  return names
end

-- Every value is different. It is tall enough to fill several of an EXR's chunks.
local function ramp(start, is_grey)
  local image = pt.image { 4, 40 }
  for y = 0, 39 do
    for x = 0, 3 do
      local value = start + 4 * y + x
      image:set(x, y, is_grey and value or { value, -value, value + 0.5 })
    end
  end
  return image
end

local function layered(names)
  local image, aovs = ramp(0), {}
  for i, name in ipairs(names or NAMES) do
    aovs[name] = ramp(1000 * i, GREY[name])
  end
  image.aovs = aovs
  return image
end

local function assert_same_layers(expected, actual)
  assert.same(names_of(expected), names_of(actual))
  assert.equal(0, pt.compare(expected, actual).mse)
  for name, aov in pairs(expected.aovs) do
    assert.equal(0, pt.compare(aov, actual.aovs[name]).mse)
  end
end

describe("image.aovs", function()
  it("is empty at first, takes copies, and is cleared by nil", function()
    local image, depth = pt.image { 2, 1 }, pt.image { 2, 1 } + 3
    assert.same({}, image.aovs)
    image.aovs = { depth = depth }
    depth:set(0, 0, 9)
    assert.same({ 3, 3, 3 }, { image.aovs.depth:get(0, 0) })
    assert.equal("pt.image { width = 2, height = 1 }", tostring(image))
    image.aovs = nil
    assert.same({}, image.aovs)
    assert.same({ "depth" }, names_of(pt.image { 2, 1, aovs = { depth = depth } }))
  end)

  it("gives images that edit the layer, and outlive the picture", function()
    local image = layered()
    image.aovs.depth:set(0, 0, 7)
    local depth = image.aovs.depth
    image:close()
    assert.equal(7, (depth:get(0, 0)))
  end)

  it("may hold the image itself", function()
    local image = layered()
    image.aovs = { albedo = image, normal = image.aovs.normal }
    assert.equal(0, pt.compare(image, image.aovs.albedo).mse)
    assert.equal(3000, (image.aovs.normal:get(0, 0)))
    assert.same({}, image.aovs.albedo.aovs)
  end)

  it("refuses what is no AOV, and keeps what it had", function()
    local image = layered()
    for part, value in pairs {
      ["unknown AOV 'albeido' (did you mean 'albedo'?)"] = { albeido = image },
      ["must hold images by name"] = { image },
      ["item 'depth' must be an image"] = { depth = 1 },
      ["must be a table of images"] = image,
      ["AOV 'depth': the images differ in size"] = { albedo = image, depth = pt.image { 1, 1 } },
    } do
      support.fails(part, function() image.aovs = value end)
    end
    assert_same_layers(layered(), image)
  end)

  it("follows a copy and a crop, but not arithmetic", function()
    local image = layered()
    local copy = image:copy()
    image.aovs.depth:set(0, 0, -1)
    assert_same_layers(layered(), copy)
    local part = image:crop { 1, 2, 2, 3 }
    assert.same(NAMES, names_of(part))
    for name, aov in pairs(part.aovs) do
      assert.equal(0, pt.compare(aov, image.aovs[name]:crop { 1, 2, 2, 3 }).mse)
    end
    assert.same({}, (image * 2).aovs)
    assert.same({}, (image + image).aovs)
  end)

  it("follows a resize, in which merged pixels pool their samples", function()
    local twelve = pt.image { 6, 4 } + 12
    local image = pt.image { 6, 4, aovs = { depth = twelve, samples = twelve, variance = twelve } }
    local cases = { [{ 2, 2 }] = { 12, 72, 2 }, [{ 12, 2 }] = { 12, 24, 6 }, [{ 9, 9 }] = { 12, 12, 12 } }
    for size, expected in pairs(cases) do
      local aovs = image:resize(size).aovs
      assert.same(size, { aovs.depth.width, aovs.depth.height })
      support.near(expected, { aovs.depth:mean(), aovs.samples:mean(), (aovs.variance:mean()) })
    end
  end)
end)

describe("an EXR", function()
  it("holds any of the AOVs exactly", function()
    local folder <close> = support.folder()
    for _, names in ipairs { NAMES, {}, { "albedo" }, { "depth" }, { "normal", "samples" } } do
      layered(names):save(folder:path "a.exr")
      assert_same_layers(layered(names), pt.read_image(folder:path "a.exr"))
    end
  end)

  it("names its channels as compositors expect, and keeps alpha beside them", function()
    local folder <close> = support.folder()
    local image = pt.render(support.ball_scene(), { width = 4, height = 40, spp = 4, transparent = true })
    image.aovs = layered().aovs
    image:save(folder:path "a.exr")
    for name in ("A albedo.B depth.Z normal.X path_length.Y samples.Y variance.G"):gmatch "%S+" do
      support.contains(folder:read "a.exr", "\0" .. name .. "\0")
    end
    local read = pt.read_image(folder:path "a.exr")
    assert_same_layers(image, read)
    assert.same({ 0, 1 }, { read:alpha(0, 0), read:alpha(2, 20) })
  end)

  it("gets them from a save in the background too", function()
    local folder <close> = support.folder()
    require("ptlua.core").save_in_background(layered(), folder:path "a.exr"):wait()
    assert_same_layers(layered(), pt.read_image(folder:path "a.exr"))
  end)
end)
