-- Builds the module from the source in this folder: luarocks --lua-version 5.4 make
rockspec_format = "3.0"
package = "ptlua"
version = "dev-1"
source = { url = "file://." }
description = {
  summary = "A physically based path tracer",
  detailed = "Stills, turntables and parameter sweeps with their plots. It needs pkg-config, stb and cglm.",
}
dependencies = { "lua >= 5.4, < 5.5" }
build = {
  type = "make",
  build_target = "module",
  build_variables = { CFLAGS = "$(CFLAGS)", CPPFLAGS = "-isystem '$(LUA_INCDIR)'", LUA_PACKAGE = "" },
  install_pass = false,
  install = { lib = { ptlua = "build/module/ptlua.so" } },
  copy_directories = { "examples", "stubs" },
}
