-- --shard: this process does its part of each job in the script. See docs/long-jobs.md.
--
-- A shard has no results to give the script, so a job returns a stand-in. Saving that does nothing, which lets the
-- script go on to its next job; any other use ends the process, so that nothing is computed from a part.
local core = require "ptlua.core"
local params = require "ptlua.params"
local pt = require "ptlua"

local shard = {}

---@class ptlua.Part
---@field number integer from 1
---@field count integer
local Part = {}
Part.__index = Part

---@type ptlua.Part?
local own
local is_in_job, has_split = false, false

---This process's part of a job that is about to start; hold it in a `<close>` variable. It is nil without --shard,
---and for work within another job, which is done whole.
---@return ptlua.Part?
function shard.claim()
  if own and not is_in_job then
    is_in_job = true
    return own
  end
end

function Part.__close()
  is_in_job = false
end

---@return string
function Part:__tostring()
  return ("shard %d/%d"):format(self.number, self.count)
end

---Pieces are dealt out in turn, since neighbours tend to cost about the same.
---@param piece integer from 1
---@return boolean
function Part:owns(piece)
  return (piece - 1) % self.count == self.number - 1
end

---@param reason string
local function stop(reason)
  local _, placed = pcall(core.fail, reason)
  core.note(("%s ends at %s; the rest is for the run without --shard"):format(own, placed))
  os.exit(0, true)
end

---Says that the job cannot be split. That is an error unless an earlier one could.
---@param label string
---@param reason string
function Part:refuse(label, reason)
  local message = ("%s: --shard cannot split %s"):format(label, reason)
  if has_split then
    core.warn(("%s, so %s ends here; the rest is for the run without --shard"):format(message, self))
    os.exit(0, true)
  end
  params.refuse(message)
end

local StandIn = {}

function StandIn.__close() end

---@return string
function StandIn.__tostring()
  return ("(%s has no results: the run without --shard gathers them)"):format(own)
end

-- Error messages call `__describe` on a value that is not of the type wanted.
for event in ("index newindex pairs len add sub mul div unm describe"):gmatch "%a+" do
  StandIn["__" .. event] = function()
    stop "the script needs the whole job's result"
  end
end

---@param summary string what this process did
---@param ignored string[] the methods of the real result that only write files
---@param known? table<string, any> those of its fields that a shard can tell
---@return any stand_in
function Part:finish(summary, ignored, known)
  has_split = true
  core.note(("%s has done %s"):format(self, summary))
  local stand_in = known or {}
  for _, name in ipairs(ignored) do
    stand_in[name] = function()
      return stand_in
    end
  end
  return setmetatable(stand_in, StandIn)
end

local render_whole = pt.render

---@param scene ptlua.scene
---@param options? table<string, any>
---@return ptlua.image, table stats
local function render(scene, options)
  local part <close> = shard.claim()
  if not part then
    return render_whole(scene, options)
  end
  local resolved = core.resolve_options(options)
  if resolved.noise then
    part:refuse("pt.render", "a render with 'noise', since only the whole picture tells where to stop")
  elseif (resolved.checkpoint or "") == "" then
    part:refuse("pt.render", "a render that has no 'checkpoint', beside which its parts would be kept")
  elseif resolved.time or resolved.spp == math.huge then
    part:refuse("pt.render", "a render whose samples are not known ahead: give a finite 'spp' and no 'time'")
  end
  local image <close>, stats = core.render_part(scene, options, part.number, part.count)
  local summary = ("%d of the %d samples a pixel of %s"):format(stats.spp, resolved.spp, resolved.checkpoint)
  return part:finish(summary, { "save", "close" }, { width = image.width, height = image.height }), stats
end

---Makes this process a shard.
---@param number integer
---@param count integer
function shard.begin(number, count)
  own = setmetatable({ number = number, count = count }, Part)
  pt.render = render
  core.expect_output = function() end -- The shards would all write their unfinished pictures to one file.
end

---@return boolean
function shard.is_active()
  return own ~= nil
end

---Comes when the script has ended.
function shard.check_used()
  if own and not has_split then
    params.refuse "--shard cannot split a script that has no render, sweep or animation"
  end
end

return shard
