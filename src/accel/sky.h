/* The environment, prepared for lookup and for sampling in proportion to its light. */
#pragma once

#include "accel/distribution.h"
#include "scene/scene.h"

typedef struct {
    float radiance[3];
    float density; /* of choosing this texel, over the unit square of (u, v) */
} sky_texel;

/* Kept with the image that it was made from, for as long as that does not change. */
typedef struct {
    int references;
    int width, height;
    sky_texel *texels;
    distribution rows, columns;
    double mean_radiance; /* over the sphere and the channels */
} sky_map;

typedef struct {
    float tint[3]; /* 0 when there is no environment */
    float turn;    /* the rotation about +Y, in whole turns, within [0, 1) */
    sky_map *map;  /* NULL for a constant environment */
    double mean_radiance;
} sky;

bool sky_update(sky *compiled, const environment *source, int threads, error *err);
void sky_free(sky *compiled);
