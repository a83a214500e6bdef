-- --view: a window on the script's scene. See docs/viewer.md.
local Loop = require "ptlua.view.loop"
local Source = require "ptlua.view.source"
local Viewer = require "ptlua.view.viewer"
local core = require "ptlua.core"
local examples = require "ptlua.cli.examples"
local params = require "ptlua.params"

---@param path string
---@param describe_error fun(problem: any): string
return function(path, describe_error)
  local window <close>, lack = core.open_window()
  if not window then
    error(("--view: %s\nWithout a window, --display-server HOST:PORT shows renders in tev."):format(lack), 0)
  end
  core.before_render(nil)
  local viewer = Viewer.new(window, Source.new(path, describe_error))
  local subject, problem = viewer.source:load()
  -- Any other error can be mended with the window open.
  local is_missing = not core.file_stamp(path) and not (not path:find "/" and examples.find(path))
  if not subject and (is_missing or problem == params.usage_error or core.interrupted()) then
    error(problem, 0)
  end
  viewer:adopt(subject, problem)
  Loop.new(viewer):run()
end
