/* The heart of the watertight triangle test (Woop, Benthin and Wald 2013). */
#pragma once

#include "kernel/lane_vec.h"

/* The corners are in a space sheared so that the ray runs along Z from the origin. It meets the triangle
 * if the three edges pass on the same side of (0, 0). Those signs are exact, so neighbours agree on a shared
 * edge and no ray slips between them. Returns z × `z_scale` at the hit, or NaN. */
LANE_INLINE lane_float meet_sheared_triangle(const lane_vec corners[3], lane_float z_scale)
{
    lane_vec a = corners[0], b = corners[1], c = corners[2];
    lane_float u = lane_difference_of_products(c.x, b.y, c.y, b.x);
    lane_float v = lane_difference_of_products(a.x, c.y, a.y, c.x);
    lane_float w = lane_difference_of_products(b.x, a.y, b.y, a.x);
    lane_mask inside =
        lane_at_least(lane_min(lane_min(u, v), w), 0) | lane_at_most(lane_max(lane_max(u, v), w), 0);
    lane_float share = 1 / (u + v + w);
    lane_float z = a.z + v * share * (b.z - a.z) + w * share * (c.z - a.z);
    return lane_select(inside, z * z_scale, NAN);
}
