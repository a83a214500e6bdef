local catalog = require "ptlua.help.catalog"
local core = require "ptlua.core"
local pt = require "ptlua"
local show = require "ptlua.show"
local support = require "support"

local contains, fails = support.contains, support.fails

local function help(...)
  local printed, print_for_real = {}, _G.print
  _G.print = function(text) printed[#printed + 1] = text end
  local ok, problem = pcall(pt.help, ...)
  _G.print = print_for_real
  assert(ok, problem)
  return table.concat(printed, "\n")
end

core.quiet(true)
local scene = support.ball_scene()
local tiny = { width = 2, height = 2, spp = 1 }

-- One of each plain table that the API returns, by its class.
local function make_results()
  local folder <close> = support.folder()
  local image, stats = pt.render(scene, tiny)
  local results = pt.sweep { scene = scene, options = tiny, vary = { seed = { 1 } }, repeats = 2, reference = image }
  return {
    Stats = stats,
    Metrics = pt.compare(image, image),
    Hit = scene:intersect({ 0, 0, 5 }, { 0, 0, -1 }),
    Results = results,
    Row = results.rows[1],
    Animation = pt.turntable { scene = scene, options = tiny, frames = 1, output = folder:path "%d.png" },
  }
end

describe("the public API", function()
  it("has a sentence of help for every name", function()
    local bare = {}
    local function check(name, subject)
      bare[#bare + 1] = not subject.help:find "%.$" and name or nil
    end
    for name in pairs(pt) do
      check("pt." .. name, catalog.entries[name])
    end
    for _, type in ipairs(catalog.types) do
      check(type.name, type)
      for _, parts in ipairs { type.fields, type.methods } do
        for _, part in ipairs(parts) do
          check(type.name .. "." .. part.name, part)
        end
      end
    end
    assert.same({}, bare, "describe what is written in C in lua/ptlua/help/bindings.lua")
    assert.is_table(catalog.entries.turntable)
  end)

  it("has each declared type in the catalog", function()
    for _, declaration in ipairs(core.declarations()) do
      local name = "ptlua." .. declaration.name
      assert(catalog.types[name] or catalog.types[name .. "_fields"], "no function leads to " .. name)
    end
  end)

  it("returns tables with just the fields that are described", function()
    for class, value in pairs(make_results()) do
      local described, present = {}, {}
      for _, field in ipairs(catalog.types["ptlua." .. class].fields) do
        described[field.name] = not field.name:find "^%[" or nil
      end
      for name in pairs(value) do
        present[name] = not (class == "Row" and (name == "seed" or name:find "_se$")) or nil
      end
      assert.same(described, present, class)
    end
  end)

  it("is in the reference and the editor stubs as it is declared", function()
    local status, output = core.run { support.program, "tools/reference.lua", "--check" }
    assert(status == 0, output)
  end)

  it("has the same names as the stubs", function()
    local stubs = dofile "stubs/ptlua.lua"
    for name, value in pairs(pt) do
      assert.equal(type(value), type(stubs[name]), name)
      stubs[name] = nil
    end
    assert.same({}, stubs)
  end)
end)

describe("tools/reference.lua", function()
  it("names the files that are stale, and mends them", function()
    local folder <close> = support.folder { ["docs/a.md"] = "<!-- fields: sphere -->\nold\n\nText\n" }
    local tool = core.real_path "tools/reference.lua"
    local result = folder:run { tool, "--check" }
    assert.equal(1, result.status)
    contains(result.err, "out of date: docs/a.md, stubs/ptlua.lua")
    support.output(folder:run { tool })
    contains(folder:read "docs/a.md", "| `radius` | number, above 0 | `1` | Half its width. |\n\nText\n")
    support.output(folder:run { tool, "--check" })
  end)
end)

describe("pt.help", function()
  it("takes a constructor, its name or an object", function()
    local page = help(pt.sphere)
    contains(page, "pt.sphere { ... } -> sphere\n  An exact sphere")
    assert.matches("radius +Half its width%. %(number, above 0; default 1%)", page)
    contains(page, ":bounds()")
    for _, name in ipairs { "sphere", "pt.sphere", "Sphere", "sphere.radius" } do
      assert.equal(page, help(name))
    end
    assert.equal("pt.sphere { radius = 2 }\n\n" .. page, help(pt.sphere { radius = 2 }))
  end)

  it("knows the functions that are written in Lua, and methods", function()
    assert.matches("repeats +Renders of each cell", help(pt.sweep))
    contains(help(pt.load), "pt.load(path, [size]) -> scene, options, saving")
    contains(help(pt.ease.smooth), "in_out_bounce")
    contains(help "image:save", "tonemap")
    assert.equal(help "image:save", help(pt.image { 1, 1 }.save))
    assert.equal(help "image:save", help "save")
    contains(help(pt.scale(2)), ":inverse()")
    local made = make_results()
    contains(help(made.Results.best), "results:best([name], [direction]) -> Row")
    for class, value in pairs(made) do
      assert.matches("^" .. class .. "\n", help(value))
    end
  end)

  it("lists every name, and has a page for each that fits a terminal", function()
    local overview = help()
    assert.equal(overview, help(pt))
    for name, value in pairs(pt) do
      contains(overview, "\n  pt." .. name .. " ")
      assert.equal(help(name), help(value))
      for line in help(name):gmatch "[^\n]+" do
        assert(utf8.len(line) <= 80, line)
      end
    end
  end)

  it("says what it does not know", function()
    fails("pt.help: unknown name 'spere' (did you mean 'sphere'?)", function() pt.help "spere" end)
    fails("unknown name '%s': pt.help() lists them", function() pt.help "%s" end)
    for _, topic in ipairs { 3, 0 / 0, false, {}, string.rep, help, io.stdout } do
      fails("takes a function, a name or an object of ptlua", function() pt.help(topic) end)
    end
  end)
end)

describe("printing", function()
  it("shows the fields of every result", function()
    local made = make_results()
    for class, value in pairs(made) do
      assert.is_nil(tostring(value):find "0x%x+", class)
    end
    contains(made.Stats, "\n  samples = 4,\n")
    contains(made.Hit, "position = pt.vec(0, 0, 1)")
    contains(made.Metrics, "mse = 0,")
  end)

  it("keeps bytes off the terminal", function()
    local png = core.encode_image(pt.image { 1, 1 }, "png")
    assert.equal(("pt.texture { contents = (%d bytes) }"):format(#png), tostring(pt.texture { contents = png }))
  end)

  it("shows what a plain table holds, within limits", function()
    assert.equal('{ 1, "a\\n", [0] = {}, ["a b"] = true, z = pt.vec(1, 2, 3) }',
      show.value { 1, "a\n", [0] = {}, ["a b"] = true, z = pt.vec(1, 2, 3) })
    local loop = {}
    loop[1] = loop
    assert.equal("{ { { {...} } } }", show.value(loop))
    assert.matches(", 0, %.%.%. 950 more }$", show.value { ("\0"):rep(1000):byte(1, -1) })
  end)
end)
