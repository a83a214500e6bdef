-- How many samples a frame of a moving camera can afford, going by the frames before it.

---@class ptlua.Pace
---@field samples number
local Pace = {}
Pace.__index = Pace

local FRAME_SECONDS = 1 / 40 -- leaves room for the slow frames, within 30 a second
local LEAST_SHARE = 0.25 -- of a frame, that is spent on samples however slow the display is
local FIRST_SAMPLES, LEAST_SAMPLES, MOST_SPP = 96 * 96, 16 * 16, 16

---@return ptlua.Pace
function Pace.new()
  return setmetatable({ samples = FIRST_SAMPLES }, Pace)
end

---@param width integer
---@param height integer
---@return integer width, integer height, integer spp of the next frame
function Pace:plan(width, height)
  local share = self.samples / (width * height)
  if share >= 1 then
    return width, height, math.min(math.floor(share), MOST_SPP)
  end
  return math.ceil(width * math.sqrt(share)), math.ceil(height * math.sqrt(share)), 1
end

---@param samples integer those of a frame
---@param sampling number the seconds that they took
---@param overhead number the seconds that the rest of the frame took
function Pace:record(samples, sampling, overhead)
  local budget = math.max(FRAME_SECONDS - overhead, LEAST_SHARE * FRAME_SECONDS)
  local affordable = math.max(samples * budget / math.max(sampling, 1e-5), LEAST_SAMPLES)
  -- Falls at once and rises by halves, since a late frame is worse than a coarse one.
  self.samples = math.min(affordable, math.sqrt(affordable * self.samples))
end

return Pace
