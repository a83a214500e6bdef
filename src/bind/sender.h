/* base/sender.h for Lua: see core.open_sender. */
#pragma once

#include "bind/message.h"

/* Adds `open_sender` to the table on top. */
void sender_export_core(lua_State *L);
