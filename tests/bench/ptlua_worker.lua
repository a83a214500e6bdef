-- Renders for the benchmark, in the protocol that worker.py describes.
local json = require "dkjson"
local pt = require "ptlua"

---@param message table
local function reply(message)
  io.write("reply ", json.encode(message), "\n"):flush()
end

local opening = json.decode(io.read())
local scene, options = pt.include(opening.script, opening.argument)
reply { version = pt.version }

for line in io.lines() do
  local request = json.decode(line)
  options.width, options.height, options.spp, options.seed = request.size, request.size, request.spp, request.seed
  options.threads = opening.threads
  for name, value in pairs(opening.options) do
    options[name] = value
  end

  local ok, image, stats = pcall(pt.render, scene, options)
  if ok then
    for _ = 2, request.calls do
      pt.render(scene, options)
    end
    if request.picture then
      image:save(request.picture)
    end
    reply { seconds = stats.seconds, build_seconds = stats.build_seconds, triangles = stats.triangles, isa = stats.isa }
  else
    reply { refusal = image }
  end
end
