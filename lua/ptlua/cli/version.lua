-- --version: the kernel, and which of the optional parts are there.

local core = require "ptlua.core"

local PROGRAMS = {
  { name = "ffmpeg", purpose = "MP4, WebM and GIF videos" },
  { name = "rsvg-convert", purpose = "plots as PNG and PDF" },
}

return function()
  print(("ptlua %s (%s, %s kernel)"):format(core.version, _VERSION, core.isa()))
  local parts = core.optional_libraries()
  for _, program in ipairs(PROGRAMS) do
    parts[#parts + 1] = { name = program.name, purpose = program.purpose, is_found = core.find_program(program.name) }
  end
  for _, part in ipairs(parts) do
    print(("  %-9s%s, for %s"):format(part.is_found and "found" or "missing", part.name, part.purpose))
  end
end
