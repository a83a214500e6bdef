/* Sampling a given light from a point. Which light is light_choice.h's business. */
#pragma once

#include "kernel/surface.h"

typedef struct {
    lane_vec direction;
    lane_float reach;   /* how far a shadow ray must get: to just short of the light */
    lane_color weight;  /* the arriving radiance over the density; 0 where the sample failed */
    lane_float density; /* over solid angle; infinite for a light of no size */
} light_sample;

/* `light` is valid in every lane. */
void light_sample_from(const world *compiled, lane_int light, const lane_vec *from, lane_point random,
                       light_sample *result) PER_ISA(light_sample_from);

/* The density with which light_sample_from() would have drawn a ray that hit a lamp. `mask` is not empty. */
lane_float light_density(const world *compiled, const ray_lanes *ray, lane_float distance,
                         const surface_lanes *surface, lane_mask mask) PER_ISA(light_density);
