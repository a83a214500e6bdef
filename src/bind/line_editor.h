/* The prompt's line editing, by GNU Readline or libedit, whichever is installed. */
#pragma once

#include "base/error.h"

#include <lua.h>

/* Loads either library, or says how to get one. */
bool line_editor_load(error *err);

/* Adds `can_edit_lines` and `edit_line` to the table on top. */
void line_editor_export_core(lua_State *L);
