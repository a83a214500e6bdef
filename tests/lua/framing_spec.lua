local framing = require "ptlua.framing"
local pt = require "ptlua"
local support = require "support"

-- How far the box reaches towards the picture's edge, which is at 1.
local function reach(camera, aspect, lower, upper, turn)
  local to_view, slope, farthest = camera.transform:inverse(), math.tan(math.rad(camera.fov / 2)), 0
  for i = 0, 7 do
    local ends = { [0] = lower, upper }
    local corner = pt.vec(ends[i & 1][1], ends[i >> 1 & 1][2], ends[i >> 2][3])
    local point = to_view:point(camera.target + (turn or pt.scale(1)):vector(corner - camera.target))
    assert(point.z < 0)
    farthest = math.max(farthest, math.max(math.abs(point.x) / aspect, math.abs(point.y)) / -point.z / slope)
  end
  return farthest
end

describe("framing", function()
  local boxes = {
    { { -1, -1, -1 }, { 1, 1, 1 } },
    { { 1000, 0, 0 }, { 1100, 1, 1 } },
    { { 0, 0, 0 }, { 1e-4, 1e-2, 1e-4 } },
    { { -3, 2, -9 }, { 3, 2, 9 } },
  }

  it("fills the picture with a box of any shape, size and place", function()
    for _, box in ipairs(boxes) do
      for _, aspect in ipairs { 0.3, 1, 16 / 9 } do
        assert.near(0.92, reach(framing.camera(box[1], box[2], { aspect = aspect }), aspect, box[1], box[2]), 1e-3)
      end
    end
  end)

  it("keeps a turning box in view", function()
    for _, box in ipairs(boxes) do
      local camera, farthest = framing.camera(box[1], box[2], { aspect = 1.5, turning = true }), 0
      for angle = 0, 359, 2 do
        local turn = pt.rotate { axis = { 0, 1, 0 }, angle = angle }
        farthest = math.max(farthest, reach(camera, 1.5, box[1], box[2], turn))
      end
      assert.near(0.92, farthest, 5e-3)
    end
  end)

  it("looks from where it is told, straight down too", function()
    local camera = framing.camera({ 0, 0, 0 }, { 2, 2, 2 }, { from = { 0, 3, 0 }, fov = 90 })
    support.near({ 1, 2 + 1 / 0.92, 1 }, camera.eye)
  end)

  it("gives a camera for a point and for nothing", function()
    support.near({ 1, 2, 3 }, framing.camera({ 1, 2, 3 }, { 1, 2, 3 }).target)
    support.near({ 0, 0, 0 }, framing.camera(pt.scene({}):bounds()).target)
  end)
end)
