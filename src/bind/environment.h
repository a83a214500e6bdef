/* pt.environment and pt.sky. */
#pragma once

#include "bind/image.h"
#include "scene/scene.h"

/* Both begin with this. */
typedef struct {
    object header;
    environment data; /* holds a reference to its map */
} environment_object;

extern const object_type environment_type, sky_type;

/* What the two types share. */
extern const luaL_Reg environment_methods[];
void environment_release(object *header);

/* Takes over the caller's reference to the map, which may be NULL. */
void environment_set_map(environment_object *self, image *map);

#define ENVIRONMENT_TYPE(word, structure)                                                                    \
    word, "pt." word, "environment", .size = sizeof(structure), .methods = environment_methods,              \
                                     .release = environment_release, .before_close = object_begin_change

/* clang-format off */
#define ENVIRONMENT_FIELDS                                                                                   \
    {"scale", &float_field, offsetof(environment_object, data.scale), "Multiplies the radiance.",            \
     .initial = {1}, .range = AT_LEAST(0)},                                                                  \
    {"rotation", &float_field, offsetof(environment_object, data.rotation),                                  \
     "Turns the map about +Y, in degrees, as pt.rotate does.", .initial = {0}},                              \
    {0}
/* clang-format on */
