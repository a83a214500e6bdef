/* pt.scene. */
#pragma once

#include "bind/camera.h"
#include "bind/environment.h"
#include "bind/node.h"
#include "render/render.h"

typedef struct {
    node_object root;
    const camera_object *view;
    const environment_object *sky;
    world *compiled;
    uint64_t compiled_at; /* the session's count of changes when `compiled` was brought up to date, or 0 */
} scene_object;

extern const object_type scene_type;

/* The scene as the core takes it, or an error of the function `label`. */
scene scene_object_data(lua_State *L, const scene_object *self, const char *label);

/* Whether anything may have changed since the scene was compiled. */
bool scene_object_is_stale(lua_State *L, const scene_object *self);

/* Follows a call that was to bring `compiled` up to date. */
void scene_object_note_compiled(lua_State *L, scene_object *self, bool succeeded);
