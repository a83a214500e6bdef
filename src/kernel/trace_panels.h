/* Tests every panel against a vector of rays. */
#pragma once

#include "accel/shape_table.h"
#include "kernel/ray.h"

/* Whether the outline goes around (0, 0), or through it. Products are compared and never subtracted, so two
 * faces cannot round a shared edge differently. */
LANE_INLINE lane_mask surrounds_origin(const lane_point *seen, const panel *face, lane_mask candidates)
{
    lane_mask left = candidates, right = candidates;
#pragma GCC unroll 4
    for (int i = 0; i < 4; i++) {
        const lane_point *from = &seen[face->corners[i]], *to = &seen[face->corners[(i + 1) % 4]];
        lane_float forward = from->x * to->y, backward = from->y * to->x;
        left &= lane_at_least(forward, backward);
        right &= lane_at_most(forward, backward);
    }
    return left | right;
}

/* With `expect_misses`, a face whose plane no ray crosses is skipped: a room's walls, for shadow rays. */
LANE_INLINE hit_lanes trace_panels(const panel_set *panels, const ray_lanes *ray, bool expect_misses)
{
    lane_point seen[PANEL_CORNER_LIMIT]; /* the corners, looking along the ray */
    lane_frame view = frame_around(ray->direction);
    lane_float x = -vec_dot(view.x, ray->origin), y = -vec_dot(view.y, ray->origin);
    for (uint32_t i = 0; i < panels->corner_count; i++) {
        const float *point = panels->corners[i];
        seen[i] = (lane_point){x + view.x.x * point[0] + view.x.y * point[1] + view.x.z * point[2],
                               y + view.y.x * point[0] + view.y.y * point[1] + view.y.z * point[2]};
    }
    lane_float nearest = ray->far;
    lane_int part = lane_int_of(-1);
    for (uint32_t i = 0; i < panels->count; i++) {
        const panel *face = &panels->faces[i];
        lane_vec normal = vec_of(face->plane);
        lane_float distance =
            (face->plane[3] - vec_dot(normal, ray->origin)) / vec_dot(normal, ray->direction);
        lane_mask met = lane_greater(distance, ray->near) & lane_less(distance, ray->far);
        if (expect_misses && !mask_any(met))
            continue;
        met = surrounds_origin(seen, face, met);
        met &= lane_less(distance, nearest);
        nearest = lane_select(met, distance, nearest);
        part = lane_int_select(met, (int32_t)i, part);
    }
    return (hit_lanes){nearest, lane_int_select(lane_int_less(part, 0), NO_OBJECT, PANEL_OBJECT), part, {0}};
}
