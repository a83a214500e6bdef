local core = require "ptlua.core"
local pt = require "ptlua"
local support = require "support"

local fails, near = support.fails, support.near

-- Pixel (x, y) is (x, y, 1) / 4.
local function ramp()
  local image = pt.image { width = 4, height = 2 }
  for y = 0, 1 do
    for x = 0, 3 do
      image:set(x, y, { x / 4, y / 4, 0.25 })
    end
  end
  return image
end

describe("an image", function()
  it("has pixels from (0, 0)", function()
    local image = ramp()
    assert.same({ 0.75, 0.25, 0.25 }, { image:get(3, 1) })
    assert.same({ 0.375, 0.125, 0.25 }, { image:mean() })
    image:set(0, 0, image:get(3, 1))
    assert.same({ 0.75, 0.25, 0.25 }, { image:get(0, 0) })
    fails("image:get: x must be from 0 to 3, got 4", function() image:get(4, 0) end)
    fails("y must be a whole number, got 0.5", function() image:set(0, 0.5, 1) end)
    fails("cannot be assigned", function() image.width = 8 end)
    fails("from 1 to 65536", function() pt.image { 65537, 1 } end)
  end)

  it("does arithmetic with images and colours", function()
    local image = ramp()
    local function corner(result)
      return { result:get(3, 1) }
    end
    assert.same({ 1.5, 0.5, 0.5 }, corner(image + image))
    assert.same({ 0.25, 0.75, 0.75 }, corner(1 - image))
    assert.same({ 0.75, 0.5, 0 }, corner(image * { 1, 2, 0 }))
    assert.same({ 0.75, 0.5, 0 }, corner(pt.vec(1, 2, 0) * image))
    assert.same({ 1.75, 2.25, 0.25 }, corner(pt.vec(1, 2, 0) + image))
    assert.same({ 0.375, 0.125, 0.125 }, corner(image / 2))
    fails("size", function() return image + pt.image { 1, 1 } end)
    fails("must be a colour", function() return image * true end)
  end)

  it("is copied, cropped and resized", function()
    local image = ramp()
    image:copy():set(1, 1, 0)
    for _, part in ipairs { image:crop { 1, 1, 3, 1 }, image:crop(1, 1, 3, 1), image:crop { x = 1, y = 1 } } do
      assert.same({ 3, 1, 0.25, 0.25, 0.25 }, { part.width, part.height, part:get(0, 0) })
    end
    for _, half in ipairs { image:resize(2, 1), image:resize { width = 2 }, image:resize { height = 1 } } do
      assert.same({ 2, 1, 0.125, 0.125, 0.25 }, { half.width, half.height, half:get(0, 0) })
    end
    fails("image:crop", function() image:crop { 3, 0, 2, 1 } end)
    fails("needs 'width' or 'height'", function() image:resize {} end)
  end)

  it("goes to a string of floats and back", function()
    local floats = core.pack_image(ramp())
    assert.same({ 0.25, 0, 0.25, 25 }, { string.unpack("fff", floats, 13) })
    assert.equal(core.fingerprint(ramp()), core.fingerprint(core.unpack_image(floats, 4, 2)))
    fails("96 bytes are not 4 x 3 pixels", function() core.unpack_image(floats, 4, 3) end)
  end)
end)

describe("image files", function()
  it("are written by extension, into folders that are made", function()
    local folder <close> = support.folder()
    for name, tolerance in pairs { ["a/b/%d -x.PNG"] = 0.005, ["x.pfm"] = 0, ["x.hdr"] = 0.005, ["x.tga"] = 0.005 } do
      ramp():save(folder:path(name))
      near({ 0.75, 0.25, 0.25 }, { pt.read_image(folder:path(name)):get(3, 1) }, tolerance)
    end
    assert.equal(folder:read "a/b/%d -x.PNG", core.encode_image(ramp(), "png"))
  end)

  it("follow the options of tone and encoding", function()
    local folder <close> = support.folder()
    ramp():save(folder:path "x.png", { exposure = 2, tonemap = "reinhard", encoding = "linear" })
    assert.near(0.5, select(3, pt.read_image(folder:path "x.png", { encoding = "linear" }):get(0, 0)), 0.1)
    fails("pt.read_image: cannot read 'absent.png'", function() pt.read_image "absent.png" end)
  end)

  for name, call in pairs {
    ["an unknown extension"] = "image:save 'x.xyz'",
    ["a folder that cannot be made"] = "image:save 'file/x.png'",
    ["a slip in the options"] = "image:save('x.png', { tonemap = 'acs' })",
    ["no name"] = "image:save()",
    ["a failure in the background"] = "require('ptlua.core').save_in_background(image, 'file/x.png'):wait()",
  } do
    it("are rescued after " .. name, function()
      local folder <close> = support.folder { file = "" }
      local result = folder:run { "-e", "local image = pt.image { 2, 2 } + 7\n" .. call }
      assert.equal(1, result.status)
      local path = result.err:match "^ptlua: %(command line%):2: image:save: .*rescued to '(.-)'\n$"
      assert.equal(7, (pt.read_image(folder:path(assert(path, result.err))):mean()))
    end)
  end

  it("are saved in the background as they were at the call #threads", function()
    local folder <close> = support.folder()
    local image = ramp()
    local saving = core.save_in_background(image, folder:path "x.png", { exposure = 1 })
    image:close()
    saving:wait()
    saving:wait()
    assert.equal(core.encode_image(ramp(), "png", { exposure = 1 }), folder:read "x.png")
  end)

  it("are checked ahead", function()
    local folder <close> = support.folder { file = "" }
    assert.is_true(core.check_image_output(folder:path "new/x.png"))
    assert.matches("xyz", select(2, core.check_image_output(folder:path "x.xyz")))
    assert.matches("file/x.png", select(2, core.check_image_output(folder:path "file/x.png")))
    assert.same({ "file" }, folder:list())
  end)
end)

describe("comparisons", function()
  it("give the metrics", function()
    local metrics = pt.compare(pt.image { 2, 2 } + 0.6, pt.image { 2, 2 } + 0.5)
    near({ 0.01, 0.1, 0.01 / 0.26, 20 }, { metrics.mse, metrics.rmse, metrics.relmse, metrics.psnr })
    assert.is_true(metrics.flip > 0 and metrics.flip < 1)
    fails("argument 2 must be an image, got 'x.png'", function() pt.compare(ramp(), "x.png") end)
  end)

  it("map the errors, and say on what scale", function()
    local changed = ramp()
    changed:set(3, 1, 5)
    local map, scale = pt.heatmap(changed, ramp(), { measure = "absolute", scale = 0.1 })
    assert.equal(0.1, scale)
    assert.is_true(map:get(3, 1) > 0.9 and map:get(0, 0) < 0.01)
    assert.is_true(select(2, pt.heatmap(changed, ramp())) > 0)
  end)

  it("lay out a contact sheet", function()
    local images = { ramp(), ramp(), ramp() }
    local row = pt.contact_sheet { images = images, labels = { "a", 0.5, "λ" }, columns = 3 }
    local column = pt.contact_sheet { images, { "a", "0.5", "λ" }, 1 }
    assert.is_true(row.width > column.width and row.height < column.height)
    assert.equal(core.fingerprint(row), core.fingerprint(pt.contact_sheet { images, { "a", "0.5", "λ" }, 3 }))
    fails("images[1] must be an image", function() pt.contact_sheet { images = { 1 } } end)
    fails("2 labels for 1 images", function() pt.contact_sheet { { ramp() }, { "a", "b" } } end)
  end)
end)
