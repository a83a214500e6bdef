/* What lua/ptlua/load needs from C to read models, their materials and course files. */
#pragma once

#include <lua.h>

/* Adds the functions to ptlua.core, which is on top. */
void model_export_core(lua_State *L);
