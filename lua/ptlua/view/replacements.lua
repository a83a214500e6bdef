-- Changes to tables that last until this is closed.

---@class ptlua.Replacements
local Replacements = {}
Replacements.__index = Replacements

---@return ptlua.Replacements
function Replacements.new()
  return setmetatable({}, Replacements)
end

---@param undo fun() is called at the close
function Replacements:defer(undo)
  table.insert(self, undo)
end

---@param owner table
---@param key any
---@param value any
function Replacements:set(owner, key, value)
  local original = rawget(owner, key)
  self:defer(function()
    rawset(owner, key, original)
  end)
  rawset(owner, key, value)
end

function Replacements:__close()
  for i = #self, 1, -1 do
    self[i]()
  end
end

return Replacements
