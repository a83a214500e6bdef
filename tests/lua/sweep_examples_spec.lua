local core = require "ptlua.core"
local markup = require "support.markup"
local pt = require "ptlua"
local support = require "support"

local EXAMPLES = {
  roulette = { "size=8 spp=4", "relmse.svg seconds.svg efficiency.svg bias.svg" },
  depth = { "size=8 spp=4", "brightness.svg bias.svg sum.png bounces.png" },
  convergence = { "size=8 spp=1,4 sheet_spp=1,2", "error.svg sheet.png" },
  veach = { "width=16 spp=2", "error.svg sheet.png" },
}

describe("a copy of the example", function()
  for name, example in pairs(EXAMPLES) do
    it(name .. ".lua runs alone in a folder, and writes its plots, sheets and report", function()
      local folder <close> = core.temporary_folder()
      local script = folder.path .. "/copy.lua"
      assert(core.write_file(script, core.embedded("examples/" .. name .. ".lua")))
      local command = { support.program, script, "folder=" .. folder.path, "repeats=3", "reference_spp=64" }
      for word in example[1]:gmatch "%S+" do
        command[#command + 1] = word
      end
      local status, output = core.run(command)
      assert.equal(0, status, output)
      assert.matches("</html>", support.read(folder.path .. "/report.html"))
      for file in example[2]:gmatch "%S+" do
        local path = folder.path .. "/" .. file
        if file:match "svg$" then
          assert(#markup.select(support.read(path), "class", "error") > 1, file)
        else
          assert(pt.read_image(path):mean() > 0.01, file)
        end
      end
    end)
  end
end)
