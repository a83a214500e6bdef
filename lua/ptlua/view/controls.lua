-- What the keys and the mouse do.
local controls = {}

local DEGREES_A_HEIGHT = 180 -- of a drag
local KEY_DEGREES, KEY_PAN, KEY_WALK, ZOOM = 5, 0.04, 0.1, 1.12

---The help, a row of two columns each.
controls.help = {
  { "drag, arrows", "orbit" },
  { "right-drag, Shift", "pan" },
  { "wheel, + −", "zoom" },
  { "Page Up, Down", "go ahead, back" },
  { "double-click", "aim and focus there" },
  { "e E", "less, more exposure" },
  { "d D", "less, more max_depth" },
  { "l L", "less, more λ" },
  { "n N", "half, twice the samples" },
  { "i", "next integrator" },
  { "t", "next tone curve" },
  { "s", "save the picture" },
  { "c", "print the camera" },
  { "r", "reset to the script's" },
  { "F5", "run the script again" },
  { "h ?", "show, hide these keys" },
  { "q", "quit" },
}

---@alias ptlua.Action fun(viewer: ptlua.Viewer, event: ptlua.Event)

---@param method string of the orbit
---@param ... number
---@return ptlua.Action
local function move(method, ...)
  local amounts = { ... }
  return function(viewer)
    viewer:move(method, table.unpack(amounts))
  end
end

---@param across integer
---@param down integer
---@return ptlua.Action
local function arrow(across, down)
  return function(viewer, event)
    local amount = event.shift and KEY_PAN or KEY_DEGREES
    viewer:move(event.shift and "pan" or "turn", across * amount, down * amount)
  end
end

---@param method string of the settings
---@param name string
---@param direction? integer
---@return ptlua.Action
local function adjust(method, name, direction)
  return function(viewer)
    viewer:adjust(method, name, direction)
  end
end

---@param method string of the viewer
---@return ptlua.Action
local function call(method)
  return function(viewer)
    viewer[method](viewer)
  end
end

---@type table<string, ptlua.Action>
local keys = {
  Left = arrow(-1, 0), Right = arrow(1, 0), Up = arrow(0, -1), Down = arrow(0, 1),
  ["+"] = move("zoom", ZOOM), ["="] = move("zoom", ZOOM), ["-"] = move("zoom", 1 / ZOOM),
  PageUp = move("walk", KEY_WALK), PageDown = move("walk", -KEY_WALK),
  e = adjust("step", "exposure", -1), E = adjust("step", "exposure", 1),
  d = adjust("step", "max_depth", -1), D = adjust("step", "max_depth", 1),
  l = adjust("step", "lambda", -1), L = adjust("step", "lambda", 1),
  n = adjust("step", "spp", -1), N = adjust("step", "spp", 1),
  i = adjust("cycle", "integrator"), t = adjust("cycle", "tonemap"),
  s = call "ask_to_save", c = call "print_camera", r = call "reset", F5 = call "ask_to_reload",
  h = call "toggle_help", ["?"] = call "toggle_help", F1 = call "toggle_help", Escape = call "dismiss", q = call "quit",
}

---@type table<string, ptlua.Action>
local kinds = { quit = call "quit", expose = call "expose" }

function kinds.key(viewer, event)
  local action = keys[event.key] or keys[event.key:lower()]
  if action then
    action(viewer, event)
  end
end

function kinds.drag(viewer, event)
  local is_turn = event.button == 1 and not event.shift
  local scale = (is_turn and DEGREES_A_HEIGHT or 1) / viewer.screen:area().height
  viewer:move(is_turn and "turn" or "pan", event.x * scale, event.y * scale)
end

function kinds.wheel(viewer, event)
  viewer:move("zoom", ZOOM ^ event.y)
end

function kinds.double_click(viewer, event)
  viewer:aim(event.x, event.y)
end

---@type ptlua.Action
function controls.handle(viewer, event)
  kinds[event.kind](viewer, event)
end

return controls
