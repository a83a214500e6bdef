-- The options that the viewer renders and shows with: the script's, under those that keys have changed.
local cause = require("ptlua.arguments").cause
local core = require "ptlua.core"
local merge = require("ptlua.arguments").merge
local script_options = require "ptlua.options"
local words = require "ptlua.words"

---@class ptlua.Settings
---@field given table<string, any> the script's options, of pt.render and of image:save
---@field changed table<string, any> false sets one of those aside
local Settings = {}
Settings.__index = Settings

local DEFAULT_SPP, MOST_SPP = 1024, 1 << 30
local DEPTHS = { 0, 1, 2, 3, 4, 5, 6, 8, 12, 16, 32, math.huge }
local LAMBDAS = { 0, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9 } -- 0 is no fixed roulette
local IN_TITLE = { "integrator", "max_depth", "lambda", "exposure", "tonemap" }

-- A checkpoint is for one camera, and the other two serve the script, which is not running.
local NEVER = { checkpoint = false, on_progress = false, aovs = false }
local NOT_WHILE_MOVING = { "time", "noise", "denoise" }

local declared, is_tone = script_options.declared, script_options.is_tone

---@param given table<string, any>
---@param before? ptlua.Settings its changes are kept, but for the options that the script has changed since
---@return ptlua.Settings
function Settings.new(given, before)
  local self = setmetatable({ given = given, changed = {} }, Settings)
  for name, value in pairs(before and before.changed or {}) do
    if given[name] == before.given[name] then
      self.changed[name] = value
    end
  end
  self.changed = pcall(self.resolved, self) and self.changed or {}
  return self
end

---Those of image:save, or else those of pt.render.
---@param tone? true
---@return table<string, any>
function Settings:collect(tone)
  local options = {}
  for name, value in pairs(merge(self.given, self.changed, NEVER)) do
    if is_tone[name] == tone and (value or declared[name] and declared[name].type == "boolean") then
      options[name] = value
    end
  end
  return options
end

---@return table<string, any> for image:save
function Settings:tone()
  return self:collect(true)
end

---Drops the script's options that stand in the way of the user's integrator, as the refusal names them.
---@param options table<string, any>
function Settings:make_way(options)
  local valid, problem = pcall(core.resolve_options, options)
  for name in (valid and "" or cause(problem)):gmatch "[%w_]+" do
    if self.changed[name] == nil then
      options[name] = nil
    end
  end
end

---@return table<string, any> for pt.render
function Settings:options()
  local options = self:collect()
  if self.changed.lambda then
    options.roulette = "fixed"
  elseif options.roulette == "fixed" and not options.lambda then
    options.roulette = nil
  end
  options.spp = options.spp ~= math.huge and options.spp or nil
  if self.changed.integrator then
    self:make_way(options)
  end
  if not options.time and not options.noise then
    options.spp = options.spp or core.resolve_options(options).spp > 1 and DEFAULT_SPP or 1
  end
  return options
end

---@return table<string, any> for a frame of a moving camera, which sets its own size and `spp`
function Settings:quick_options()
  local options = self:options()
  for _, name in ipairs(NOT_WHILE_MOVING) do
    options[name] = nil
  end
  if options.roulette == "adaptive" then -- It would learn the scene anew for every frame.
    options.roulette = "throughput"
  end
  return options
end

---@return table<string, any> the options with their defaults
function Settings:resolved()
  return core.resolve_options(self:options())
end

---Makes the changes, unless pt.render would refuse them.
---@param changes table<string, any>
---@return string? problem
function Settings:change(changes)
  local before = self.changed
  self.changed = merge(before, changes)
  local valid, problem = pcall(self.resolved, self)
  self.changed = valid and self.changed or before
  return not valid and cause(problem) or nil
end

---@param ladder number[]
---@param value number
---@param direction 1|-1
---@return number
local function climb(ladder, value, direction)
  for i = direction > 0 and 1 or #ladder, direction > 0 and #ladder or 1, direction do
    if direction > 0 and ladder[i] > value or direction < 0 and ladder[i] < value then
      return ladder[i]
    end
  end
  return value
end

---@param name "exposure"|"max_depth"|"lambda"|"spp"
---@param direction 1|-1
---@return string? problem
function Settings:step(name, direction)
  local now = self:resolved()
  if name == "exposure" then
    local exposure = (self:tone().exposure or 0) + direction / 2
    return self:change { exposure = math.abs(exposure) <= 100 and exposure or nil }
  elseif name == "max_depth" then
    return self:change { max_depth = climb(DEPTHS, now.max_depth, direction) }
  elseif name == "lambda" then
    local lambda = climb(LAMBDAS, now.roulette == "fixed" and now.lambda or 0, direction)
    return self:change { lambda = lambda > 0 and lambda }
  end
  local spp = now.spp == math.huge and DEFAULT_SPP or direction > 0 and 2 * now.spp or (now.spp + 1) // 2
  return self:change { spp = math.min(spp, MOST_SPP), time = false, noise = false }
end

---Takes the next of the declared choices, passing over any that the other options rule out.
---@param name "integrator"|"tonemap"
---@return string? problem with one that was passed over
function Settings:cycle(name)
  local choices, current, position, passed = declared[name].choices, self:collect(is_tone[name])[name], 1, nil
  for i, choice in ipairs(choices) do
    position = choice == current and i or position
  end
  for offset = 0, #choices - 2 do
    local choice = choices[(position + offset) % #choices + 1]
    local problem = self:change { [name] = choice }
    if not problem then
      break
    end
    passed = ("not %s: %s"):format(choice, problem)
  end
  return passed
end

---Settings as words for the command line.
---@param ... string their names; if there are none, those for the title
---@return string
function Settings:describe(...)
  local now, list = merge(self:resolved(), { exposure = 0 }, self:tone()), {}
  for _, name in ipairs(... and { ... } or IN_TITLE) do
    name = name == "lambda" and now.roulette ~= "fixed" and "roulette" or name
    list[#list + 1] = now[name] and name .. "=" .. words.format(now[name])
  end
  return table.concat(list, " ")
end

return Settings
