-- The interactive prompt.

local complete = require "ptlua.cli.complete"
local core = require "ptlua.core"
local show = require "ptlua.show"

---@param prompt string
---@return string?
local function read_line(prompt)
  if core.can_edit_lines() then
    return core.edit_line(prompt, complete)
  end
  io.stdout:write(prompt):flush()
  return io.stdin:read "l"
end

---Reads an expression, or a statement over as many lines as it takes.
---@return function|false|nil chunk nil at the end of the input
---@return string? problem
local function read_chunk()
  local text = read_line "> "
  if not text then
    return nil
  end
  while true do
    local chunk, problem = load("return " .. text, "=stdin")
    if not chunk then
      chunk, problem = load(text, "=stdin")
    end
    local more = not chunk and problem:find "<eof>$" and read_line ">> "
    if not more then
      return chunk or false, problem
    end
    text = text .. "\n" .. more
  end
end

---@return boolean? ended
local function evaluate()
  local chunk, problem = read_chunk()
  if chunk == nil then
    return true
  end
  local results = table.pack((chunk or error(problem, 0))())
  for i = 1, results.n do
    results[i] = show.value(results[i])
  end
  if results.n > 0 then
    print(table.unpack(results, 1, results.n))
  end
end

---Reads, runs and prints until the input ends. Ctrl-C stops only the statement that is running.
---@param describe_error fun(problem: any): string
return function(describe_error)
  repeat
    local ok, result = xpcall(evaluate, describe_error)
    core.dismiss_interrupt()
    if not ok then
      io.stderr:write(result, "\n")
    end
  until ok and result or core.interrupted()
  print()
end
