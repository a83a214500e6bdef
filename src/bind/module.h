/* The module's entry point, for ptlua itself and for any other Lua 5.4. */
#pragma once

#include <lua.h>

#define PTLUA_VERSION "0.1.0"

/* Returns the module `ptlua`, and lets `require` find `ptlua.core` and the Lua modules inside. It is
 * the one symbol that ptlua.so exports. */
__attribute__((visibility("default"))) int luaopen_ptlua(lua_State *L);
