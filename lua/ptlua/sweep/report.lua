-- Results as one HTML page that needs no other file.
local arguments = require "ptlua.arguments"
local core = require "ptlua.core"
local export = require "ptlua.sweep.export"
local number = require "ptlua.number"
local page = require "ptlua.sweep.page"
local pt = require "ptlua"
local statistics = require "ptlua.sweep.statistics"
local text = require "ptlua.plot.text"

local escape = text.escape

local FIELDS = arguments.declare("results:report", {
  { "title", "string", "The page's heading." },
  { "plots", "table[]", "The fields of results:plot for each plot; if absent, those of the main figures." },
  { "exposure", "number", "For the pictures, as in image:save." },
  { "tonemap", "string", "For the pictures, as in image:save." },
})
local PLOTTED = { "relmse", "seconds", "efficiency", "variance", "bias2", "mean_path_length" }
local MOST_LOSSLESS_PIXELS = 4e6 -- over all cells; beyond it the page would be too large to mail
local MOST_SERIES = 12

local DIGITS = {}
for i, digit in ("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"):gmatch "()(.)" do
  DIGITS[i - 1] = digit
end

---@param bytes string
---@return string
local function base64(bytes)
  local padding = -#bytes % 3
  local encoded = (bytes .. ("\0"):rep(padding)):gsub("...", function(three)
    local bits = (">I3"):unpack(three)
    return DIGITS[bits >> 18] .. DIGITS[bits >> 12 & 63] .. DIGITS[bits >> 6 & 63] .. DIGITS[bits & 63]
  end)
  return encoded:sub(1, -1 - padding) .. ("="):rep(padding)
end

---Whether a column's positive values span so much that they want a log axis.
---@param rows table[]
---@param name string
---@param ratio number
---@return boolean
local function spans(rows, name, ratio)
  local low, high = math.huge, 0
  for _, row in ipairs(rows) do
    if number.is_finite(row[name]) and row[name] > 0 then
      low, high = math.min(low, row[name]), math.max(high, row[name])
    end
  end
  return high > ratio * low
end

