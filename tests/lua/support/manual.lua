-- Reads the README and the pages under docs/, and sets up a reader's folder in which to try them.

local core = require "ptlua.core"
local models = require "support.models"
local support = require "support"

local manual = {}

-- The sorted paths of the folder's files whose names match.
function manual.files(folder, pattern)
  local paths = {}
  for _, name in ipairs(assert(core.list_folder(folder))) do
    paths[#paths + 1] = name:find(pattern) and folder .. "/" .. name or nil
  end
  table.sort(paths)
  return paths
end

function manual.pages()
  return { "README.md", table.unpack(manual.files("docs", "%.md$")) }
end

-- Returns a page's code blocks, each with its `line`, its `code` and, if it is fenced, its `language`; and the prose.
function manual.parse(text)
  local blocks, prose, open, previous, number = {}, {}, nil, "", 0
  for line in text:gmatch "([^\n]*)\n?" do
    number = number + 1
    local fence, indented = line:match "^%s*```(.*)", line:match "^    (.*)"
    if open and open.language then
      open.code = fence and open.code or open.code .. line .. "\n"
      open = not fence and open or nil
    elseif fence or indented and not open and previous == "" then
      open = { line = number, language = fence, code = fence and "" or indented .. "\n" }
      table.insert(blocks, open)
    elseif open and (indented or line == "") then
      open.code = open.code .. (indented or "") .. "\n"
    else
      open = nil
      table.insert(prose, line)
    end
    previous = line
  end
  assert(not (open and open.language), "a fence is never closed")
  return blocks, table.concat(prose, "\n")
end

local function prose_of(path)
  return "\n" .. select(2, manual.parse(support.read(path)))
end

-- The targets of a page's links and pictures that lie in the project, each as a `path` and perhaps an `anchor`.
function manual.links(page)
  local prose, links = prose_of(page):gsub("`[^`\n]*`", ""), {}
  for _, pattern in ipairs { "%]%(([^)%s]*)", ' src="([^"]*)', ' href="([^"]*)' } do
    for target in prose:gmatch(pattern) do
      local file, anchor = target:match "^([^#]*)#?(.*)"
      local path = file == "" and page or (page:match "^.*/" or "") .. file
      links[#links + 1] = not target:find "^%a+:" and { path = path, anchor = anchor ~= "" and anchor } or nil
    end
  end
  return links
end

-- The set of a page's anchors, as git hosts derive them from its headings.
function manual.anchors(page)
  local anchors = {}
  for heading in prose_of(page):gmatch "\n#+ ([^\n]*)" do
    anchors[heading:lower():gsub("[^%w _\128-\255-]", ""):gsub(" ", "-")] = true
  end
  return anchors
end

local function quoted(word)
  return "'" .. word:gsub("'", [['\'']]) .. "'"
end

-- A scratch folder that holds `files`, and a `./ptlua` whose renders are tiny.
function manual.desk(files)
  local folder = support.folder(files)
  local shrink = ("dofile %q"):format(core.real_path "tests/lua/support/shrink.lua")
  local wrapper = ('#!/bin/sh\nexec %s -e %s "$@"\n'):format(quoted(support.program), quoted(shrink))
  assert(core.run { "chmod", "+x", folder:write("ptlua", wrapper) } == 0)
  return folder
end

-- Runs shell commands at a desk, with its ptlua on the PATH. They must succeed; returns what they printed.
function manual.run(desk, commands)
  local script = 'cd "$1" && PATH="$PWD:$PATH"\n' .. commands
  local status, output = core.run { "bash", "-e", "-o", "pipefail", "-c", script, "bash", desk:path() }
  assert(status == 0, ("%s\nexited with status %s:\n%s"):format(commands, status, output))
  return output
end

-- What the pages take a reader to have at hand.
function manual.readers_files()
  local picture = core.encode_image(models.image { { 0.2, 0.8 } }, "pfm") -- A file is read by its contents.
  local model = models.square .. models.face
  return {
    ["render.exr"] = picture, ["reference.exr"] = picture, ["model.obj"] = model, ["bunny.obj"] = model,
    ["script.lua"] = core.embedded "examples/cornell.lua",
  }
end

return manual
