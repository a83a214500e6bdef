/* What shapes, lights and groups have in common. */
#pragma once

#include "bind/material.h"
#include "bind/transform.h"
#include "scene/scene.h"

/* A type with more to hold begins with this. */
typedef struct {
    object header;
    node data;
    const char *name;
} node_object;

extern const object_type sphere_type, quad_type, box_type, triangle_type, mesh_type;
extern const object_type point_light_type, directional_light_type, group_type;

#define NODE_AT(member) offsetof(node_object, data.member)

#define NODE_TYPE(word, structure, kind)                                                                     \
    word, "pt." word, "node", .size = sizeof(structure), .variant = (kind)

/* The ends of the tables of fields. */
/* clang-format off */
#define NODE_FIELDS                                                                                          \
    {"transform", &transform_field, NODE_AT(transform), "Places it in its group.",                           \
     .presence = FIELD_DEFAULTED},                                                                           \
    {"name", &string_field, offsetof(node_object, name), "For the script's own use.",                        \
     .presence = FIELD_OPTIONAL, .view_only = true},                                                         \
    {0}

#define SHAPE_FIELDS                                                                                         \
    {"material", &material_field, NODE_AT(material), "If absent, its group's, or else grey diffuse.",        \
     .presence = FIELD_OPTIONAL},                                                                            \
    NODE_FIELDS
/* clang-format on */

/* The `update` of a node with nothing to work out; the others call it first. */
bool node_update(lua_State *L, object *header, int index, const field *changed, error *err);

/* Whether an update may have changed the node's form: it is not of the fields above. */
bool node_is_reshaped(const field *changed);

/* Pushes the object that a shape is part of. */
void node_push(lua_State *L, const node *shape);

/* Replaces the geometry, taking over the caller's reference. */
void node_set_geometry(node_object *self, geometry *mesh);

/* For the types that hold a geometry. */
#define GEOMETRY_HOLDER .methods = shape_methods, .release = node_release, .before_close = object_begin_change
void node_release(object *header);

extern const luaL_Reg shape_methods[];

/* The :bounds() of shapes, groups and scenes. */
int node_l_bounds(lua_State *L);
