-- Options as scripts and command lines give them: those of pt.render and of image:save in one table, with `output`.
local core = require "ptlua.core"
local merge = require("ptlua.arguments").merge
local paths = require "ptlua.paths"

local options = {
  ---Those of pt.render and then of image:save, in order and by name.
  ---@type table<integer|string, ptlua.FieldDeclaration>
  declared = {},
  ---@type table<string, true>
  is_render = {},
  ---@type table<string, true>
  is_tone = {},
}

local declarations = core.declarations()
for _, owner in ipairs { { declarations.render, options.is_render }, { declarations.save, options.is_tone } } do
  local declaration, names = table.unpack(owner)
  for _, field in ipairs(declaration.fields) do
    table.insert(options.declared, field)
    options.declared[field.name], names[field.name] = field, true
  end
end

---An unknown name goes to pt.render, which refuses it.
---@param all table<string, any>
---@return table<string, any> render for pt.render
---@return table<string, any> tone for image:save
---@return string? output
function options.split(all)
  local render, tone = {}, {}
  for name, value in pairs(all) do
    (options.is_tone[name] and tone or render)[name] = value
  end
  render.output = nil
  return render, tone, all.output
end

---Sets options over a scene's own, and drops those of its own that would leave them with no effect.
---@param own table<string, any>
---@param given table<string, any>
---@return table<string, any>
function options.override(own, given)
  local kept = merge(own)
  if given.time or given.noise then
    kept.spp = nil
  end
  if given.lambda then
    kept.roulette = nil
  elseif given.roulette and given.roulette ~= "fixed" then
    kept.lambda = nil
  end
  return merge(kept, given)
end

---For a picture that is only saved, so that no script can take the AOVs from it.
---@param render table<string, any> valid options of pt.render
---@param path string
function options.warn_of_lost_aovs(render, path)
  local extension = paths.extension(path)
  if extension ~= "exr" and #(core.resolve_options(render).aovs or {}) > 0 then
    core.warn(("a .%s file has no room for 'aovs': give an output that ends in .exr"):format(extension))
  end
end

return options
