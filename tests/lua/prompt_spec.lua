-- The prompt on a terminal, which util-linux's `script` provides.

local core = require "ptlua.core"
local support = require "support"

local UP, LEFT, TAB, CONTROL_A, CONTROL_C, CONTROL_D = "\27[A", "\27[D", "\t", "\1", "\3", "\4"
local PATIENCE_SECONDS = 30

local Terminal = {}
Terminal.__index = Terminal

-- Starts ptlua -i, with files that are no libraries in place of those in `hidden`.
local function open_terminal(hidden)
  local folder = support.folder { screen = "", inputrc = "" }
  for _, name in ipairs(hidden) do
    folder:write(name, "")
  end
  folder:write("start", [[
    cd "${0%/*}" && export TERM=xterm SHELL=/bin/sh INPUTRC=inputrc EDITRC=inputrc LC_ALL=C.UTF-8
    exec script -qefc 'LD_LIBRARY_PATH=. exec "$PTLUA" -i' /dev/null >screen]])
  local keys = io.popen(("PTLUA='%s' sh '%s'"):format(support.program, folder:path "start"), "w")
  local terminal = setmetatable({ folder = folder, keys = keys, seen = 1 }, Terminal)
  terminal:expect "> "
  return terminal
end

function Terminal:expect(text)
  local deadline = core.clock() + PATIENCE_SECONDS
  repeat
    local _, last = self.folder:read "screen":find(text, self.seen, true)
    if last then
      self.seen = last + 1
      return
    end
    core.run { "sleep", "0.02" }
  until core.clock() > deadline
  support.contains(self.folder:read "screen":sub(self.seen), text)
end

function Terminal:press(keys)
  self.keys:write(keys):flush()
end

-- Enters a line, and waits for its output and the next prompt.
function Terminal:enter(keys, output)
  self:press(keys .. "\n")
  self:expect(output .. "\r\n")
  self:expect "> "
end

function Terminal:finish()
  self:press(CONTROL_D)
  return select(3, self.keys:close())
end

function Terminal:__close()
  if io.type(self.keys) == "file" then
    self.keys:close()
  end
  self.folder:__close()
end

local READLINE, LIBEDIT = "libreadline.so.8", "libedit.so.2"

for name, hidden in pairs { Readline = { LIBEDIT, "libedit.so.0" }, libedit = { READLINE } } do
  describe("the prompt with " .. name, function()
    it("edits lines, recalls them and completes names", function()
      local terminal <close> = open_terminal(hidden)
      terminal:enter("11 * 3" .. LEFT .. "10" .. CONTROL_A .. "1", "11433")
      terminal:enter(UP .. " + 1", "11434")
      terminal:enter("ball = pt.sphe" .. TAB .. " { radius = 2.5 } print(ball)", "pt.sphere { radius = 2.5 }")
      terminal:enter("3*ball.rad" .. TAB, "7.5")
      terminal:enter("('éx'):upper()" .. LEFT:rep(12) .. "ü", "üéX")
      terminal:enter("ball.nothing.he" .. TAB .. CONTROL_A .. "6 * 7 --", "42")
      assert.equal(0, terminal:finish())
    end)

    it("drops the line at Ctrl-C, and stops a statement", function()
      local terminal <close> = open_terminal(hidden)
      terminal:press "unfinished("
      terminal:expect "unfinished("
      terminal:press(CONTROL_C)
      terminal:expect "interrupted"
      terminal:expect "> "
      terminal:press "print(111 * 5) while true do end\n"
      terminal:expect "555"
      terminal:press(CONTROL_C)
      terminal:expect "interrupted"
      terminal:expect "> "
      terminal:enter("6 * 7", "42")
      assert.equal(0, terminal:finish())
    end)
  end)
end

describe("the prompt with neither library", function()
  it("reads plain lines, and shows what tables hold", function()
    local terminal <close> = open_terminal { READLINE, LIBEDIT, "libedit.so.0" }
    terminal:enter("require 'ptlua.core'.can_edit_lines(), { size = 6 * 7 }", "false\t{ size = 42 }")
    assert.equal(0, terminal:finish())
  end)
end)
