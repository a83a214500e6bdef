-- What the window shows: the picture in the script's proportions, and text over it.
local controls = require "ptlua.view.controls"
local core = require "ptlua.core"

---@class ptlua.Screen
---@field window ptlua.Window
---@field width integer the script's, as is the height
---@field height integer
---@field title? string
---@field shows_help? boolean
---@field texts table<string, ptlua.image> those of the last frame
local Screen = {}
Screen.__index = Screen

local LEAST_SIDE = 300 -- the longer one of a new window
local KEYS_SHARE = 0.42 -- of the help's width
local HELP_WIDTH, LINE_HEIGHT = 32, 1.75 -- in heights of a capital
local SMALLEST_TEXT, LARGEST_TEXT = 7, 12
local MESSAGE_LIMIT = 2000 -- bytes

---@param window ptlua.Window
---@return ptlua.Screen
function Screen.new(window)
  return setmetatable({ window = window, texts = {} }, Screen)
end

---Gives the window the script's size, if that is news.
---@param width integer
---@param height integer
function Screen:fit(width, height)
  if width ~= self.width or height ~= self.height then
    self.width, self.height = width, height
    local scale = math.max(math.ceil(LEAST_SIDE / math.max(width, height)), 1)
    self.window:resize(width * scale, height * scale)
  end
end

---Where in the window the picture goes.
---@return { x: integer, y: integer, width: integer, height: integer }
function Screen:area()
  local room_across, room_down = self.window:size()
  local scale = math.min(room_across / self.width, room_down / self.height)
  local width = math.max(math.floor(self.width * scale + 0.5), 1)
  local height = math.max(math.floor(self.height * scale + 0.5), 1)
  return { x = (room_across - width) // 2, y = (room_down - height) // 2, width = width, height = height }
end

---@param column 1|2
---@return string
local function help_column(column)
  local lines = {}
  for i, row in ipairs(controls.help) do
    lines[i] = row[column]
  end
  return table.concat(lines, "\n")
end

---@param picture? ptlua.image
---@param tone? table
---@param message? string for the foot of the window
function Screen:draw(picture, tone, message)
  local window, area, known = self.window, self:area(), self.texts
  local width, height = window:size()
  local fitting = math.floor(math.min(width / HELP_WIDTH, height / (#controls.help + 2) / LINE_HEIGHT))
  local size = math.min(math.max(fitting, SMALLEST_TEXT), LARGEST_TEXT)
  self.texts = {}
  local function write(text, x, text_width, is_at_foot)
    local key = ("%d %d "):format(text_width, size) .. text
    local image = known[key] or core.text_image(text, text_width, size)
    self.texts[key] = image
    window:draw(image, x, is_at_foot and math.max(height - image.height, 0) or 0, image.width, image.height)
  end

  window:clear()
  if picture then
    window:draw(picture, area.x, area.y, area.width, area.height, tone)
  end
  if self.shows_help then
    local keys_width = math.ceil(KEYS_SHARE * HELP_WIDTH * size)
    write(help_column(1), 0, keys_width + size)
    write(help_column(2), keys_width, HELP_WIDTH * size - keys_width)
  end
  if message then
    write(message:sub(1, MESSAGE_LIMIT), 0, width, true)
  end
  window:present()
end

---@param title string
function Screen:set_title(title)
  if title ~= self.title then
    self.title = title
    -- A file's name may be in any encoding.
    self.window:set_title(utf8.len(title) and title or (title:gsub("[\128-\255]", "?")))
  end
end

return Screen
