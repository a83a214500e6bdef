/* pt.texture, and the fields that take one in place of a constant. */
#pragma once

#include "bind/image.h"
#include "scene/texture.h"

typedef struct {
    object header;
    texture data; /* its bitmap belongs to a guard that the object holds on to */
    const char *file, *contents;
    const image_object *source;
} texture_object;

extern const object_type texture_type;

/* A texture, or else a constant. With a texture the numbers are 1. */
typedef struct {
    const texture *map;
    float numbers[3];
} textured;

/* Each is a `textured`. The last takes only a texture. */
extern const field_kind textured_color_field, textured_number_field, texture_field;
