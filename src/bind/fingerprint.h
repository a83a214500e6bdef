/* core.fingerprint. */
#pragma once

#include <lua.h>

int fingerprint_l_values(lua_State *L);
