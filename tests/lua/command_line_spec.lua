local core = require "ptlua.core"
local pt = require "ptlua"
local support = require "support"

local contains, output, run = support.contains, support.output, support.run

local sky = [[
  local pt = require "ptlua"
  local scene = pt.scene { camera = pt.camera { eye = { 0, 0, 1 } }, environment = pt.environment { color = 0.25 } }
]]
local returns_scene = sky .. "return scene, { width = 3, height = 2, spp = 1 }"

local function refused(status, part, result)
  contains(result.err, part)
  assert.equal(status, result.status)
end

local function run_script(text, ...)
  return run { files = { ["s.lua"] = text }, "s.lua", ... }
end

describe("the command line", function()
  it("prints help and the version", function()
    contains(output(run { "--help" }), "usage: ptlua")
    local folder <close> = support.folder()
    local version = output(run { "--version", env = { PTLUA_ISA = "base" } })
    assert.equal(("ptlua %s (Lua 5.4, base kernel)"):format(pt.version), version:match "[^\n]*")
    contains(version, "\n  found    OpenEXR, for EXR images\n")
    contains(output(run { "--version", env = { PATH = folder:path() } }), "\n  missing  ffmpeg, for")
  end)

  it("exits with 2 for wrong usage", function()
    refused(2, "usage: ptlua", run {})
    refused(2, "unknown option '--treads' (did you mean '--threads'?)", run { "--treads", "2" })
    refused(2, "--threads needs a whole number", run { "--threads", "two", "-e", "" })
    refused(2, "-e needs a value", run { "-e" })
    refused(2, "--compare needs 2 values", run { "--compare", "a.png" })
    refused(2, "unknown example 'absent.lua'", run { "--example", "absent" })
  end)

  it("exits with 1 for an error in the script or its files", function()
    refused(1, "cannot read 'absent.lua'", run { "absent.lua" })
    refused(1, "ptlua: s.lua:2: unexpected symbol", run_script "\n= 1")
    refused(1, "the script raised a table", run_script "error {}")
    refused(1, "stack overflow", run_script "local function f() return 1 + f() end f()")
    local result = run_script "local function f()\nrequire('ptlua').sphere { raduis = 1 }\nend\nf()"
    assert.equal("ptlua: s.lua:2: pt.sphere: unknown field 'raduis' (did you mean 'radius'?)\n  called from s.lua:4\n",
      result.err)
  end)

  it("runs code as lua does", function()
    assert.equal("1\n2\ttrue\n", output(run { "-e", "x = 1 print(x)", "-ex = 2 print(x, pt == require 'ptlua')" }))
    assert.equal("-\ta\tb\tnil\n", output(run { "-", "a", "b", input = "print(arg[0], arg[1], select(2, ...), pt)" }))
    assert.equal("--quiet\ts.lua\t-x\t--help\n", output(run {
      "--quiet", "s.lua", "-x", "--", "--help", files = { ["s.lua"] = "print(arg[-1], arg[0], ...)" },
    }))
  end)

  it("has a prompt that outlasts errors", function()
    local result = run { "-i", input = "x = 1 +\n2\nerror 'oops'\n)\nx, pt.vec(1, 2, 3)\n" }
    contains(output(result), "> >> > > > 3\tpt.vec(1, 2, 3)\n")
    contains(result.err, "stdin:1: oops\nstdin:1: unexpected symbol")
  end)

  it("sets the threads, before or after the script", function()
    local text = sky .. "print(select(2, pt.render(scene, { width = 64, height = 64, spp = 1 })).threads)"
    assert.equal("3\n", output(run_script(text, "--threads=3")))
    assert.equal("1\n", output(run { "--threads", "1", "-e", text }))
  end)

  it("compares images", function()
    local files = { ["a.pfm"] = core.encode_image(pt.image { 2, 2 } + 0.5, "pfm") }
    files["-b.png"] = core.encode_image(pt.image { 2, 2 }, "png")
    assert.matches("^mse +0.25\nrmse +0.5\nrelmse +25\npsnr +6.0206\nflip +0%.%d+\n$",
      output(run { "--compare", "a.pfm", "-b.png", files = files }))
    refused(1, "'c.png'", run { "--compare", "a.pfm", "c.png", files = files })
  end)

  it("lists, prints and runs the bundled examples", function()
    local listing = output(run { "--example" })
    contains(listing, "cornell.lua")
    for name in listing:gmatch "(%S+)[^\n]*\n" do
      assert.equal(support.read("examples/" .. name), output(run { "--example", name }))
    end
    local result = run { "cornell.lua", "--help" }
    contains(output(result), "spp=")
    contains(result.out, "also sets render options")
    contains(result.err, "bundled example")
    assert.equal("mine\n", output(run { "cornell.lua", files = { ["cornell.lua"] = "print 'mine'" } }))
  end)
end)

