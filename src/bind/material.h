/* The materials. A new one is a table of fields in material.c, and a line in module.c. */
#pragma once

#include "bind/texture.h"
#include "scene/material.h"

typedef struct {
    mix_part *items;
    size_t count;
} part_list;

typedef struct {
    object header;
    material data;
    part_list parts;
    textured values[MAP_COUNT]; /* the fields that take a texture, from which `data` is filled */
} material_object;

extern const object_type diffuse_type, mirror_type, glossy_type, glass_type, mix_type, emissive_type;
extern const object_type phong_type, principled_type;

/* A `const material *`. */
extern const field_kind material_field;
