local core = require "ptlua.core"
local json = require "dkjson"
local markup = require "support.markup"
local support = require "support"
local sweeps = require "support.sweeps"

local function parse_csv(source)
  local rows, fields, at = {}, {}, 1
  while at <= #source do
    local field = ""
    while source:sub(at, at) == '"' do
      local piece, after = source:match('^"([^"]*)"()', at)
      field, at = field .. piece .. (source:sub(after, after) == '"' and '"' or ""), after
    end
    local rest, ending, after = source:match("^([^,\n]*)([,\n])()", at)
    fields[#fields + 1], at = field .. rest, after
    if ending == "\n" then
      rows[#rows + 1], fields = fields, {}
    end
  end
  return rows
end

-- Uses the page as a reader would, and leaves what it saw in the title.
local PROBE = [[<script>
addEventListener("load", () => {
  const table = document.getElementById("figures");
  const column = (index) => [...table.tBodies[0].rows].map((row) => row.cells[index].textContent);
  const seen = { labels: column(1), heading: document.querySelector("h1").textContent };
  const depth = table.tHead.rows[0].cells[2].querySelector("button");
  depth.click();
  seen.ascending = column(2);
  depth.click();
  seen.descending = column(2);
  const slider = document.querySelector("figure input");
  slider.value = 20;
  slider.dispatchEvent(new Event("input"));
  seen.clip = getComputedStyle(document.querySelector(".wipe img")).clipPath;
  seen.reference = getComputedStyle(document.querySelector(".wipe")).backgroundImage.slice(0, 19);
  seen.widths = [...document.images].map((image) => image.naturalWidth);
  seen.plots = document.querySelectorAll("svg").length;
  seen.outside = document.querySelectorAll("link, [src]:not([src^='data:']), [href]:not([href^='#'])").length;
  seen.settings = document.getElementById("settings").textContent;
  document.title = encodeURIComponent(JSON.stringify(seen));
});
</script>]]

describe("a sweep's results", function()
  local results, awkward, folder

  setup(function()
    core.quiet(true)
    folder = core.temporary_folder()
    results = sweeps.small { vary = { lambda = { 0.25, 0.5 }, max_depth = { 0, 10, math.huge } } }
    local cells = {}
    for i, label in ipairs(sweeps.AWKWARD) do
      cells[i] = { label = label, max_depth = ({ 10, math.huge, 9, 100, 1, 2, 3 })[i] }
    end
    awkward = sweeps.small { cells = cells }
  end)

  teardown(function()
    folder:close()
  end)

  local function saved(source, name)
    source:save(folder.path .. "/" .. name)
    return support.read(folder.path .. "/" .. name)
  end

  it("have every figure with its standard error", function()
    local names = "seconds mean bias mse relmse variance bias2 efficiency mean_path_length rays spp_reached"
    for name in names:gmatch "%S+" do
      assert(results.rows[2][name .. "_se"] >= 0, name)
    end
  end)

  it("name the best row", function()
    for _, row in ipairs(results.rows) do
      assert(row.efficiency <= results:best("efficiency").efficiency)
      assert(row.relmse >= results:best("relmse").relmse)
      assert(math.abs(row.bias) >= math.abs(results:best("bias").bias))
    end
    assert.equal(0, results:best("relmse", "max").max_depth)
    assert.matches("did you mean 'efficiency'", sweeps.refusal(results.best, results, "eficiency"))
    assert.matches("colon", sweeps.refusal(results.best, "efficiency"))
  end)

  it("print as a table", function()
    local lines = {}
    for line in tostring(results):gmatch "[^\n]+" do
      lines[#lines + 1] = line
    end
    assert.equal(7, #lines)
    assert.matches("^λ +max_depth +seconds", lines[1])
    assert.matches("^0.25  ∞ .*±", lines[4])
  end)

  it("go to CSV and JSON without loss", function()
    local lines, data = parse_csv(saved(results, "a.CSV")), json.decode(saved(results, "a.json"))
    assert.equal(7, #lines)
    for i, row in ipairs(results.rows) do
      for j, name in ipairs(lines[1]) do
        local wanted = row[name] == math.huge and "inf" or row[name]
        assert.equal(wanted, tonumber(lines[i + 1][j]) or lines[i + 1][j])
        assert.equal(wanted, data.rows[i][name])
      end
    end
    assert.same({ width = 8, height = 8, spp = 4 }, data.options)
    assert.equal(512, data.references[1].spp)
    assert.matches("must end in .csv or .json", sweeps.refusal(saved, results, "a.xls"))
  end)

  it("keep labels as text in CSV and JSON", function()
    local lines, data = parse_csv(saved(awkward, "b.csv")), json.decode(saved(awkward, "b.json"))
    for i, label in ipairs(sweeps.AWKWARD) do
      assert.equal(label == "=1+1" and "'=1+1" or label, lines[i + 1][1])
      assert.equal(label, data.rows[i].label)
    end
  end)

  it("plot a line for each value that the axes do not show", function()
    local svg = results:plot { x = "lambda", y = "efficiency", log = "y" }
    assert.truthy(markup.texts(svg)["max_depth = ∞"])
    assert.equal(3, #markup.select(svg, "class", "line"))
    assert.equal(1, #markup.select(results:plot { where = { max_depth = 10 } }, "class", "line"))
    assert.equal(6, #markup.select(results:plot { x = "lambda", y = "max_depth", z = "mse" }, "class", "cell"))
  end)

  it("are written with points under a decimal-comma locale", function()
    if core.run { "localedef", "--quiet", "-i", "de_DE", "-f", "ISO-8859-1", folder.path .. "/comma" } ~= 0 then
      return pending "needs localedef and the locales' sources"
    end
    local code = [[
      local folder, small = os.getenv "LOCPATH", dofile("sweeps.lua").small
      for _, locale in ipairs { "C", "comma" } do
        assert(os.setlocale(locale))
        local results = small { vary = { lambda = { 0.25, 0.5 } }, cache = folder .. "/cache" }
        results:save(folder .. "/" .. locale .. ".csv")
        results:save(folder .. "/" .. locale .. ".json")
        results:report(folder .. "/" .. locale .. ".html")
      end
      io.write(("%.1f"):format(0.5))]]
    local files = { ["sweeps.lua"] = support.read "tests/lua/support/sweeps.lua" }
    assert.equal("0,5", support.output(support.run { "-e", code, files = files, env = { LOCPATH = folder.path } }))
    for _, extension in ipairs { ".csv", ".json", ".html" } do
      assert.equal(support.read(folder.path .. "/C" .. extension), support.read(folder.path .. "/comma" .. extension))
    end
  end)

  it("make a report that works in a browser #slow", function()
    local browser = core.find_program "chromium" or core.find_program "google-chrome"
    if not browser then
      return pending "needs Chromium"
    end
    local path = folder.path .. "/report.html"
    awkward:report(path, { title = "</title><i>&" })
    assert(core.write_file(path, support.read(path) .. PROBE))
    local status, page = core.run {
      browser,
      "--headless",
      "--no-sandbox", -- which cannot start as root or in a container
      "--disable-gpu",
      "--disable-background-networking",
      "--host-resolver-rules=MAP * ~NOTFOUND",
      "--user-data-dir=" .. folder.path .. "/profile",
      "--dump-dom",
      "file://" .. path,
    }
    assert.equal(0, status, page)
    local seen = json.decode((page:match("<title>(.-)</title>"):gsub("%%(%x%x)", function(code)
      return string.char(tonumber(code, 16))
    end)))
    assert.same(sweeps.AWKWARD, seen.labels)
    assert.equal("</title><i>&", seen.heading)
    assert.equal("1 2 3 9 10 100 ∞", table.concat(seen.ascending, " "))
    assert.equal("∞ 100 10 9 3 2 1", table.concat(seen.descending, " "))
    assert.matches("80%%", seen.clip)
    assert.equal('url("data:image/png', seen.reference)
    assert.equal(("8"):rep(14), table.concat(seen.widths))
    assert.same({ 6, 0 }, { seen.plots, seen.outside })
    assert.matches(core.cpu_model(), seen.settings, 1, true)
    assert.matches(core.version, seen.settings, 1, true)
  end)
end)
