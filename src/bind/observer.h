/* Lets ptlua's own Lua look in on every render: see core.observe_renders. Unlike `on_progress`, this develops
 * the film only when a picture is asked for. */
#pragma once

#include "bind/message.h"
#include "render/render.h"

/* Whether the observer wants short passes, which refine the picture evenly. */
bool observer_wants_even_passes(lua_State *L);

/* Comes after a step. */
void observer_notify(lua_State *L, const render *job);

/* Comes with the finished image on top. */
void observer_finish(lua_State *L);

/* Adds `observe_renders` and `develop` to the table on top. */
void observer_export_core(lua_State *L);
