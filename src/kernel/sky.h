/* The light that comes from infinitely far. */
#pragma once

#include "accel/sky.h"
#include "kernel/lane_vec.h"

typedef struct {
    lane_color radiance;
    lane_float density; /* with which sky_sample() draws that direction, over solid angle */
} sky_value;

/* For the lanes of `mask`, which has at least one: each costs cache misses. */
sky_value sky_evaluate(const sky *source, const lane_vec *direction, lane_mask mask) PER_ISA(sky_evaluate);

sky_value sky_sample(const sky *source, lane_point random, lane_vec *direction) PER_ISA(sky_sample);
