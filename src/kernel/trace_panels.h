/* Tests every panel against a vector of rays. */
#pragma once

#include "accel/shape_table.h"
#include "kernel/ray.h"

LANE_INLINE lane_float beyond_edge(const float edge[4], lane_point point)
{
    return edge[2] + edge[0] * point.x + edge[1] * point.y;
}

/* How far a point of the plane is outside the face; negative inside. */
LANE_INLINE lane_float beyond_outline(const panel *face, lane_point point)
{
    const float(*edges)[4] = face->edges;
    if (face->is_parallelogram)
        return lane_max(lane_abs(beyond_edge(edges[0], point)) - edges[0][3],
                        lane_abs(beyond_edge(edges[1], point)) - edges[1][3]);
    return lane_max(lane_max(beyond_edge(edges[0], point), beyond_edge(edges[1], point)),
                    lane_max(beyond_edge(edges[2], point), beyond_edge(edges[3], point)));
}

/* Rounding moves a plane a little, and so moves where a ray meets it by that over the cosine. Faces are grown
 * by as much, so that neighbours overlap and no ray slips between them.
 *
 * With `expect_misses`, a face whose plane no ray crosses is skipped: a room's walls, for shadow rays. */
LANE_INLINE hit_lanes trace_panels(const panel_set *panels, const ray_lanes *ray, bool expect_misses)
{
    lane_float origin[3] = {ray->origin.x, ray->origin.y, ray->origin.z};
    lane_float direction[3] = {ray->direction.x, ray->direction.y, ray->direction.z};
    /* Two short loops overlap their iterations better than one long one. */
    struct {
        union {
            lane_float distance, height; /* The division waits where the plane may be skipped. */
        };
        lane_float cosine;
    } crossings[PANEL_LIMIT];
    uint32_t crossed[PANEL_LIMIT], count = 0;
    for (uint32_t i = 0; i < panels->count; i++) {
        const float *plane = panels->faces[i].plane;
        lane_float height = plane[3] - plane[0] * origin[0] - plane[1] * origin[1] - plane[2] * origin[2];
        lane_float cosine = vec_dot(vec_of(plane), ray->direction);
        crossings[count].distance = expect_misses ? height : height / cosine;
        crossings[count].cosine = cosine;
        crossed[count] = i;
        count += !expect_misses || mask_any(lane_at_most(height * (height - cosine * ray->far), 0));
    }
    lane_float nearest = ray->far, best_rank = ray->far,
               ray_rounding = 6 * ROUNDING * vec_magnitude(ray->origin);
    lane_int part = lane_int_of(-1);
    for (uint32_t i = 0; i < count; i++) {
        const panel *face = &panels->faces[crossed[i]];
        lane_float cosine = crossings[i].cosine,
                   distance = expect_misses ? crossings[i].height / cosine : crossings[i].distance;
        lane_point point = {origin[face->axes[0]] + distance * direction[face->axes[0]],
                            origin[face->axes[1]] + distance * direction[face->axes[1]]};
        lane_float outside = beyond_outline(face, point) * lane_max(lane_abs(cosine), 0x1p-12f);
        lane_mask met =
            lane_greater(distance, ray->near) & lane_at_most(outside, ray_rounding + face->overlap);
        /* At a ridge, one face's overlap stands in front of the other, which is the one that was really hit.
         */
        lane_float rank = expect_misses
                              ? distance
                              : lane_select(lane_greater(outside, 0), distance * (1 + 0x1p-12f), distance);
        met &= lane_less(rank, best_rank);
        best_rank = lane_select(met, rank, best_rank);
        nearest = lane_select(met, distance, nearest);
        part = lane_int_select(met, (int32_t)crossed[i], part);
    }
    return (hit_lanes){nearest, lane_int_select(lane_int_less(part, 0), NO_OBJECT, PANEL_OBJECT), part, {0}};
}
