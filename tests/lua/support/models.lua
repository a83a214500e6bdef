-- What the specs of textures, models and course files share.

local core = require "ptlua.core"
local pt = require "ptlua"

local models = {}

-- The path of a file in the test data, or nil.
function models.data(name)
  local folder = os.getenv "PTLUA_DATA"
  return folder and core.real_path(folder .. "/" .. name)
end

-- An image of rows of colours.
function models.image(rows)
  local image = pt.image { #rows[1], #rows }
  for y, row in ipairs(rows) do
    for x, color in ipairs(row) do
      image:set(x - 1, y - 1, color)
    end
  end
  return image
end

-- The same as a PNG file whose codes are the values times 255.
function models.png(rows)
  return core.encode_image(models.image(rows), "png", { encoding = "linear" })
end

-- The unit square of the XY plane, seen from +Z under a white sky: a matte surface shows its colour. Returns a
-- function that gives the colour of a pixel.
function models.view(node, side, spp)
  local camera = pt.camera { eye = { 0.5, 0.5, 5 }, target = { 0.5, 0.5, 0 }, ortho_height = 1 }
  local scene = pt.scene { camera = camera, environment = pt.environment {}, node }
  local image = pt.render(scene, { width = side or 1, height = side or 1, spp = spp or 4, filter = "center" })
  return function(x, y)
    return { image:get(x or 0, y or 0) }
  end
end

models.square = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n"
models.face = "f 1/1 2/2 3/3 4/4\n"

-- A text as other systems and editors save it.
function models.spellings(text)
  return {
    marked = "\239\187\191" .. text,
    wide = "\255\254" .. text:gsub(".", "%0\0"),
    windows = text:gsub("\n", "\r\n"),
    mac = text:gsub("\n", "\r"),
    loose = text:gsub(" ", "\t "):gsub("\n", " \t\n\n"):gsub("%s+$", ""),
    latin = "# caf\233\n" .. text,
  }
end

return models
