/* The picture that an interrupted render leaves: out.partial.png, for the output out.png. */
#pragma once

#include <lua.h>

/* core.expect_output. */
int partial_l_expect_output(lua_State *L);

/* Saves the image on top, if an output is expected, and says where. A failure is a warning. It runs no Lua
 * code, which the signal would stop. */
void partial_save(lua_State *L);
