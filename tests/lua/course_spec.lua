local core = require "ptlua.core"
local models = require "support.models"
local pt = require "ptlua"
local support = require "support"

local contains, near = support.contains, support.near

local HEAD = "size 1 1\ncamera 0 0 4 0 0 0 0 1 0 30\n"
local WALL = "vertex -1 -1 0\nvertex +2 -1 0\nvertex -1 2. 0\ntri 0 1 2\n"
local EVERYTHING = HEAD .. [[
output a.png
maxdepth 3
maxverts 3
attenuation 1 .1 .05
point 0 0 2 1 1 1
directional 0 1 1 .5 .5 .5
ambient .1 .1 .1
diffuse .5 0 0
specular .2 .2 .2
shininess 20
emission 0 0 .1
pushTransform
translate 0 0 -1
rotate 0 1 0 10
scale 2 2 2
]] .. WALL .. [[
popTransform
vertexnormal 0 0 0 0 0 1
vertexnormal 1 0 0 0 1 1
vertexnormal 0 1 0 1 0 1
trinormal 0 1 2
sphere 0 0 0 .25
]]

local function load(text, name)
  local folder <close> = support.folder { [name or "a.test"] = text }
  return pt.load(folder:path(name or "a.test"))
end

local function refuses(message, ...)
  local loaded, problem = pcall(load, ...)
  assert.is_false(loaded)
  contains(problem, message)
end

local function shade(text)
  return { pt.render(load(HEAD .. text)):get(0, 0) }
end

