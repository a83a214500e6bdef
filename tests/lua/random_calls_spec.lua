-- Drives the API with seeded random calls, valid and not, among collections and closed objects. The calls come from
-- the declarations, so a new type or field joins in by itself. `make test-address` is what finds a bad access.
local core = require "ptlua.core"
local pt = require "ptlua"
local support = require "support"

local SEEDS, CALLS, POOL_SIZE = tonumber(os.getenv "PTLUA_RANDOM_SEEDS" or 12), 2000, 6

local random = math.random
local function pick(list)
  return list[random(math.max(#list, 1))]
end

local types, declarations = {}, core.declarations()
for _, declared in ipairs(declarations) do
  if declared.label == "pt." .. declared.name and declared.name ~= "render" and declared.name ~= "read_image"
    and declared.name ~= "heatmap" then
    table.insert(types, declared)
  end
end

local pools, folder

local function keep(ok, value)
  local name, family = core.type(value)
  if ok and name then
    for _, key in ipairs { family or name, "any" } do
      pools[key] = pools[key] or {}
      pools[key][random(math.min(#pools[key] + 1, key == "any" and 40 or POOL_SIZE))] = value
    end
  end
  return ok
end

local function pooled(key)
  return pick(pools[key] or {})
end

local function vector()
  return { random() * 4 - 2, random() * 4 - 2, random() * 4 - 2 }
end

local function list_of(count, make, ...)
  local list = {}
  for i = 1, count do
    list[i] = make(...)
  end
  return list
end

local function junk()
  local loop = {}
  loop[1] = loop
  local choice = random(4)
  return choice == 1 and pooled "any"
    or choice == 2 and pick { 0, -1, 0.5, 1e30, -1e300, 1e-42, 0 / 0, math.huge, math.mininteger, math.maxinteger }
    or choice == 3 and pick { "", "a\0b", "#12", true, print, io.stdout, coroutine.create(print) }
    or pick { {}, loop, { 0, 0, 0 }, { 1, 0 / 0, 1 }, { 1e38, 1e38, -1e38 }, { pooled "any" }, { { 1, 2, 99 } },
      setmetatable({}, { __index = error, __len = error }) }
end

-- By a field's name, or else by its type.
local makers = {
  number = function() return random() end,
  integer = function() return random(4) end,
  boolean = function() return random(2) == 1 end,
  string = function() return "name" end,
  ["ptlua.vector"] = vector,
  ["ptlua.color"] = function() return { random(), random(), random() } end,
  ior = function() return 1 + random() end,
  vertices = function() return list_of(random(3, 4), vector) end,
  normals = function() return list_of(3, vector) end,
  faces = function() return { { 1, 2, 3 }, { 3, 2, random(4) } } end,
  parts = function() return { { 1, pooled "material" }, { random(), pooled "material" } } end,
  checker = function() return { random(), random() } end,
  images = function() return list_of(2, pooled, "image") end,
  file = function() return folder:path(pick { "a.obj", "a.png", "absent" }) end,
}

local function value_for(field)
  if random(12) == 1 then
    return junk()
  elseif field.choices then
    return pick(field.choices)
  end
  local kind = field.type:match(random(2) == 1 and "^[^|]*" or "[^|]*$")
  local make = makers[field.name] or makers[kind]
  return make and make() or pooled(kind:match "^ptlua%.(%w+)$" or "none")
end

local function fields_for(declared, rarity)
  local fields = {}
  for _, field in ipairs(declared.fields) do
    if field.presence == "required" or random(rarity) == 1 then
      fields[field.name] = value_for(field)
    end
  end
  return fields
end

local actions = {}

function actions.construct()
  local declared = pick(types)
  local fields = fields_for(declared, 4)
  if declared.name == "scene" or declared.name == "group" then
    table.move(list_of(4, pooled, "node"), 1, random(4), 1, fields)
  elseif declared.name == "sky" then
    fields.width = 8 * random(4) -- The default takes long to bake, and longer to compare.
  elseif declared.name == "mesh" and random(2) == 1 then
    fields.vertices, fields.faces = makers.vertices(), makers.faces()
  end
  return keep(pcall(pt[declared.name], random(30) == 1 and junk() or fields))
end

local function some_object()
  local object = pooled "any" or pt.vec(1, 2, 3)
  return object, declarations[core.type(object)]
end

function actions.assign()
  local object, declared = some_object()
  local field = pick(declared.fields) or { name = "absent", type = "number" }
  keep(pcall(function() return object[field.name] end))
  return pcall(function() object[field.name] = random(8) > 1 and value_for(field) or nil end)
end

function actions.call()
  local object, declared = some_object()
  local name = pick(declared.methods)
  local arguments = list_of(random(0, 4), pick { junk, vector, makers.integer, function() return pooled "node" end })
  -- A save that fails would rescue its picture into the working directory.
  return name ~= "save" and keep(pcall(function()
    local method = object[name]
    return method(random(10) == 1 and junk() or object, table.unpack(arguments, 1, 4))
  end))
end

function actions.compute()
  local a, b = pooled "any", random(2) == 1 and pooled "any" or junk()
  return keep(pcall(pick {
    function() return a * b end,
    function() return a + b end,
    function() return tostring(a), #a, a == b end,
    function() return pt.compare(pooled "image", b) end,
    function() return pt.heatmap(pooled "image", pooled "image") end,
    function() return pt.translate(vector()) * pt.scale(b) end,
    function() return core.fingerprint(a, b) end,
  }))
end

function actions.collect()
  if random(3) == 1 then
    return pcall(function() local _ <close> = pooled "any" end)
  end
  return pcall(collectgarbage, random(10) == 1 and "collect" or "step")
end

function actions.render()
  local scene = pooled "scene"
  if not scene or random(2) == 1 then
    local made, fresh = pcall(pt.scene, { camera = pt.camera { eye = { 0, 1, 5 } }, pooled "node", pooled "node" })
    scene = keep(made, fresh) and fresh
  end
  local options = fields_for(declarations.render, 8)
  -- These decide how long it takes.
  options.width, options.height, options.spp, options.max_depth = random(5), random(5), random(3), random(0, 6)
  options.threads, options.checkpoint = random(2), random(40) == 1 and folder:path("checkpoint" .. random(99)) or nil
  options.on_progress = random(3) == 1 and function()
    assert(actions[pick { "assign", "call", "collect", "construct", "render" }]() or random(2) == 1)
  end or nil
  return keep(pcall(pt.render, scene, options))
end

local MIX = { "construct", "construct", "construct", "assign", "assign", "call", "compute", "collect", "render" }

local function run(seed, outcomes)
  math.randomseed(seed)
  pools = {}
  for _ = 1, CALLS do
    local name = pick(MIX)
    local outcome = name .. (actions[name]() and " succeeded" or " failed")
    outcomes[outcome] = (outcomes[outcome] or 0) + 1
  end
  pools = nil
end

describe("random calls", function()
  it("succeed or raise errors, and leave no memory behind", function()
    local scratch <close> = support.folder { ["a.obj"] = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n",
      ["a.png"] = core.encode_image(pt.image { 2, 2 } + 0.5, "png") }
    folder = scratch
    local function held()
      for _ = 1, 3 do -- An object with a finaliser outlives one collection.
        collectgarbage()
      end
      return core.memory_in_use()
    end
    pt.render(support.ball_scene(), { width = 64, height = 64, spp = 1, threads = 2 }) -- Threads keep their workspace.
    local before, outcomes = held(), {}
    for seed = 1, SEEDS do
      run(seed, outcomes)
      assert.equal(before, held(), "with the seed " .. seed)
    end
    for name in pairs(actions) do
      for _, outcome in ipairs { " succeeded", " failed" } do
        assert.is_true((outcomes[name .. outcome] or 0) > 10 * SEEDS, name .. outcome)
      end
    end
  end)
end)
