-- What an animation of a scene spends on all but sampling: for each kind of move, the medians of a frame's CPU time in
-- the frame function and outside it. The time outside includes fingerprinting, building and saving.
local core = require "ptlua.core"
local pt = require "ptlua"

local FRAMES = 41

local scene, options = pt.include((...))
options.width, options.height, options.spp = 4, 4, 1

local instances, eye = {}, scene.camera.eye
for i = 1, #scene do
  table.insert(instances, core.type(scene[i]) ~= "quad" and { scene[i], scene[i].transform } or nil)
end

---@param count integer
---@return fun(turn: ptlua.transform)
local function turning(count)
  return function(turn)
    for i = 1, count do
      instances[i][1].transform = instances[i][2] * turn
    end
  end
end

local moves = {
  { "the camera", function(turn) scene.camera.eye = turn:point(eye) end },
  { "one instance", turning(1) },
  #instances > 1 and { ("all %d instances"):format(#instances), turning(#instances) } or nil,
}

---@param list number[]
---@return number
local function median(list)
  table.sort(list)
  return list[(#list + 1) // 2]
end

for _, move in ipairs(moves) do
  local folder <close> = core.temporary_folder()
  local inside, outside, left = {}, {}, nil
  pt.animate { frames = FRAMES, scene = scene, options = options, output = folder.path .. "/%d.png",
    frame = function(t)
      local entered = os.clock()
      outside[#outside + 1] = left and entered - left
      move[2](pt.rotate { axis = { 0, 1, 0 }, angle = 30 * t })
      left = os.clock()
      inside[#inside + 1] = left - entered
    end }
  print(move[1], median(inside), median(outside))
end
