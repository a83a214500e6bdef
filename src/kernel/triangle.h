/* The watertight triangle test (Woop, Benthin and Wald 2013). The lanes may be triangles or rays. */
#pragma once

#include "kernel/lane_vec.h"

/* A triangle as seen along a ray. */
typedef struct {
    lane_float u, v, w; /* in proportion to the corners' weights */
    lane_float depths[3];
    lane_mask covers_ray;
} seen_triangle;

/* Coordinates are turned so that the ray runs mostly along Z; `shear` is its x / z, y / z and 1 / z. Sheared,
 * it runs along Z from the origin, and meets the triangle if the three edges pass on the same side of (0, 0).
 * Those signs are exact, so neighbours agree on a shared edge and no ray slips between them. */
LANE_INLINE seen_triangle see_triangle(const lane_vec corners[3], lane_vec origin, lane_vec shear)
{
    lane_vec seen[3];
#pragma GCC unroll 3
    for (int i = 0; i < 3; i++) {
        lane_vec offset = vec_sub(corners[i], origin);
        seen[i] = (lane_vec){lane_multiply_add(offset.z, -shear.x, offset.x),
                             lane_multiply_add(offset.z, -shear.y, offset.y), offset.z};
    }
    lane_vec a = seen[0], b = seen[1], c = seen[2];
    lane_float u = lane_difference_of_products(c.x, b.y, c.y, b.x);
    lane_float v = lane_difference_of_products(a.x, c.y, a.y, c.x);
    lane_float w = lane_difference_of_products(b.x, a.y, b.y, a.x);
    lane_mask inside =
        lane_at_least(lane_min(lane_min(u, v), w), 0) | lane_at_most(lane_max(lane_max(u, v), w), 0);
    return (seen_triangle){u, v, w, {a.z, b.z, c.z}, inside};
}

/* NaN for a miss. */
LANE_INLINE lane_float distance_to_triangle(const seen_triangle *seen, lane_vec shear)
{
    const lane_float *depths = seen->depths;
    lane_float share = 1 / (seen->u + seen->v + seen->w);
    lane_float depth = lane_multiply_add(seen->v * share, depths[1] - depths[0], depths[0]);
    depth = lane_multiply_add(seen->w * share, depths[2] - depths[0], depth);
    return lane_select(seen->covers_ray, depth * shear.z, NAN);
}