---The varied name that suits the x axis best: one that every cell sets, numeric if possible, with the most values.
---@param results ptlua.Results
---@return string|nil, integer values
local function choose_x(results)
  local best, best_score, best_count = nil, 0, 1
  for _, name in ipairs(results.varied) do
    local seen, count, is_numeric, is_everywhere = {}, 0, true, true
    for _, row in ipairs(results.rows) do
      local label = text.value(row[name])
      count, seen[label] = count + (seen[label] and 0 or 1), true
      is_numeric, is_everywhere = is_numeric and type(row[name]) == "number", is_everywhere and row[name] ~= nil
    end
    local score = count + (is_numeric and count > 2 and #results.rows or 0)
    if is_everywhere and score > best_score then
      best, best_score, best_count = name, score, count
    end
  end
  return best, best_count
end

---@param results ptlua.Results
---@return table[] fields for `results:plot`
local function default_plots(results)
  local x, values = choose_x(results)
  local plots, rows = {}, nil
  if not x or #results.rows / values > MOST_SERIES then
    rows = {}
    for i, row in ipairs(results.rows) do
      rows[i] = arguments.merge(row, { [""] = text.describe(row, results.varied, true) })
    end
  end
  for _, y in ipairs(PLOTTED) do
    local is_log = spans(results.rows, y, y == "bias2" and 1000 or 15)
    local log = (x and not rows and spans(results.rows, x, 30) and "x" or "") .. (is_log and "y" or "")
    if results.repeats > 1 or y ~= "variance" and y ~= "bias2" then
      plots[#plots + 1] = { rows = rows, x = rows and "" or x, y = y, series = rows and {}, log = log }
    end
  end
  return plots
end

---@param value any
---@param markup string
---@return string
local function table_entry(value, markup)
  local key = type(value) == "number" and value == value and (' data-value="%s"'):format(number.exact(value)) or ""
  return "<td" .. key .. ">" .. markup .. "</td>"
end

---@param add fun(format: string, ...: any)
---@param results ptlua.Results
local function add_table(add, results)
  add '<div class="scroll"><table id="figures"><thead><tr><th><button>cell</button></th>'
  for _, names in ipairs { results.varied, statistics.FIGURES } do
    for _, name in ipairs(names) do
      add("<th><button>%s</button></th>", escape(text.name(name)))
    end
  end
  add "</tr></thead><tbody>"
  for i, row in ipairs(results.rows) do
    add("<tr>%s", table_entry(i, ('<a href="#cell-%d">%d</a>'):format(i, i)))
    for _, name in ipairs(results.varied) do
      add("%s", table_entry(row[name], row[name] == nil and "" or escape(text.value(row[name]))))
    end
    for _, name in ipairs(statistics.FIGURES) do
      add("%s", table_entry(row[name], ("%s <small>%s</small>"):format(export.figure(row, name))))
    end
    add "</tr>"
  end
  add "</tbody></table></div>"
end

---One scale for all the error maps, so that they can be compared: about three times a middling cell's typical error.
---@param rows table[]
---@return number
local function error_scale(rows)
  local errors = {}
  for _, row in ipairs(rows) do
    errors[#errors + 1] = number.is_finite(row.relmse) and row.relmse > 0 and math.sqrt(row.relmse) or nil
  end
  table.sort(errors)
  return tonumber(number.format("%.1g", 3 * math.max(errors[#errors // 2 + 1] or 1, 1e-6))) or 1
end

---@param add fun(format: string, ...: any)
---@param results ptlua.Results
---@param settings table
local function add_pictures(add, results, settings)
  local pixels, scale, classes = 0, error_scale(results.rows), {}
  for _, row in ipairs(results.rows) do
    pixels = pixels + results:image(row).width * results:image(row).height
  end
  local format = pixels > MOST_LOSSLESS_PIXELS and "jpeg" or "png"
  local tone = { exposure = settings.exposure, tonemap = settings.tonemap }
  local function address(image, how)
    return "data:image/" .. format .. ";base64," .. base64(core.encode_image(image, format, how))
  end
  add(
    '<p class="note">Left of the divider is the cell’s first repeat, and right of it the reference. The maps show '
      .. "the root of each pixel’s relmse on one scale, from black (0) to pale yellow (%s or more).%s</p>",
    number.exact(scale),
    format == "jpeg" and " The pictures are JPEG, which softens noise." or ""
  )
  add '<div class="cells">'
  for i, row in ipairs(results.rows) do
    local image, reference = results:image(row), results:reference(row)
    if not classes[reference] then
      classes[reference] = "reference-" .. i
      add("<style>.%s { background-image: url(%s) }</style>", classes[reference], address(reference, tone))
    end
    add('<figure id="cell-%d"><figcaption><b>%d.</b> %s', i, i, escape(text.describe(row, results.varied)))
    add("<small>relmse %s in %s s</small></figcaption>", export.figure(row, "relmse"), export.figure(row, "seconds"))
    add('<div class="wipe %s"><img alt="Cell %d" src="%s"></div>', classes[reference], i, address(image, tone))
    add('<img alt="Error of cell %d" src="%s">', i, address(pt.heatmap(image, reference, { scale = scale }), {}))
    add '<input type="range" step="any" aria-label="Divider between cell and reference"></figure>'
  end
  add "</div>"
end

---@param fields table
---@return string
local function listing(fields)
  local items = {}
  for i, name in ipairs(arguments.sorted_keys(fields)) do
    items[i] = name .. " = " .. (name == "relmse" and number.rounded(fields[name], 3) or text.value(fields[name]))
  end
  return #items > 0 and table.concat(items, ", ") or "the defaults"
end

---@param add fun(format: string, ...: any)
---@param results ptlua.Results
local function add_settings(add, results)
  local function add_line(name, value)
    add("<tr><th>%s</th><td>%s</td></tr>", name, escape(value))
  end
  add '<table id="settings">'
  add_line("Options", listing(results.options))
  add_line("Varied", table.concat(results.varied, ", "))
  add_line("Repeats", tostring(results.repeats))
  for _, reference in ipairs(results.references) do
    add_line("Reference", listing(reference))
  end
  local seen = {}
  for _, row in ipairs(results.rows) do
    if not seen[row.cpu] then
      seen[row.cpu] = true
      add_line("CPU", row.cpu)
    end
  end
  add_line("Version", "ptlua " .. results.version)
  add "</table>"
end

---@param results ptlua.Results
---@param settings table
---@return string
return function(results, settings)
  arguments.check(arguments.failure "results:report", settings, FIELDS)
  local lines = {}
  local function add(format, ...)
    lines[#lines + 1] = format:format(...)
  end
  local varied = {}
  for i, name in ipairs(results.varied) do
    varied[i] = text.name(name)
  end
  local title = escape(settings.title or #varied > 0 and "A sweep of " .. table.concat(varied, ", ") or "A sweep")
  add '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
  add '<meta name="viewport" content="width=device-width, initial-scale=1">'
  add("<title>%s</title>\n<style>\n%s</style></head><body>\n<h1>%s</h1>", title, page.STYLE, title)
  for _, warning in ipairs(results.warnings) do
    add('<p class="warning">Warning: %s</p>', escape(warning))
  end
  add '<h2>Plots</h2>\n<div class="plots">'
  for _, spec in ipairs(settings.plots or default_plots(results)) do
    add("%s", results:plot(type(spec) == "table" and arguments.merge({ width = 420 }, spec) or spec))
  end
  add "</div>\n<h2>Figures</h2>"
  add '<p class="note">± and the plots’ error bars give one standard error. Click a heading to sort.</p>'
  add_table(add, results)
  add "<h2>Pictures</h2>"
  add_pictures(add, results, settings)
  add "<h2>Settings</h2>"
  add_settings(add, results)
  add("<script>\n%s</script></body></html>\n", page.SCRIPT)
  return table.concat(lines, "\n")
end
