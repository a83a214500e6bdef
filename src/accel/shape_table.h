/* The scene's shapes, each in the form that is quickest to trace:
 *   - a few flat faces are panels, tested across rays;
 *   - other small meshes are copied into one world-space mesh, the loose mesh, with one BVH;
 *   - spheres and larger meshes are objects with a transform. A few are listed and tested across rays;
 *     when there are more they go under the top-level BVH. */
#pragma once

#include "accel/bvh.h"
#include "accel/panel.h"
#include "base/hash.h"
#include "scene/placement.h"

/* A mesh, or the unit sphere, under a transform. */
typedef struct {
    float to_object[3][4]; /* rows of the linear part's inverse, each followed by to_world's translation */
    float to_world[3][4];  /* rows */

    float lower[3]; /* in its own space */
    int32_t is_sphere;
    float upper[3];
    bvh_link root;

    float stretch;      /* no coordinate grows by more than this factor */
    float volume_scale; /* |determinant| */
    uint32_t first_binding;
    int32_t smooth;

    float grain;
    const char *block; /* the mesh's BVH */
    geometry *mesh;    /* holds a reference */
} object_record;

/* The loose mesh is always the first object, with the identity for a transform. Its slots are bindings. */
enum { LOOSE_OBJECT = 0, NO_OBJECT = -1 };

typedef struct {
    panel_set panels;
    object_record *objects;
    uint32_t object_count;
    uint32_t listed_count; /* The first objects are listed, and the rest are under `top`. */
    bvh loose_tree, top;
    int32_t *object_of; /* by placement: NO_OBJECT for a light, or a shape that cannot be seen */
    uint64_t triangle_count;
    bool has_smooth;
    hash built_from;
} shape_table;

typedef struct {
    const placement *placed;
    uint32_t first_binding;
    bool emits, focuses;
} shape_source;

static inline bool is_shape(const node *item)
{
    return item->kind == NODE_MESH || item->kind == NODE_SPHERE;
}

static inline uint32_t shape_slot_count(const node *shape)
{
    return shape->kind == NODE_MESH ? shape->geometry->slot_count : 1;
}

/* Before its own transform. */
box shape_bounds(const node *shape);

/* Rebuilds the table, unless it was built from the same shapes in the same places. */
bool shape_table_update(shape_table *table, const shape_source *sources, size_t count, box bounds,
                        bvh_method method, int threads, error *err);

void shape_table_free(shape_table *table);
