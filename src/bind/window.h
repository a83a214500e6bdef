/* image/window.h for Lua, and text to show in it: see core.open_window. */
#pragma once

#include "bind/message.h"

/* Adds `open_window` and `text_image` to the table on top. */
void window_export_core(lua_State *L);
