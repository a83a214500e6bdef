/* Plain tables of results, which print their fields. */
#pragma once

#include <lua.h>

/* Pushes an empty table of a class that lua/ptlua/help/bindings.lua describes, such as "ptlua.Stats". */
void printable_create(lua_State *L, const char *class_name);
