std = "lua54"
max_line_length = 120
files["tests/lua"] = { std = "+busted" }
-- The benchmark's scenes are kept exactly as they were when their references were rendered.
files["tests/scenes"] = { max_line_length = 130 }
