local Desktop = require "support.desktop"
local core = require "ptlua.core"
local pt = require "ptlua"
local support = require "support"

local BALL, contains, wait_for = require("support.viewers").BALL, support.contains, Desktop.wait_for
local RETURN = "return scene, { width = 360, height = 240, spp = 2 }"
local FILES = { ["s.lua"] = BALL .. RETURN }

local lack = support.run { "--view", "absent.lua", env = { SDL_VIDEODRIVER = "dummy" } }.err:match "SDL2 is needed"

describe("--view", function()
  local function refused(status, part, arguments, env)
    arguments.files, arguments.env = FILES, env or { SDL_VIDEODRIVER = "dummy" }
    local result = support.run(arguments)
    contains(result.err, part)
    assert.equal(status, result.status)
  end

  it("says that there is no display, or no SDL2", function()
    refused(1, lack or "--view: there is no display: neither DISPLAY nor WAYLAND_DISPLAY is set", { "s.lua", "--view" },
      { DISPLAY = "", WAYLAND_DISPLAY = "", SDL_VIDEODRIVER = "" })
    refused(1, lack or "there is no display", { "--view", "s.lua" }, { SDL_VIDEODRIVER = "absent" })
  end)

  it("refuses what no saving of a file could mend", function()
    refused(2, "--view needs the file of a script", { "--view" })
    refused(2, "--view needs the file of a script", { "--view", "-" })
    refused(2, "--view cannot be used with --shard", { "--view", "--shard", "1/2", "s.lua" })
    refused(lack and 1 or 2, lack or "unknown parameter 'sp'", { "--view", "s.lua", "sp=1" })
    refused(1, lack or "cannot read 'absent.lua'", { "--view", "absent.lua" })
  end)
end)

local can_run = not lack and core.find_program "Xvfb" and core.find_program "xdotool"
local in_window = can_run and it or pending

describe("the viewer's window", function()
  local desktop
  setup(function() desktop = can_run and Desktop.start() end)
  teardown(function() return desktop and desktop:stop() end)

  local function wait_for_pixel(x, y, grey)
    wait_for(("grey %d at %d, %d"):format(grey, x, y), function()
      return table.concat(desktop:pixel(x, y), " ") == ("%d %d %d"):format(grey, grey, grey)
    end)
  end

  local function print_camera(program, actions)
    local before = #program.folder:read "out"
    desktop:xdotool(actions .. " key c")
    local code = wait_for("the camera", function() return program.folder:read("out"):match("(.*)\n", before + 1) end)
    return load("return " .. code, "camera", "t", { pt = pt })(), code
  end

  in_window("follows the mouse and keys, and saves what the printed camera renders", function()
    local program <close> = desktop:view(FILES, "s.lua")
    assert.equal("220,180", program.opened_at) -- the middle of the screen
    program:wait_for_title "^s.lua | 2 spp, done, [%d.]+ M samples/s | integrator=path"
    wait_for_pixel(1, 1, 137)
    local ball = desktop:pixel(210, 120)
    assert.is_true(ball[1] > ball[2] and ball[2] > ball[3])

    local turned = print_camera(program, "mousemove 100 100 mousedown 1 mousemove 220 100 mouseup 1")
    support.near({ -5, 1, 0 }, turned.eye)
    support.near({ -5 / 1.12, 1 / 1.12, 0 }, print_camera(program, "click 4").eye)
    assert.is_true(print_camera(program, "mousedown 3 mousemove 200 100 mouseup 3").target.z > 0.1)
    assert.is_true(print_camera(program, "key shift+Down").target.y > 0.1)
    local aimed = print_camera(program, "mousemove 170 125 click --repeat 2 --delay 1 1")
    assert.near(1, (aimed.target - { 0.5, 0, 0 }):length(), 1e-4)
    local _, code = print_camera(program, "key Up Next minus E E d")
    program:wait_for_title "done.*max_depth=32 .*exposure=1$"
    wait_for_pixel(1, 1, 188)
    desktop:xdotool "key question"
    wait_for_pixel(1, 1, 31)
    desktop:xdotool "key s q"
    assert.equal(0, program:status())

    program.folder:write("pasted.lua", BALL .. "scene.camera = " .. code .. RETURN)
    support.output(program.folder:run { "pasted.lua", "exposure=1", "max_depth=32" })
    assert.is_true(program.folder:read "pasted.png" == program.folder:read "s-001.png")
  end)

  in_window("reloads a required module, shows its error, and follows a change of size", function()
    local script = BALL .. "scene.environment.color = require 'sky' " .. RETURN
    local program <close> = desktop:view({ ["s.lua"] = script, ["sky.lua"] = "return 0.25" }, "s.lua")
    wait_for_pixel(1, 238, 137)
    program.folder:write("sky.lua", "return (")
    program:wait_for_title "| error |"
    wait_for_pixel(1, 238, 31)
    assert.same({ 137, 137, 137 }, desktop:pixel(1, 1))
    contains(program.folder:read "err", "sky.lua:1: unexpected symbol")
    program.folder:write("sky.lua", "return 0.5")
    wait_for_pixel(1, 238, 188)
    desktop:xdotool(("windowsize %s 500 300"):format(program.window))
    wait_for_pixel(470, 298, 188)
    assert.same({ 0, 0, 0 }, desktop:pixel(20, 1))
  end)

  in_window("shows a model, and ends at a signal with nothing written", function()
    local program <close> = desktop:view({ ["m.obj"] = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n" }, "m.obj spp=99999999")
    program:wait_for_title "^m.obj | [1-9]%d*/99999999 spp"
    core.run { "kill", program.id }
    assert.equal(143, program:status())
    assert.same({ "err", "m.obj", "out" }, program.folder:list())
  end)
end)
