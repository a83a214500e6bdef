local core = require "ptlua.core"
local markup = require "support.markup"
local pt = require "ptlua"
local support = require "support"
local sweeps = require "support.sweeps"
local text = require "ptlua.plot.text"

local NAN = 0 / 0

local function count(svg, class)
  return #markup.select(svg, "class", class)
end

local function assert_texts(svg, wanted)
  local texts = markup.texts(svg)
  for _, words in ipairs(wanted) do
    assert(texts[words], "the plot does not say " .. words)
  end
  return texts
end

describe("pt.plot", function()
  it("puts round ticks on the axes, and the points at their values", function()
    local svg = pt.plot { x = { 0.13, 0.5, 0.94 }, y = { 103, 500, 871 } }
    local texts = assert_texts(svg, { "0.2", "0.5", "0.9", "100", "500", "900" })
    local middle = markup.select(svg, "class", "marker")[2]
    assert.equal(texts["0.5"].x, middle.cx)
    assert.near(texts["500"].y - 0.35 * 12, tonumber(middle.cy), 0.02)
  end)

  it("spaces a log axis by ratios, and labels it with powers of ten", function()
    local svg = pt.plot { x = { 1, 4, 16 }, y = { 1e-6, 1e-4, 1e-2 }, log = "xy" }
    assert_texts(svg, { "1", "4", "16", "10^−6", "10^−2" })
    local a, b, c = table.unpack(markup.select(svg, "class", "marker"))
    assert.near(b.cx - a.cx, c.cx - b.cx, 0.02)
    assert.near(b.cy - a.cy, c.cy - b.cy, 0.02)
  end)

  it("finds error bars in the _se column, and prints lambda as λ", function()
    local rows = { { lambda = 0.2, mse = 4, mse_se = 1 }, { lambda = 0.1, mse = 3 }, { lambda = 0.3, mse = 5 } }
    local svg = pt.plot { rows = rows, x = "lambda", y = "mse" }
    assert_texts(svg, { "λ", "mse" })
    local markers, bars = markup.select(svg, "class", "marker"), markup.select(svg, "class", "error")
    assert.equal(1, #bars)
    assert.same({ markers[2].cx, markers[1].cy, markers[3].cy }, { bars[1].d:match "^M (%S+) (%S+) V (%S+)" })
    assert.equal(0, count(pt.plot { rows = rows, x = "lambda", y = "mse", error = false }, "error"))
  end)

  it("gives infinity, words and what a log axis cannot hold places of their own", function()
    local svg = pt.plot { x = { 0, 1, 8, math.huge, "off" }, y = { 1, 10, -2, 0, math.huge }, log = "xy" }
    assert_texts(svg, { "0", "∞", "off", "≤ 0" })
    local markers = markup.select(svg, "class", "marker")
    assert.equal(5, #markers)
    for i = 2, 5 do
      assert(markers[i].cx - markers[i - 1].cx > 10)
    end
    assert.equal(markers[3].cy, markers[4].cy)
  end)

  it("leaves a gap at a missing value", function()
    local svg = pt.plot { x = { 1, 2, 3, 4, 5, 6 }, y = { 1, 2, NAN, 4, 5 } }
    assert.equal(4, count(svg, "marker"))
    assert.equal(2, select(2, markup.select(svg, "class", "line")[1].d:gsub("M", "")))
  end)

  it("draws a row that has no x as a level", function()
    local rows = { { n = 1, v = 1, of = "a" }, { n = 2, v = 3, of = "a" }, { v = 3, of = "b" } }
    local svg = pt.plot { rows = rows, x = "n", y = "v", series = "of" }
    local level = markup.select(svg, "class", "level")[1].d:match "^M %S+ (%S+)"
    assert.equal(markup.select(svg, "class", "marker")[4].cy, level)
  end)

  it("draws words as bars that stand on zero", function()
    local a, b, c = table.unpack(markup.select(pt.plot { x = { "a", "b", "c" }, y = { 2, 4, -2 } }, "class", "bar"))
    assert.near(2 * a.height, tonumber(b.height), 0.02)
    assert.near(a.y + a.height, tonumber(c.y), 0.02)
  end)

  it("colours a heat map from dark to light, and greys what has no colour", function()
    local svg = pt.plot { x = { 1, math.huge }, y = { "a", "b" }, z = { { 0.5, 7 }, { NAN, 2 } } }
    local cells = markup.select(svg, "class", "cell")
    assert.same({ "#440154", "#fde725", "#dddddd" }, { cells[1].fill, cells[2].fill, cells[3].fill })
    assert_texts(svg, { "0.5", "n/a", "∞" })
  end)

  it("keeps a large legend above the data, and tells its series apart", function()
    local spec, looks = { x = { 1 }, width = 300 }, {}
    for i = 1, 30 do
      spec[i] = { y = { i }, label = "series " .. i }
    end
    local svg = pt.plot(spec)
    local texts, markers = markup.texts(svg), markup.select(svg, "class", "marker")
    for i = 1, 30 do
      local entry, marker = texts["series " .. i], markers[30 + i]
      assert(entry.x + text.width(entry.text, 12) <= 300)
      assert(entry.y + 12 < tonumber(texts["30"].y))
      local look = marker.fill .. (i - 1) % 8
      assert.is_nil(looks[look])
      looks[look] = true
    end
  end)

  it("says so when there is no data", function()
    for _, spec in ipairs { {}, { rows = {}, x = "a", y = "b" }, { y = { NAN } }, { z = {} }, { kind = "bar" } } do
      assert_texts(pt.plot(spec), { "no data" })
    end
  end)

  it("draws any mixture of values inside the figure", function()
    local values = { 0, 1, 1, -1, 1 + 1e-15, 1e-320, 1e308, -1e308, math.maxinteger, math.mininteger, 0.1, NAN }
    table.move({ math.huge, -math.huge, 1e15, 1e15 + 1, "word", false }, 1, 6, #values + 1, values)
    math.randomseed(1)
    for _ = 1, 400 do
      local kind = ({ "line", "scatter", "bar", "heatmap" })[math.random(4)]
      local spec = { rows = {}, x = "x", y = "y", z = kind == "heatmap" and "z" or nil, kind = kind }
      spec.log, spec.width = ({ "", "x", "y", "xyz" })[math.random(4)], math.random(160, 700)
      for i = 1, math.random(4) do
        spec.rows[i] = { x = values[math.random(#values)], y = values[math.random(#values)] }
        spec.rows[i].z, spec.rows[i].y_se = values[math.random(#values - 2)], values[math.random(#values)]
      end
      local svg = pt.plot(spec)
      assert.is_nil(svg:match "[ \"]%-?nan" or svg:match "[ \"]%-?inf")
      local size = markup.parse(svg)[1]
      for _, point in ipairs(markup.select(svg, "tag", "circle")) do
        assert(math.min(point.cx + 0, point.cy + 0, size.width - point.cx, size.height - point.cy) > 0)
      end
    end
  end)

  it("keeps labels as text", function()
    for _, label in ipairs(sweeps.AWKWARD) do
      local spec = { x = { label }, { y = { 1 }, label = label }, title = label, x_label = label, y_label = label }
      local found = markup.select(pt.plot(spec), "text", label)
      assert.equal(5, #found)
    end
    assert_texts(pt.plot { y = { 1 }, title = "caf\233 \1\255" }, { "café  ÿ" })
  end)

  it("writes PNG and PDF, under any name", function()
    if not core.find_program "rsvg-convert" then
      return pending "needs rsvg-convert"
    end
    local folder <close> = core.temporary_folder()
    local stem = folder.path .. "/new/-a $(b) 100%"
    for _, extension in ipairs { ".PNG", ".pdf", ".svg" } do
      pt.plot { y = { 1, 2 }, width = 200, height = 180, file = stem .. extension }
    end
    local image = pt.read_image(stem .. ".PNG")
    assert.same({ 600, 540 }, { image.width, image.height })
    assert.equal("%PDF", support.read(stem .. ".pdf"):sub(1, 4))
    assert.equal("200", markup.parse(support.read(stem .. ".svg"))[1].width)
  end)

  it("names rsvg-convert when it is missing", function()
    local result = support.run { "-e", 'pt.plot { y = { 1 }, file = "a.pdf" }', env = { PATH = "/nonexistent" } }
    assert.equal(1, result.status)
    support.contains(result.err, "needs the program rsvg-convert")
  end)

  it("refuses mistakes by name, at the caller's line", function()
    for wanted, spec in pairs {
      ["did you mean 'title'"] = { tilte = "a" },
      ["unknown column 'lamda' (did you mean 'lambda'"] = { rows = { { lambda = 1 } }, x = "lamda", y = "lambda" },
      ["needs 'rows'"] = { x = "a", y = "b" },
      ["'y' has 2 values"] = { x = { 1 }, y = { 1, 2 } },
      ["'log' must be"] = { log = "yes" },
      ["'kind' must be"] = { kind = "pie" },
      ["positive on a log axis"] = { log = "y", y_range = { 0, 1 } },
      ["'width' must be"] = { width = NAN },
      ["must end in .svg"] = { file = "plot.eps" },
    } do
      local message = sweeps.refusal(pt.plot, spec)
      assert.matches("%.lua:%d+: pt.plot: ", message)
      assert.matches(wanted, message, 1, true)
    end
  end)
end)
