/* The module's entry point, for ptlua itself and for any other Lua 5.4. */
#pragma once

#include <lua.h>

#define PTLUA_VERSION "0.1.0"

/* Returns the module `ptlua`, and lets `require` find `ptlua.core` and the Lua modules inside. */
int luaopen_ptlua(lua_State *L);
