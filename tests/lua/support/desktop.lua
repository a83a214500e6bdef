-- A screen of its own under Xvfb, with xdotool for hands.
local core = require "ptlua.core"
local support = require "support"

local Desktop = {}
Desktop.__index = Desktop

local PATIENCE = 120 -- seconds

-- The first true result of `look`.
function Desktop.wait_for(what, look)
  local deadline = core.clock() + PATIENCE
  repeat
    local result = look()
    if result then
      return result
    end
    core.run { "sleep", "0.05" }
  until core.clock() > deadline
  error("waited in vain for " .. what, 2)
end

local function quote(text)
  return "'" .. text:gsub("'", [['\'']]) .. "'"
end

-- Starts a shell command in a folder. Returns the pipe from it, and the process's number.
local function spawn(folder, command)
  local pipe = assert(io.popen(("cd %s && echo $$ && exec %s"):format(quote(folder:path()), command)))
  return pipe, pipe:read "l"
end

function Desktop.start()
  local self = setmetatable({ folder = support.folder() }, Desktop)
  self.server, self.server_id = spawn(self.folder,
    "Xvfb -displayfd 1 -nolisten tcp -noreset -screen 0 800x600x24 -fbdir . 2>log")
  self.display = "DISPLAY=:" .. assert(self.server:read "l", "Xvfb did not start")
  return self
end

function Desktop:stop()
  core.run { "kill", self.server_id }
  self.server:close()
  self.folder:__close()
end

-- Takes xdotool's words, with spaces between. Returns its output, if it succeeds.
function Desktop:xdotool(words)
  local command = { "env", self.display, "xdotool" }
  for word in words:gmatch "%S+" do
    table.insert(command, word)
  end
  local status, output = core.run(command)
  return status == 0 and output:gsub("\n$", "")
end

-- The red, green and blue bytes at a place on the screen, from the XWD file that Xvfb draws in.
function Desktop:pixel(x, y)
  local file <close> = assert(io.open(self.folder:path "Xvfb_screen0", "rb"))
  local header = { string.unpack(">" .. ("I4"):rep(20), file:read(80)) }
  local header_size, row_bytes, colors = header[1], header[13], header[20]
  file:seek("set", header_size + 12 * colors + y * row_bytes + 4 * x)
  local blue, green, red = file:read(3):byte(1, 3)
  return { red, green, blue }
end

local Program = {}
Program.__index = Program

-- Starts `ptlua --view` among these files, with its window at the top left. Keep it in a <close> variable.
function Desktop:view(files, words)
  local program = setmetatable({ desktop = self, folder = support.folder(files) }, Program)
  -- SDL uses D-Bus, which never frees its tables.
  local leaks = quote("LSAN_OPTIONS=suppressions=" .. self.folder:write("leaks", "leak:libdbus\n"))
  program.pipe, program.id = spawn(program.folder,
    ("env %s %s SDL_VIDEODRIVER=x11 %s --view %s >out 2>err"):format(
      self.display, leaks, quote(support.program), words))
  program.window = self.wait_for("the window", function()
    return self:xdotool "search --onlyvisible --name [|]"
  end)
  program.opened_at = self:xdotool("getwindowgeometry " .. program.window):match "Position: (%S+)"
  self:xdotool(("windowmove %s 0 0 windowfocus --sync %s"):format(program.window, program.window))
  return program
end

function Program:wait_for_title(pattern)
  return Desktop.wait_for(pattern, function()
    return (self.desktop:xdotool("getwindowname " .. self.window) or ""):match(pattern)
  end)
end

-- Waits for its end, and returns its status.
function Program:status()
  self.id = nil
  return select(3, self.pipe:close())
end

function Program:__close()
  if self.id then
    core.run { "kill", self.id }
    self:status()
  end
  self.folder:__close()
end

return Desktop
