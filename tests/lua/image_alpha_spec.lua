local pt = require "ptlua"

describe("an image with alpha", function()
  it("keeps its colours and its alpha through a PNG", function()
    local base = os.tmpname()
    local file = assert(io.open(base, "wb"))
    -- A TGA of three red pixels: opaque, faint and clear.
    file:write("\0\0\2\0\0\0\0\0\0\0\0\0\3\0\1\0\32\8", "\0\0\255\255", "\0\0\255\51", "\0\0\255\0")
    file:close()
    pt.read_image(base):save(base .. ".png")
    local image = pt.read_image(base .. ".png")
    os.remove(base)
    os.remove(base .. ".png")
    for x, alpha in pairs { [0] = 1, 0.2, 0 } do
      assert.same({ 1, 0, 0 }, { image:get(x, 0) })
      assert.near(alpha, image:alpha(x, 0), 1e-7)
    end
    assert.near(0.4, (image:mean()), 1e-7)
    assert.equal(1, pt.image { 1, 1 }:alpha(0, 0))
  end)
end)
