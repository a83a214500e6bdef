-- Which part of a job --shard names: K/N, or what Slurm and MPI say in the environment.
local core = require "ptlua.core"
local params = require "ptlua.params"

local rank = {}

local MOST_SHARDS = 1000000000

---@param name string
---@return integer?
local function variable(name)
  local text = os.getenv(name) or ""
  if text ~= "" and (#text > 9 or text:find "%D") then
    params.refuse(("--shard auto: %s must be a whole number, got '%s'"):format(name, text))
  end
  return tonumber(text) --[[@as integer?]]
end

---An array's indices may start anywhere and have a step. Where they have gaps, a task cannot tell how many come
---before it, so each index from the first to the last counts as a part.
---@return integer? index from 0
---@return integer? count
local function array_position()
  local id = variable "SLURM_ARRAY_TASK_ID"
  if not id then
    return nil
  end
  local first, last = variable "SLURM_ARRAY_TASK_MIN", variable "SLURM_ARRAY_TASK_MAX"
  if not (first and last and first <= id and id <= last) then
    params.refuse "--shard auto: SLURM_ARRAY_TASK_ID must be from SLURM_ARRAY_TASK_MIN to SLURM_ARRAY_TASK_MAX"
  end
  local step, tasks = math.max(variable "SLURM_ARRAY_TASK_STEP" or 1, 1), variable "SLURM_ARRAY_TASK_COUNT"
  local count = (last - first) // step + 1
  if tasks and tasks < count then
    core.warn(("--shard auto: the array has gaps, so %d of its %d parts are left to the run without --shard"):format(
      count - tasks, count))
  end
  return (id - first) // step, count
end

-- MPI comes first: when mpirun runs within a Slurm job, Slurm's variables describe its daemons.
local LAUNCHERS = {
  { "OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE" },
  { "PMI_RANK", "PMI_SIZE" },
  { "SLURM_PROCID", "SLURM_STEP_NUM_TASKS" },
  { "SLURM_PROCID", "SLURM_NTASKS" },
}

---@return integer? index from 0
---@return integer? count
local function task_position()
  -- A batch script is one process, though it is told of all the tasks that it may start with srun.
  local is_batch_script = os.getenv "SLURM_JOB_ID" and os.getenv "SLURM_PROCID" == "0"
  for _, names in ipairs(LAUNCHERS) do
    local index, count = variable(names[1]), variable(names[2])
    if index and count and not (is_batch_script and names[2] == "SLURM_NTASKS") then
      if index >= count then
        params.refuse(("--shard auto: %s is %d, but %s is only %d"):format(names[1], index, names[2], count))
      end
      return index, count
    end
  end
end

---Each element of an array may start several tasks.
---@return integer number
---@return integer count
local function from_environment()
  local element, elements = array_position()
  local task, tasks = task_position()
  if not element and not task then
    params.refuse "--shard auto: this is no task of a Slurm array, srun or mpirun; give --shard K/N"
  end
  return (element or 0) * (tasks or 1) + (task or 0) + 1, (elements or 1) * (tasks or 1)
end

---@param word string
---@return integer number from 1
---@return integer count
function rank.parse(word)
  if word == "auto" then
    return from_environment()
  end
  local number, count = word:match "^(%d+)/(%d+)$"
  number, count = tonumber(number or 0), tonumber(count or 0)
  if number < 1 or number > count or count > MOST_SHARDS then
    params.refuse(("--shard needs K/N, with K from 1 to N, or auto; got '%s'"):format(word))
  end
  return number, count
end

return rank