describe("a script that returns a scene", function()
  it("is rendered to its own name, in the working directory", function()
    local folder <close> = support.folder { ["scenes/my.sky.lua"] = returns_scene }
    contains(folder:run { "scenes/my.sky.lua" }.err, "wrote my.sky.png (3 x 2, 1 spp")
    assert.near(0.25, pt.read_image(folder:path "my.sky.png"):mean(), 0.005)
  end)

  it("takes options and the output from the words", function()
    local folder <close> = support.folder { ["s.lua"] = "local _ = require('ptlua').params { n = 1 }" .. returns_scene }
    local result = folder:run { "s.lua", "n=2", "width=5", "max_depth=inf", "exposure=1", "output=a/1.png", "--quiet" }
    assert.same({ 0, "" }, { result.status, result.err })
    local image = pt.read_image(folder:path "a/1.png")
    assert.equal(5, image.width)
    assert.near(0.5, image:mean(), 0.005)
  end)

  it("refuses bad words, and a bad output, before sampling", function()
    local endless = sky .. "return scene, { time = 1e6 }"
    refused(2, "unknown parameter 'sp' (did you mean 'spp'?)", run_script(endless, "sp=1"))
    refused(2, "'spp' must be a number, got 'many'", run_script(endless, "spp=many"))
    refused(2, "option 'spp' must be at least 1, got 0", run_script(endless, "spp=0"))
    refused(2, "as in spp=value", run_script(endless, "--spp", "4"))
    refused(1, "x.xyz", run_script(endless, "output=x.xyz"))
    refused(1, "s.lua/x.png", run_script(endless, "output=s.lua/x.png"))
    refused(1, "s.lua: pt.render: unknown field 'ssp'", run_script(sky .. "return scene, { ssp = 1 }"))
  end)

  it("loses its own spp to a noise target, but not one that the words give its parameter", function()
    local script = sky .. "return scene, { width = 3, height = 2, spp = pt.params({ spp = 2 }).spp }"
    contains(run_script(script, "noise=0.5").err, ", 16 spp")
    contains(run_script(script, "noise=0.5", "spp=3").err, ", 3 spp")
  end)

  it("warns of AOVs that its file cannot hold", function()
    contains(run_script(returns_scene, "aovs=depth,normal").err, "a .png file has no room for 'aovs'")
    assert.equal("", run_script(returns_scene, "aovs=", "--quiet").err)
  end)

  it("lists the options as its help", function()
    contains(output(run_script(returns_scene, "--help")), "Any of these, with commas between: albedo, normal")
    assert.matches("width=3 .*sampler=sobol .*transparent=false ", output(run_script(returns_scene, "--help")))
  end)
end)

describe("pt.params", function()
  local declare = [[
    local args = require("ptlua").params {
      spp = 4, gain = 0.5, on = false, label = "x", list = { 1, 2 }, at = require("ptlua").vec(0, 0, 0),
      output = "a.png",
    }
  ]]
  local show = declare .. "print(args.spp, args.gain, args.on, args.label, table.concat(args.list, ' '), args.at)"

  it("converts each word to its default's type", function()
    assert.equal("4\t0.5\tfalse\tx\t1 2\tpt.vec(0, 0, 0)\n", output(run_script(show)))
    assert.equal("1000\tinf\ttrue\t1=2, 3\t0.5 inf 3\tpt.vec(1, 2, 3)\n",
      output(run_script(show, "spp=1e3", "gain=inf", "on=yes", "label=1=2, 3", "list=0.5, inf,3", "at=1,2,3")))
    assert.equal("7\n", output(run { "-e", "print(pt.params { n = 1 }.n)", "n=7" }))
  end)

  it("refuses a value of another type", function()
    refused(2, "s.lua:1: pt.params: 'spp' must be a number, got 'nan'", run_script(show, "spp=nan"))
    refused(2, "true or false", run_script(show, "on=maybe"))
    refused(2, "each a number", run_script(show, "list=1,x"))
    refused(2, "three numbers", run_script(show, "at=1,2"))
  end)

  it("refuses an unknown name before any render, listing the known ones", function()
    local endless = declare .. sky .. "pt.render(scene, { time = 1e6 })"
    refused(2, "(did you mean 'gain'?); known: at, gain, label, list, on, output, spp", run_script(endless, "gian=1"))
    refused(2, "unknown parameter 'width' (known: at, gain,", run_script(endless, "width=1"))
    refused(2, "unknown parameter 'width'", run_script(declare, "width=1"))
    refused(1, "x.xyz", run_script(endless, "output=x.xyz"))
  end)

  it("is the script's help", function()
    contains(output(run_script(declare .. "error 'ran on'", "--help")), "  at=0,0,0\n  gain=0.5\n  label=x\n")
    contains(output(run_script(sky .. "pt.render(scene, { time = 1e6 })", "--help")), "no parameters")
  end)

  it("is missed when a script that renders is given options", function()
    contains(run_script(sky, "spp=1").err, "did nothing with spp=")
  end)
end)

