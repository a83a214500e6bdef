/* Rays that leave the lights, for the bidirectional integrator.
 *
 * A ray density is a probability for each unit of area across the ray and of solid angle; for a light of no
 * size, or of one direction, for each unit of area alone. Areas here are in squares of the scene's radius,
 * which keeps the squares of densities within the range of floats. */
#pragma once

#include "kernel/light.h"

/* Where a ray started. */
typedef struct {
    lane_vec normal;
    lane_float area_scale;
    lane_int light, kind;
    lane_float density; /* with which light_sample_from() gives the sky's direction */
    lane_float unused;
} emitter_lanes;

typedef struct {
    ray_lanes ray;
    lane_color weight; /* the radiance over the ray density; 0 where the sample failed */
    emitter_lanes source;
} light_ray;

typedef struct {
    lane_point place, direction;
    lane_float side;
} emit_random;

/* The table has a light to choose. */
void emit_rays(const world *compiled, const emit_random *random, light_ray *result) PER_ISA(emit_rays);

/* The ray density of emit_rays() at `distance` from a light, were none aimed. `density` is light_sample's;
 * only the sky's counts. `mask` is not empty. */
lane_float emit_density(const light_table *table, lane_int light, lane_float density, lane_float distance,
                        lane_mask mask) PER_ISA(emit_density);

/* A ray's first stretch, seen from the point that it met. */
typedef struct {
    lane_float
        density;     /* of sampling it backwards by light_sample_from(); 1 for a light that no ray can hit */
    lane_float gain; /* for a point light that does not fade as the square of the distance */
} first_stretch;

first_stretch emit_look_back(const world *compiled, const emitter_lanes *source, const ray_lanes *back,
                             lane_float distance, lane_mask mask) PER_ISA(emit_look_back);

LANE_INLINE lane_mask emitter_can_be_hit(lane_int kind)
{
    return mask_not(lane_int_equal(kind, LIGHT_POINT) | lane_int_equal(kind, LIGHT_DIRECTIONAL));
}
