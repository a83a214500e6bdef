/* The light that comes from infinitely far. */
#pragma once

#include "accel/sky.h"
#include "kernel/lane_vec.h"

typedef struct {
    lane_color radiance;
    lane_float density; /* with which sky_sample() draws that direction, over solid angle */
} sky_value;

sky_value sky_evaluate(const sky *source, const lane_vec *direction) PER_ISA(sky_evaluate);

sky_value sky_sample(const sky *source, lane_point random, lane_vec *direction) PER_ISA(sky_sample);
