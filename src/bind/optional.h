/* Which of the optional libraries this process can use. */
#pragma once

#include <lua.h>

/* Adds `optional_libraries` to the table on top. */
void optional_export_core(lua_State *L);
