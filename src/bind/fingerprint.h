/* core.fingerprint. */
#pragma once

#include <lua.h>

enum { FINGERPRINT_DIGITS = 32 };

int fingerprint_l_values(lua_State *L);

/* What core.fingerprint gives for one string of these bytes. Any thread may call this. */
void fingerprint_bytes(char text[FINGERPRINT_DIGITS + 1], const void *bytes, size_t size);
