/* The bulk of a course file, which is too slow in Lua: its lines of vertices and triangles. */
#pragma once

#include <lua.h>

/* Adds `read_rows` and `pack_triangles` to ptlua.core, which is on top. */
void rows_export_core(lua_State *L);
