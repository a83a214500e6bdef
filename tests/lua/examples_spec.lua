-- Every script in examples/, and the gallery that is made from them, with tiny renders.

local core = require "ptlua.core"
local manual = require "support.manual"
local pt = require "ptlua"
local support = require "support"

describe("the example", function()
  it("is listed with a whole sentence", function()
    for line in support.output(support.run { "--example" }):gmatch "[^\n]+" do
      assert.matches("^%S+ +%u.*[.?]$", line)
    end
  end)

  for _, path in ipairs(manual.files("examples", "%.lua$")) do
    local name = path:match "([^/]*)%.lua$"
    it(name .. " runs as a copy, alone in a folder, and makes a picture or a report", function()
      local desk <close> = manual.desk { [name .. ".lua"] = support.read(path) }
      manual.run(desk, "ptlua " .. name .. ".lua")
      local pictures = manual.run(desk, "find . -name '*.png'")
      assert(pictures ~= "" or desk:read(name .. "/report.html"):find "</html>")
      for picture in pictures:gmatch "[^\n]+" do
        assert(pt.read_image(desk:path(picture)):mean() > 0.01, picture .. " is black")
      end
    end)
  end
end)

describe("the gallery", function()
  local pictures = manual.files("docs/images", "^[^.]")

  local function render(desk, ...)
    return core.run { "tools/gallery.sh", desk:path "ptlua", desk:path "images", ... }
  end

  it("takes under 5 MB", function()
    local bytes = 0
    for _, path in ipairs(pictures) do
      bytes = bytes + core.file_info(path).size
    end
    assert(bytes > 0 and bytes < 5e6, bytes .. " bytes")
  end)

  it("has no picture that no page shows", function()
    local shown = {}
    for _, page in ipairs(manual.pages()) do
      for _, link in ipairs(manual.links(page)) do
        shown[core.real_path(link.path) or link.path] = true
      end
    end
    for _, path in ipairs(pictures) do
      assert(shown[core.real_path(path)], path .. " is unused")
    end
  end)

  it("is all made by tools/gallery.sh #slow", function()
    local desk <close> = manual.desk()
    assert.equal(0, render(desk))
    assert.equal(table.concat(pictures, " "), "docs/images/" .. table.concat(desk:list "images", " docs/images/"))
  end)

  it("can be made in part, by name", function()
    local desk <close> = manual.desk()
    assert.equal(0, render(desk, "cornell"))
    local status, message = render(desk, "glass", "corn")
    assert.equal(2, status)
    support.contains(message, "No picture comes from 'corn'")
    assert.same({ "cornell.png" }, desk:list "images")
  end)
end)
