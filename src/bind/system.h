/* The part of ptlua.core that deals with files and other programs. */
#pragma once

#include "bind/message.h"

/* TMPDIR, or /tmp. */
const char *system_temporary_folder(void);

/* Returns true to Lua, or nil and the message. */
int system_push_outcome(lua_State *L, bool ok, const error *err);

/* Adds the functions to the table on top. */
void system_export_core(lua_State *L);
