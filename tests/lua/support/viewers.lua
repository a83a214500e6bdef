-- The viewer on a stand-in for a window, driven step by step.
local Loop = require "ptlua.view.loop"
local Source = require "ptlua.view.source"
local Viewer = require "ptlua.view.viewer"
local params = require "ptlua.params"
local support = require "support"

local viewers = {}

viewers.BALL = [[
local pt = require "ptlua"
local scene = pt.scene {
  camera = pt.camera { eye = { 0, 1, 5 } },
  environment = pt.environment { color = 0.25 },
  pt.sphere { center = { 0.5, 0, 0 }, material = pt.diffuse { color = { 0.8, 0.2, 0.1 } } },
}
]]

-- It stays small whatever size is asked for, as under a tiling window manager.
local Window = {}
Window.__index = Window

function Window:set_title(title) self.title = title end
function Window:resize(width, height) self.asked = { width, height } end
function Window:size() return self.width, self.height end
function Window:clear() self.drawn = {} end
function Window:draw(image) table.insert(self.drawn, image) end
function Window:present() self.frames = self.frames + 1 end

function Window:next_event(seconds)
  self.slept = self.slept + (#self.events == 0 and seconds or 0)
  return table.remove(self.events, 1)
end

local Session = {}
Session.__index = Session

-- Views s.lua among `files`, with the command line's words. Keep it in a <close> variable.
function viewers.open(files, ...)
  local folder = support.folder(files)
  local window = setmetatable({ width = 32, height = 24, events = {}, frames = 0, slept = 0 }, Window)
  local viewer = Viewer.new(window, Source.new(folder:path("s.lua"), tostring))
  function viewer.complain(_, problem) viewer.problem, viewer.wants_drawing = problem, true end
  params.words = { ... }
  viewer:adopt(viewer.source:load())
  local self = { folder = folder, window = window, viewer = viewer, loop = Loop.new(viewer) }
  return setmetatable(self, Session):settle()
end

function Session:__close()
  self.folder:__close()
end

-- Runs until the viewer sleeps, with no waiting: its clocks are put back.
function Session:settle()
  local quiet_steps = 0
  repeat
    self.loop.sketched_at, self.loop.polled_at = 0, 0
    self.loop:step()
    quiet_steps = self.viewer.need and 0 or quiet_steps + 1
  until quiet_steps == 3
  return self
end

-- A string stands for a key.
function Session:send(...)
  for _, event in ipairs { ... } do
    table.insert(self.window.events, type(event) == "string" and { kind = "key", key = event } or event)
  end
  return self:settle()
end

-- Saves by renaming, as many editors do.
function Session:save(name, contents)
  self.folder:write(name, contents)
  return self:settle()
end

function Session:corner()
  return { self.viewer.picture:get(0, 0) }
end

return viewers
