-- Runs busted inside ptlua, from the project's folder: ./ptlua tests/lua/run.lua tests/lua/NAME_spec.lua [options]

-- Specs share code through require "support.NAME".
package.path = "tests/lua/?.lua;" .. package.path
-- A crash must not take the results before it along.
io.stdout:setvbuf "line"

require "busted.runner" { standalone = false }
