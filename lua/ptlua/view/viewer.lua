-- The viewer's state, and what the user can do to it. loop.lua renders what this calls for.
local Screen = require "ptlua.view.screen"
local Settings = require "ptlua.view.settings"
local core = require "ptlua.core"
local paths = require "ptlua.paths"

---@class ptlua.Viewer
---@field source ptlua.Source
---@field screen ptlua.Screen
---@field subject? ptlua.Subject absent until the script first runs well, as are the next two
---@field orbit? ptlua.Orbit
---@field settings? ptlua.Settings
---@field need? "reload"|"sketch"|"refine"|"quit" what is to be done next; nil once the picture has converged
---@field picture? ptlua.image
---@field spp? integer the picture's; nil while it is a sketch or out of date
---@field has_converged? boolean
---@field width? integer that of the picture being rendered, as is the height
---@field height? integer
---@field status string for the title
---@field problem? string stays in the window until it is mended
---@field notice? string goes by itself
---@field notice_ends? number
---@field wants_drawing? boolean
---@field wants_saving? boolean
local Viewer = {}
Viewer.__index = Viewer

local NOTICE_SECONDS = 3
local EMPTY_WIDTH, EMPTY_HEIGHT = 640, 400

---@param window ptlua.Window
---@param source ptlua.Source
---@return ptlua.Viewer
function Viewer.new(window, source)
  return setmetatable({ screen = Screen.new(window), source = source, status = "" }, Viewer)
end

---@param notice? string
function Viewer:tell(notice)
  self.notice, self.notice_ends, self.wants_drawing = notice, core.clock() + NOTICE_SECONDS, true
end

---@param problem string
function Viewer:complain(problem)
  self.problem, self.wants_drawing = problem, true
  io.stderr:write("ptlua: ", problem, "\n")
end

---Starts the picture again.
function Viewer:restart()
  self.spp, self.has_converged = nil, false
  if self.subject and self.need ~= "reload" and self.need ~= "quit" then
    self.need = "sketch"
  end
end

---Takes the outcome of a run of the script. The user's view stays, unless the script's own camera has changed.
---@param subject? ptlua.Subject
---@param problem? string
function Viewer:adopt(subject, problem)
  local last = self.subject
  if not subject then
    self.screen:fit(self.screen.width or EMPTY_WIDTH, self.screen.height or EMPTY_HEIGHT)
    return self:complain(problem)
  end
  local settings = Settings.new(subject.options, self.settings)
  local resolved = settings:resolved()
  local keeps_view = last and core.fingerprint(last.home.camera) == core.fingerprint(subject.home.camera)
  self.orbit = keeps_view and self.orbit or subject.home:copy()
  self.subject, self.settings, self.problem = subject, settings, nil
  self.screen:fit(resolved.width, resolved.height)
  self:restart()
  if last then
    coroutine.close(last.run)
  else
    self:tell "Press h for the keys"
  end
end

---@param picture ptlua.image
---@param spp? integer
function Viewer:set_picture(picture, spp)
  if self.picture then
    self.picture:close()
  end
  self.picture, self.spp, self.wants_drawing = picture, spp, true
end

function Viewer:draw()
  self.wants_drawing = false
  local message = self.problem and self.notice and self.problem .. "\n" .. self.notice or self.problem or self.notice
  self.screen:draw(self.picture, self.settings and self.settings:tone(), message)
end

function Viewer:update_title()
  local parts = { paths.name(self.source.path) }
  parts[#parts + 1] = self.problem and "error" or nil
  parts[#parts + 1] = self.status ~= "" and self.status or nil
  parts[#parts + 1] = self.settings and self.settings:describe()
  self.screen:set_title(table.concat(parts, " | "))
end

---Saves the picture under the first number that is free.
function Viewer:save()
  self.wants_saving = false
  local stem, extension = self.subject.output:match "^(.*)(%.[^.]*)$"
  local number = 0
  local path
  repeat
    number = number + 1
    path = ("%s-%03d%s"):format(stem, number, extension)
  until not core.file_info(path)
  local saved, problem = pcall(self.picture.save, self.picture, path, self.settings:tone())
  local size = ("%d x %d, %d spp"):format(self.picture.width, self.picture.height, self.spp)
  self:tell(saved and ("wrote %s (%s)"):format(path, size) or problem)
  local report = saved and core.note or core.warn
  report(self.notice)
end

-- What controls.lua calls

---@param method string of the orbit
---@param ... any
function Viewer:move(method, ...)
  if self.orbit then
    self.orbit[method](self.orbit, ...)
    self:restart()
  end
end

---@param x integer in the window
---@param y integer
function Viewer:aim(x, y)
  if self.orbit then
    local area, scene = self.screen:area(), self.subject.scene
    local origin, direction = self.orbit.camera:ray(x - area.x + 0.5, y - area.y + 0.5, area.width, area.height)
    local is_sound, hit = pcall(scene.intersect, scene, origin, direction) -- A render has told of any fault.
    return is_sound and hit and self:move("aim", hit.position)
  end
end

---@param method string of the settings
---@param name string
---@param direction? integer
function Viewer:adjust(method, name, direction)
  local settings = self.settings
  if settings then
    local before = core.fingerprint(settings:options())
    self:tell(settings[method](settings, name, direction) or settings:describe(name))
    if core.fingerprint(settings:options()) ~= before then
      self:restart()
    end
  end
end

function Viewer:reset()
  if self.subject then
    self.orbit, self.settings = self.subject.home:copy(), Settings.new(self.subject.options)
    self:tell(nil)
    self:restart()
  end
end

function Viewer:print_camera()
  if self.orbit then
    io.stdout:write(self.orbit:code(), "\n"):flush()
    self:tell(self.orbit:code())
  end
end

---A sketch is not worth saving, so this may wait for the first whole picture.
function Viewer:ask_to_save()
  self.wants_saving = self.subject ~= nil
  if self.spp then
    self:save()
  end
end

function Viewer:ask_to_reload()
  self.need = self.need == "quit" and "quit" or "reload"
end

function Viewer:expose()
  local area = self.screen:area()
  if area.width ~= self.width or area.height ~= self.height then
    self:restart()
  end
  self.wants_drawing = true
end

function Viewer:toggle_help()
  self.screen.shows_help = not self.screen.shows_help
  self:tell(nil)
end

function Viewer:dismiss()
  self.screen.shows_help = false
  self:tell(nil)
end

function Viewer:quit()
  self.need = "quit"
end

return Viewer
