/* pt.environment. */
#pragma once

#include "bind/image.h"
#include "scene/scene.h"

typedef struct {
    object header;
    environment data; /* holds a reference to its map */
    const char *file;
    const image_object *source;
} environment_object;

extern const object_type environment_type;
