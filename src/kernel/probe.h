/* Prepares rays for kernel/walk.h. */
#pragma once

#include "kernel/ray.h"
#include "kernel/walk.h"

/* For each axis, where the ray meets a plane: plane × scale + shift. */
typedef struct {
    lane_float scale[3], entry_shift[3], exit_shift[3];
} slab_test;

/* Boxes seem larger by `thickness`, and by what rounding calls for. */
LANE_INLINE slab_test slab_test_for(const ray_lanes *ray, lane_vec thickness)
{
    lane_float origin[3] = {ray->origin.x, ray->origin.y, ray->origin.z};
    lane_float direction[3] = {ray->direction.x, ray->direction.y, ray->direction.z};
    lane_float least = 0x1p-30f * vec_magnitude(ray->direction),
               rounding = BOX_PADDING * vec_magnitude(ray->origin);
    lane_float padding[3] = {thickness.x + rounding, thickness.y + rounding, thickness.z + rounding};
    slab_test test;
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; axis++) {
        lane_float size = 1 / lane_max(lane_abs(direction[axis]), least);
        test.scale[axis] = lane_times_sign(size, direction[axis]);
        test.entry_shift[axis] = -origin[axis] * test.scale[axis] - padding[axis] * size;
        test.exit_shift[axis] = -origin[axis] * test.scale[axis] + padding[axis] * size;
    }
    return test;
}

/* Also gives the distance at which the ray leaves the box, or ends. */
LANE_INLINE lane_mask meets_box(const ray_lanes *ray, lane_vec lower, lane_vec upper, lane_float *exit)
{
    slab_test test = slab_test_for(ray, vec_all(0));
    lane_float low[3] = {lower.x, lower.y, lower.z}, high[3] = {upper.x, upper.y, upper.z}, entry = ray->near;
    *exit = ray->far;
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; axis++) {
        lane_float a = low[axis] * test.scale[axis], b = high[axis] * test.scale[axis];
        entry = lane_max(lane_min(a, b) + test.entry_shift[axis], entry);
        *exit = lane_min(lane_max(a, b) + test.exit_shift[axis], *exit);
    }
    return lane_at_most(entry, *exit);
}

LANE_INLINE lane_int octant_of(lane_vec direction)
{
    return (lane_int)((lane_uint)direction.x >> 31 | (lane_uint)direction.y >> 31 << 1 |
                      (lane_uint)direction.z >> 31 << 2);
}

LANE_INLINE void probe_for_boxes(lane_float rows[PROBE_ROWS], const ray_lanes *ray, lane_vec thickness)
{
    slab_test test = slab_test_for(ray, thickness);
    lane_int octant = octant_of(ray->direction);
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; axis++) {
        rows[PROBE_SCALE + axis] = test.scale[axis];
        rows[PROBE_ENTRY_SHIFT + axis] = test.entry_shift[axis];
        rows[PROBE_EXIT_SHIFT + axis] = test.exit_shift[axis];
        rows[PROBE_ENTRY_PLANE + axis] =
            (lane_float)((2 * axis + (octant >> axis & 1)) * (int)(BVH_WIDTH * sizeof(float)));
    }
    rows[PROBE_OCTANT] = (lane_float)octant;
    rows[PROBE_NEAR] = ray->near;
    rows[PROBE_FAR] = ray->far;
}

LANE_INLINE void set_turned(lane_float *rows, lane_vec v, lane_mask along_x, lane_mask along_y)
{
    v = vec_select(along_x, (lane_vec){v.y, v.z, v.x}, vec_select(along_y, (lane_vec){v.z, v.x, v.y}, v));
    rows[0] = v.x;
    rows[1] = v.y;
    rows[2] = v.z;
}

LANE_INLINE void probe_for_triangles(lane_float rows[PROBE_ROWS], const ray_lanes *ray)
{
    lane_float longest = vec_magnitude(ray->direction);
    lane_mask along_x = lane_equal(lane_abs(ray->direction.x), longest);
    lane_mask along_y = lane_equal(lane_abs(ray->direction.y), longest);
    lane_vec axes = {(lane_float)lane_int_of(0), (lane_float)lane_int_of(1), (lane_float)lane_int_of(2)};
    set_turned(&rows[PROBE_AXIS], axes, along_x, along_y);
    set_turned(&rows[PROBE_ORIGIN], ray->origin, along_x, along_y);
    set_turned(&rows[PROBE_SHEAR], ray->direction, along_x, along_y);
    rows[PROBE_SHEAR + 2] = 1 / rows[PROBE_SHEAR + 2];
    rows[PROBE_SHEAR] *= rows[PROBE_SHEAR + 2];
    rows[PROBE_SHEAR + 1] *= rows[PROBE_SHEAR + 2];
    rows[PROBE_LEAF] = rows[PROBE_PLACE] = lane_of(0);
}
