-- Runs busted inside ptlua, from the project's folder: ./ptlua tests/lua/run.lua tests/lua/NAME_spec.lua [options]

-- Specs share code through require "support.NAME".
package.path = "tests/lua/?.lua;" .. package.path
-- A crash must not take the results before it along.
io.stdout:setvbuf "line"

-- busted's TAP reporter fails on a syntax error, and loses its message.
for _, word in ipairs(arg) do
  if word:find "_spec%.lua$" then
    assert(loadfile(word))
  end
end

require "busted.runner" { standalone = false }