describe("Lua files", function()
  local text = "#!/usr/bin/env ptlua\n-- café\nprint([[é\nx]], debug.getinfo(1).currentline)"
  local function utf16(format)
    return ("\u{FEFF}" .. text):gsub(utf8.charpattern, function(letter)
      return string.pack(format, utf8.codepoint(letter))
    end)
  end

  for name, bytes in pairs {
    ["a byte-order mark"] = "\u{FEFF}" .. text,
    ["CRLF"] = text:gsub("\n", "\r\n"),
    ["CR"] = text:gsub("\n", "\r"),
    ["Latin-1"] = text:gsub("é", "\233"),
    ["UTF-16 LE"] = utf16 "<I2",
    ["UTF-16 BE"] = utf16 ">I2",
  } do
    it("are read with " .. name, function()
      local files = { ["a.lua"] = bytes, ["s.lua"] = "require('ptlua').include 'a.lua' require 'a'" }
      assert.equal("é\nx\t4\n", output(run { "a.lua", files = files }))
      assert.equal(("é\nx\t4\n"):rep(2), output(run { "s.lua", files = files }))
    end)
  end

  it("are read in UTF-16 by dofile and loadfile, which keeps its mode and environment", function()
    local code = "dofile 'a.lua' loadfile('a.lua', 't', setmetatable({ print = io.write }, { __index = _G }))() "
      .. "assert(not loadfile('a.lua', 'b'))"
    for _, format in ipairs { "<I2", ">I2" } do
      assert.equal("é\nx\t4\né\nx4", output(run { "-e", code, files = { ["a.lua"] = utf16(format) } }))
    end
  end)

  it("keep their bytes under dofile if they are compiled, or data that Lua wrote", function()
    local files = { compiled = string.dump(load "return 1, 2"), data = ("return %q"):format "\0\200\r" }
    local code = "print(dofile 'compiled') print(dofile('data'):byte(1, -1))"
    assert.equal("1\t2\n0\t200\t13\n", output(run { "-e", code, files = files }))
    refused(1, "cannot open absent", run { "-e", "dofile 'absent'" })
  end)

  it("find others beside themselves, then in the working directory", function()
    local files = {
      ["a;?/s.lua"] = "print(require 'parts.b', require('ptlua').include('parts/c.lua', 1, 2))",
      ["a;?/parts/b/init.lua"] = "return 'b'",
      ["a;?/parts/c.lua"] = "local pt = require 'ptlua' return pt.include 'd.lua', pt.include 'e.lua', ...",
      ["a;?/parts/d.lua"] = "return 'beside'",
      ["d.lua"] = "return 'wrong'",
      ["e.lua"] = "return 'working'",
    }
    assert.equal("b\tbeside\tworking\t1\t2\n", output(run { "a;?/s.lua", files = files }))
    refused(1, "s.lua:1: pt.include: cannot read 'x.lua'", run_script "require('ptlua').include 'x.lua'")
  end)

  it("keep their points under a decimal-comma locale", function()
    local folder <close> = support.folder {
      ["comma.txt"] = 'LC_NUMERIC\ndecimal_point "<U002C>"\nthousands_sep ""\ngrouping -1\nEND LC_NUMERIC\n',
      ["a.lua"] = "return 0.25",
    }
    core.run { "localedef", "-c", "-i", folder:path "comma.txt", folder:path "comma" }
    if not core.file_info(folder:path "comma/LC_NUMERIC") then
      return pending "localedef cannot make a locale here"
    end
    local code = "assert(os.setlocale('comma', 'numeric')) print(0.5, pt.params { x = 1 }.x == 1.5, "
      .. "pt.sphere { radius = pt.include 'a.lua' + 0.1 })"
    assert.equal("0,5\ttrue\tpt.sphere { radius = 0.35 }\n",
      output(folder:run { "-e", code, "x=1.5", env = { LOCPATH = folder:path() } }))
  end)
end)

describe("a signal", function()
  for name, work in pairs {
    ["a render"] = sky .. "pt.render(scene, { width = 8, height = 8, time = 1e6 })",
    ["a loop"] = "while true do end",
    ["a loop that catches errors"] = "while true do pcall(function() while true do end end) end",
    ["a loop in a coroutine"] = "coroutine.wrap(function() while true do end end)()",
    ["a program that is running"] = "require('ptlua.core').run { 'sleep', '1000' }",
  } do
    it("stops " .. name, function()
      for signal, status in pairs { INT = 130, TERM = 143 } do
        local send = ("sender = io.popen 'sleep 0.1; kill -%s $PPID' "):format(signal)
        assert.equal(status, run_script(send .. work).status)
      end
    end)
  end

  it("lets the script clean up", function()
    local result = run_script [[
      local _ <close> = setmetatable({}, { __close = function() print "closed" end })
      sender = io.popen "kill -TERM $PPID"
      while true do end
    ]]
    assert.same({ status = 143, out = "closed\n", err = "ptlua: interrupted\n" }, result)
  end)
end)
