/* A scene compiled into flat, read-only arrays: all that the kernel sees of it.
 *
 * The kernel reads records four words at a time, so fields that are used together come in fours. */
#pragma once

#include "accel/bvh.h"
#include "accel/light_table.h"
#include "accel/material_table.h"
#include "accel/shape_table.h"
#include "accel/sky.h"
#include "scene/scene.h"

/* What a piece of surface is made of. Each placement has one for each slot of its geometry. */
typedef struct binding {
    int32_t material;
    int32_t light; /* NO_LIGHT unless it emits */
    const node *shape;
} binding;

/* What a world depends on, beside its scene. */
typedef struct {
    bvh_method method;
    bool is_for_whitted;
} world_style;

typedef struct world {
    bool is_current;
    world_style style;
    float origin[3]; /* A scene far from its own origin is moved here, where floats are dense. */
    material_table materials;
    binding *bindings;
    shape_table shapes;
    light_table lights;
    sky sky;
} world;

/* Compiles the scene into `compiled`, which is all zeros at first. Meshes keep their BVHs, and the top
 * level is kept unless a shape has changed. After a failure it can only be updated again, or freed. */
bool world_update(world *compiled, const scene *source, world_style style, int threads, error *err);

void world_free(world *compiled);
