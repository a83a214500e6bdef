/* pt.translate, pt.scale, pt.rotate, pt.look_at and pt.matrix. */
#pragma once

#include "bind/object.h"
#include "scene/transform.h"

typedef struct {
    object header;
    transform map;
} transform_object;

extern const object_type transform_type, rotate_type, look_at_type;

/* A `transform` that has an inverse; the identity by default. */
extern const field_kind transform_field;

/* Adds the functions to the table on top. */
void transform_export(lua_State *L);
