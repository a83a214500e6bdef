/* Moving between world space and an object's own, with an object for each lane. */
#pragma once

#include "accel/shape_table.h"
#include "kernel/lane_fetch.h"

/* The rows of a linear map, and the object's place in the world. */
typedef struct {
    lane_frame rows;
    lane_vec translation;
} lane_transform;

LANE_INLINE lane_transform fetch_transform(const lane_records *objects, size_t offset)
{
    size_t word = offset / sizeof(float);
    lane_quad x = fetch_quad(objects, word), y = fetch_quad(objects, word + 4),
              z = fetch_quad(objects, word + 8);
    return (lane_transform){{x.xyz, y.xyz, z.xyz}, {x.w, y.w, z.w}};
}

#define FETCH_TRANSFORM(objects, field) fetch_transform(objects, offsetof(object_record, field))

LANE_INLINE lane_vec transform_direction(const lane_transform *map, lane_vec direction)
{
    return frame_to_local(&map->rows, direction);
}

LANE_INLINE lane_vec point_to_object(const lane_transform *to_object, lane_vec point)
{
    return transform_direction(to_object, vec_sub(point, to_object->translation));
}

LANE_INLINE lane_vec point_to_world(const lane_transform *to_world, lane_vec point)
{
    return vec_add(transform_direction(to_world, point), to_world->translation);
}

/* By the inverse transpose, which keeps the front on the same side of the solid even under a mirror. For a
 * unit normal, the result's length times `volume_scale` is the factor by which areas grow. */
LANE_INLINE lane_vec normal_to_world(const lane_transform *to_object, lane_vec normal)
{
    return frame_to_world(&to_object->rows, normal);
}

/* How far a point of a surface may seem to lie from it, to the next ray that is tested against it.
 * `magnitude` is the largest coordinate that went into the point. */
LANE_INLINE lane_float rounding_margin(lane_float magnitude)
{
    return 16 * ROUNDING * magnitude + 1e-30f;
}

/* On the unit sphere, u = 0.5 faces +Z and grows toward +X, and v runs from the bottom to the top. */
LANE_INLINE lane_point sphere_uv(lane_vec point)
{
    lane_float from_axis = lane_sqrt(point.x * point.x + point.z * point.z);
    return (lane_point){0.5f + lane_turns_of(point.x, point.z), 0.5f + 2 * lane_turns_of(point.y, from_axis)};
}
