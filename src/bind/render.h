/* pt.render and its options. */
#pragma once

#include "bind/object.h"
#include "render/options.h"

typedef struct {
    object header;
    render_options data;
} options_object;

extern const object_type render_type;

/* These add their functions to the table on top: the public one, or ptlua.core. */
void render_export(lua_State *L);
void render_export_core(lua_State *L);
