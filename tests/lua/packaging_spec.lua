-- The man page and the completion. `make test-install` tries the rest.

local core = require "ptlua.core"
local flags = require "ptlua.cli.flags"
local support = require "support"

local completion = core.real_path "packaging/completion.sh"

-- What Bash offers for the last of the words, in a folder that holds ball.lua.
local function complete(...)
  local script = [[
    source "$1" && COMP_WORDS=("$3" "${@:4}") COMP_CWORD=$(($# - 3))
    cd "$2" && _ptlua "$3" "${COMP_WORDS[COMP_CWORD]}" "${COMP_WORDS[COMP_CWORD - 1]}"
    echo "${COMPREPLY[*]}"]]
  local folder <close> = support.folder { ["ball.lua"] = "io.open('was-run', 'w')" }
  local _, output = core.run { "bash", "-c", script, "bash", completion, folder:path(), support.program, ... }
  assert.same({ "ball.lua" }, folder:list())
  return (output:gsub("\n$", ""))
end

describe("every option", function()
  it("is in the man page, and is completed", function()
    local page, offered = support.read "packaging/ptlua.1":gsub("\\%-", "-"), " " .. complete "-" .. " "
    local aliases = { ["-h"] = true, ["-v"] = true }
    assert.is_table(flags.options["--threads"])
    for name in pairs(flags.options) do
      if not aliases[name] then
        assert.matches("\n%.B " .. name:gsub("%-", "%%-") .. "%s", page)
        support.contains(offered, " " .. name .. " ")
      end
    end
  end)
end)

describe("the completion", function()
  it("offers examples, settings and their values", function()
    assert.equal("--threads", complete "--thr")
    assert.equal("cornell.lua", complete "corn")
    assert.equal("turntable.lua", complete("--example", "tu"))
    assert.equal("max_depth=", complete("ball.lua", "max_"))
    assert.equal("sobol independent", complete("ball.lua", "sampler", "="))
    assert.equal("aces", complete("cornell.lua", "spp", "=", "4", "tonemap", "=", "a"))
    assert.equal("true", complete("ball.lua", "transparent", "=", "t"))
  end)

  it("leaves file names to Bash", function()
    assert.equal("", complete "")
    assert.equal("", complete "b")
    assert.equal("", complete("--compare", "ball.lua", ""))
    assert.equal("", complete("ball.lua", "output", "=", "b"))
  end)
end)
