/* Rays, and what they hit. */
#pragma once

#include "kernel/lane_vec.h"

/* Stands for an infinite distance, and is safe to multiply by 0. */
#define FAR_AWAY 1e30f

typedef struct {
    lane_vec origin, direction; /* the direction has length 1 in world space */
    lane_float near, far;       /* only what lies strictly between counts */
} ray_lanes;

/* Beside NO_OBJECT, which is a miss. */
enum { PANEL_OBJECT = -2 };

typedef struct {
    lane_float distance; /* the ray's `far` after a miss */
    lane_int object;
    lane_int part;  /* a panel's number, or the link of a mesh's leaf */
    lane_int place; /* in that leaf */
} hit_lanes;
