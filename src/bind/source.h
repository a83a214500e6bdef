/* Lua code, from the user's files and from those inside ptlua, and the paths that it names. */
#pragma once

#include "bind/message.h"

/* Pushes where an input file is: beside the Lua file that is running, or else in the working directory, or
 * else beside one of that file's callers. */
bool source_push_input_path(lua_State *L, const char *path, error *err);

/* Pushes the code of a module inside ptlua as a function, if there is one of that name. */
bool source_push_module(lua_State *L, const char *name);

/* Lets `require` find the modules inside ptlua. */
void source_add_searcher(lua_State *L);

/* Add pt.include, and the functions of ptlua.core, to the table on top. */
void source_export(lua_State *L);
void source_export_core(lua_State *L);