describe("a course file", function()
  it("shades by the course's formula", function()
    near({ 0.2, 0.2, 0.2 }, shade("point 0 0 2 1 1 1\n" .. WALL))
    local lit = "attenuation 1 .5 .5\npoint 0 0 2 1 1 1\nambient 0 0 .1\nemission 0 .3 0\ndiffuse .8 0 0\n"
    near({ 0.8 / 4, 0.3, 0.1 }, shade(lit .. WALL))
    local highlight = 0.5 * math.cos(math.rad(22.5)) ^ 10
    near({ highlight, 0, 0 }, shade("directional 0 1 1 1 1 1\nambient 0 0 0\nspecular .5 0 0\nshininess 10\n" .. WALL))
  end)

  it("applies the last transform first, to lights too, and keeps materials past a pop", function()
    local scene = load(HEAD .. "pushTransform\ntranslate 1 0 0\nscale 2 2 2\nambient 1 0 0\npoint 1 1 1 1 1 1\n"
      .. "popTransform\npopTransform\nsphere 0 0 0 1\n")
    near({ 3, 2, 2 }, scene[1].position)
    near({ 1, 0, 0 }, scene[2].material.ambient)
    near({ 1, 1, 1 }, select(2, scene:bounds()))
  end)

  it("flattens triangles under a scale of 0", function()
    near({ 2, 2, 0 }, select(2, load(HEAD .. "scale 1 1 0\ntranslate 0 0 5\nsphere 0 0 0 9\n" .. WALL):bounds()))
  end)

  it("is the same however its text is saved", function()
    local clean = core.fingerprint(load(EVERYTHING))
    local spellings = models.spellings(EVERYTHING)
    spellings.comments, spellings.commas = EVERYTHING:gsub("\n", " # so\n"), EVERYTHING:gsub("%.(%d)", ",%1")
    for name, text in pairs(spellings) do
      assert.equal(clean, core.fingerprint(load(text, "A.TEST")), name)
    end
  end)

  it("is refused with the line and the cause", function()
    for text, message in pairs {
      ["sphere 0 0 0"] = "line 3: sphere: takes 4 numbers, got 3",
      ["vertex 0 0 0\nvertex 0 0 x"] = "line 4: vertex: expected a number, got 'x'",
      ["vertex 0 0 1e99"] = "line 3: vertex: expected a number",
      [WALL .. "tri 0 1 3"] = "line 7: tri: there is no vertex 3",
      [WALL .. "tri 0 1 1.5"] = "line 7: tri: there is no vertex 1.5",
      ["\nspere 0 0 0 1"] = "line 4: unknown command 'spere' (did you mean 'sphere'?)",
      ["diffuse 0 -1 0"] = "line 3: diffuse: cannot be negative, got -1",
      ["size 100000 1"] = "line 3: size: 'width' must be from 1 to 65536",
      ["camera 0 0 0 0 0 0 0 1 0 30"] = "line 3: camera: ",
      ["output"] = "line 3: output: needs a file's name",
    } do
      refuses("a.test': " .. message, HEAD .. text)
    end
    refuses("it has no 'camera' line", "size 1 1")
  end)

  it("either loads or names its fault, after any of many mutations", function()
    local pieces = { "", "\n", " ", "-", "0", "9", "1e38", "nan", "#", "\0", "\255", "%", "\nscale 0 0 0\n" }
    local numbers = { "0", "-1", "2", "0.5", "1e-30", "1e9", "1e38" }
    local folder <close>, loaded = support.folder(), 0
    math.randomseed(167)
    for _ = 1, 600 do
      local text = EVERYTHING:gsub("output a.png\n", "")
      for _ = 1, math.random(3) do
        local at = math.random(#text)
        if math.random(2) == 1 then
          text = text:sub(1, at - 1) .. pieces[math.random(#pieces)] .. text:sub(at + math.random(0, 2))
        else
          text = text:sub(1, at - 1) .. text:sub(at):gsub(" [-+.%d]+", " " .. numbers[math.random(#numbers)], 1)
        end
      end
      assert(io.open(folder:path "a.test", "wb")):write(text):close()
      local ok, result = pcall(pt.load, folder:path "a.test")
      if ok then
        loaded = loaded + 1
        local drawn, problem, stats = pcall(pt.render, result, { integrator = "whitted", width = 2, height = 2 })
        assert(drawn and stats.invalid_samples == 0 or not drawn and problem:find "beyond the limit", problem)
      else
        assert(result:find "a.test': line %d+: " or result:find "it has no '", result)
        assert(not result:find "%[ptlua%]", result)
      end
    end
    assert.is_true(loaded > 50 and loaded < 550, loaded .. " loaded")
  end)
end)

describe("a course file's picture", function()
  local function scene(output)
    return HEAD .. "point 0 0 2 1 1 1\nambient .4 .4 .4\n" .. WALL .. "output " .. output .. "\n"
  end

  it("goes to its output, or to output=, with no gamma", function()
    local folder <close> = support.folder { ["in/a.test"] = scene "out/my picture.png" }
    support.output(folder:run { "in/a.test" })
    support.output(folder:run { "in/a.test", "output=b.png" })
    for _, name in ipairs { "out/my picture.png", "b.png" } do
      assert.near(0.4, pt.read_image(folder:path(name), { encoding = "linear" }):mean(), 1e-6)
    end
  end)

  it("stays in the working directory", function()
    local outside <close> = support.folder()
    local upward = "../" .. outside:path():match "([^/]+)/$" .. "/b.png"
    for _, output in ipairs { outside:path "b.png", upward, upward:gsub("/", "\\"), "link/b.png", "loose.png" } do
      local folder <close> = support.folder { ["a.test"] = scene(output) }
      assert.equal(0, (core.run { "ln", "-s", outside:path(), folder:path "link" }))
      assert.equal(0, (core.run { "ln", "-s", outside:path "c.png", folder:path "loose.png" }))
      local result = folder:run { "a.test" }
      contains(result.err, "outside the working directory")
      assert.truthy(core.file_info(folder:path "a.png"))
      assert.same({}, outside:list())
    end
  end)
end)

describe("the course's own scene #slow", function()
  -- Each pixel's three bytes, from the bottom row up.
  local function codes(path)
    local file = core.encode_image(pt.read_image(path, { encoding = "linear" }), "bmp", { encoding = "linear" })
    return file:sub(-640 * 480 * 3)
  end

  for _, name in ipairs { "4-ambient", "4-diffuse", "4-emission", "4-specular", "5", "6", "7" } do
    it(name .. " matches the course's picture", function()
      local path = models.data("cse167/scene" .. name .. ".test")
      if not path then
        return pending "needs PTLUA_DATA"
      end
      local folder <close>, picture = support.folder(), "scene" .. name .. ".png"
      support.output(folder:run { path })
      local ours, theirs = codes(folder:path(picture)), codes(models.data("cse167/reference/" .. picture))
      local count, close, far = 0, 0, 0
      for y = 0, 479 do
        local is_watermarked = y % 100 >= 43 and y % 100 <= 57
        for x = 0, is_watermarked and -1 or 639 do
          local at = 3 * ((479 - y) * 640 + x) + 1
          local a, b, c = ours:byte(at, at + 2)
          local d, e, f = theirs:byte(at, at + 2)
          local difference = math.max(a - d, d - a, b - e, e - b, c - f, f - c)
          count, close, far = count + 1, close + (difference <= 1 and 1 or 0), far + (difference > 8 and 1 or 0)
        end
      end
      assert.is_true(far <= 1000 and close >= 0.97 * count, ("%d far off, %d of %d close"):format(far, close, count))
    end)
  end
end)
