-- pt.plot: any data as a figure. docs/plots.md describes the fields.
local arguments = require "ptlua.arguments"
local chart = require "ptlua.plot.chart"
local core = require "ptlua.core"
local heatmap = require "ptlua.plot.heatmap"
local read_figure = require "ptlua.plot.figure"

local fail = arguments.failure "pt.plot"

local PNG_ZOOM = "3" -- 288 dots an inch

---@param svg string
---@param format "png"|"pdf"
---@return string bytes
local function convert(svg, format)
  if not core.find_program "rsvg-convert" then
    fail("a .%s plot needs the program rsvg-convert (Debian's librsvg2-bin); an .svg plot needs nothing", format)
  end
  local folder <close> = core.temporary_folder()
  local input, output = folder.path .. "/plot.svg", folder.path .. "/plot." .. format
  arguments.expect(fail, core.write_file(input, svg))
  local zoom = format == "png" and PNG_ZOOM or "1"
  local status, said = core.run { "rsvg-convert", "--format", format, "--zoom", zoom, "--output", output, input }
  if status ~= 0 then
    fail("rsvg-convert failed: %s", said)
  end
  local file <close> = arguments.expect(fail, io.open(output, "rb"))
  return file:read "a"
end

---Draws any data as SVG, and writes it to 'file' if that is given.
---@param spec ptlua.plot_fields
---@return string svg
return function(spec)
  local figure = read_figure(spec)
  local canvas, area = (figure.kind == "heatmap" and heatmap or chart)(figure)
  local subject = (figure.z_label or figure.y_label or "values") .. " against " .. (figure.x_label or "x")
  local svg = canvas:document(area.width, area.height, figure.title or subject)
  if spec.file then
    local format = arguments.extension(fail, spec.file, { "svg", "png", "pdf" })
    arguments.expect(fail, core.write_file(spec.file, format == "svg" and svg or convert(svg, format)))
  end
  return svg
end
