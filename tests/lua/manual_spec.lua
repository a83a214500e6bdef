-- The code in the README and in every page under docs/. A page's blocks run in order in one folder, with tiny renders.
--
-- A block fenced as lua is run. Unless it requires ptlua itself, it is given `pt`, a `scene` and the `ball` in that.
-- If its first line is "-- NAME.lua", later blocks find it under that name.
--
-- A block fenced as sh is checked for syntax, and for targets that make lacks. Its commands that begin with ptlua are
-- run, unless they need a screen or a viewer. The others (make, sudo, gdb, Slurm, MPI) would build, install or wait,
-- and are not.
--
-- A block fenced as json is parsed, and one fenced as text is no code.
--
-- An indented block counts as sh if it calls ptlua; else as lua if it uses `pt`; else as text, a formula or a diagram,
-- if it holds " = ", " · " or " → "; and else as sh.

local core = require "ptlua.core"
local json = require "dkjson"
local manual = require "support.manual"
local support = require "support"

local GIVEN = [[
pt = require "ptlua"
ball = pt.sphere {}
scene = pt.scene { camera = pt.camera { eye = { 0, 1, 6 } }, environment = pt.environment {}, ball }
]]

local has_denoiser = (os.getenv "PTLUA_OIDN" or "") ~= ""
local makefiles = "\n" .. select(2, core.run { "sh", "-c", "cat Makefile *.mk */*.mk */*/*.mk" })

local function language_of(block)
  local code = block.code
  return block.language
    or code:find "ptlua " and "sh"
    or code:find "%f[%w]pt%.%a" and "lua"
    or (code:find " = " or code:find " · " or code:find " → ") and "text"
    or "sh"
end

local function check_targets(command)
  local words = command:gsub("^sudo ", ""):gsub('%b""', ""):match "^make ([^#&|;]*)" or ""
  for word in words:gmatch "%S+" do
    local rule = "\n[%w -]*%f[%w]" .. word:gsub("%p", "%%%0") .. "%f[ :][%w -]*:"
    assert(not word:find "^%l[%l-]*$" or makefiles:find(rule), "make has no target " .. word)
  end
end

local function can_run(command)
  local calls_ptlua = command:gsub("^%u[%u_]*=%S* +", ""):gsub("^%./", ""):find "^ptlua "
  return calls_ptlua and not command:find " %-%-view" and not command:find " %-%-display%-server"
end

local try = { text = function() end }

function try.lua(code, desk)
  local name = code:match "^%-%- ([%w_]+%.lua)" or "block.lua"
  desk:write(name, code:find 'require "ptlua"' and code or GIVEN:gsub("\n", " ") .. code)
  manual.run(desk, "ptlua " .. name)
end

function try.sh(code, desk)
  assert.same({ 0, "" }, { core.run { "bash", "-n", "-c", code } })
  for command in code:gsub("\\\n", ""):gmatch "%S[^\n]*" do
    check_targets(command)
    if can_run(command) then
      manual.run(desk, command)
    end
  end
end
try.bash = try.sh

function try.json(code)
  assert.is_nil(select(3, json.decode(code)))
end

local function try_block(block, desk)
  assert(try[language_of(block)], "no rule covers this block's language")(block.code, desk)
end

for _, page in ipairs(manual.pages()) do
  describe(page, function()
    local desk

    lazy_setup(function()
      desk = manual.desk(manual.readers_files())
    end)

    lazy_teardown(function()
      local _ <close> = desk
    end)

    for _, block in ipairs((manual.parse(support.read(page)))) do
      if language_of(block) ~= "text" then
        it("has working code at line " .. block.line, function()
          local works, problem = pcall(try_block, block, desk)
          if not works and tostring(problem):find "Open Image Denoise 2 is needed" and not has_denoiser then
            return pending "needs make denoiser"
          end
          assert(works, problem)
        end)
      end
    end

    it("links only to files and headings that exist", function()
      for _, link in ipairs(manual.links(page)) do
        assert(core.file_info(link.path), "there is no " .. link.path)
        assert(not link.anchor or manual.anchors(link.path)[link.anchor], ("no %s#%s"):format(link.path, link.anchor))
      end
    end)
  end)
end

describe("the README", function()
  it("links to every page", function()
    local linked = { ["README.md"] = true }
    for _, link in ipairs(manual.links "README.md") do
      linked[link.path] = true
    end
    for _, page in ipairs(manual.pages()) do
      assert(linked[page], "its table lacks " .. page)
    end
  end)
end)

describe("this check", function()
  for cause, text in pairs {
    ["unknown field 'raduis'"] = "```lua\npt.sphere { raduis = 1 }\n```",
    ["unknown field 'centre'"] = "    local other = pt.sphere { centre = 1 }",
    ["'spp' must be at least 1"] = "```lua\npt.render(scene, { spp = 0 })\n```",
    ["unknown parameter 'sp'"] = "Run\n\n    make\n\n    PTLUA_ISA=base ./ptlua room.lua \\\n      sp=1",
    ["unexpected EOF"] = "```sh\nsbatch 'job\n```",
    ["no target tset"] = "    make demo tset",
    ["no rule covers"] = "```\nptlua\n```",
  } do
    it("fails a block with " .. cause, function()
      local desk <close> = manual.desk()
      support.contains(select(2, pcall(try_block, manual.parse(text)[1], desk)), cause)
    end)
  end
end)
