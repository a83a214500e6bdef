/* Vectors and colours on lanes. */
#pragma once

#include "kernel/lane_math.h"

typedef struct {
    lane_float x, y, z;
} lane_vec;

/* Red, green and blue in x, y and z. */
typedef lane_vec lane_color;

LANE_INLINE lane_vec vec_of(const float value[3])
{
    return (lane_vec){lane_of(value[0]), lane_of(value[1]), lane_of(value[2])};
}

#define vec_all(value) ((lane_vec){lane_of(value), lane_of(value), lane_of(value)})

LANE_INLINE void vec_get(const lane_vec *v, unsigned lane, float result[3])
{
    result[0] = v->x[lane];
    result[1] = v->y[lane];
    result[2] = v->z[lane];
}

LANE_INLINE void vec_set(lane_vec *v, unsigned lane, const float value[3])
{
    v->x[lane] = value[0];
    v->y[lane] = value[1];
    v->z[lane] = value[2];
}

LANE_INLINE lane_vec vec_add(lane_vec a, lane_vec b)
{
    return (lane_vec){a.x + b.x, a.y + b.y, a.z + b.z};
}

LANE_INLINE lane_vec vec_sub(lane_vec a, lane_vec b)
{
    return (lane_vec){a.x - b.x, a.y - b.y, a.z - b.z};
}

LANE_INLINE lane_vec vec_mul(lane_vec a, lane_vec b)
{
    return (lane_vec){a.x * b.x, a.y * b.y, a.z * b.z};
}

LANE_INLINE lane_vec vec_scale(lane_vec v, lane_float factor)
{
    return (lane_vec){v.x * factor, v.y * factor, v.z * factor};
}

LANE_INLINE lane_vec vec_negate(lane_vec v)
{
    return (lane_vec){-v.x, -v.y, -v.z};
}

/* start + distance × direction */
LANE_INLINE lane_vec vec_along(lane_vec start, lane_vec direction, lane_float distance)
{
    return vec_add(start, vec_scale(direction, distance));
}

LANE_INLINE lane_vec vec_mix(lane_vec from, lane_vec to, lane_float share)
{
    return vec_along(from, vec_sub(to, from), share);
}

LANE_INLINE lane_vec vec_times_sign(lane_vec v, lane_float sign)
{
    return (lane_vec){lane_times_sign(v.x, sign), lane_times_sign(v.y, sign), lane_times_sign(v.z, sign)};
}

LANE_INLINE lane_vec vec_select(lane_mask mask, lane_vec yes, lane_vec no)
{
    return (lane_vec){lane_select(mask, yes.x, no.x), lane_select(mask, yes.y, no.y),
                      lane_select(mask, yes.z, no.z)};
}

LANE_INLINE lane_float vec_dot(lane_vec a, lane_vec b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

LANE_INLINE lane_vec vec_cross(lane_vec a, lane_vec b)
{
    return (lane_vec){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

/* Right even for the edges of a sliver. */
LANE_INLINE lane_vec vec_exact_cross(lane_vec a, lane_vec b)
{
    return (lane_vec){lane_difference_of_products(a.y, b.z, a.z, b.y),
                      lane_difference_of_products(a.z, b.x, a.x, b.z),
                      lane_difference_of_products(a.x, b.y, a.y, b.x)};
}

LANE_INLINE lane_float vec_length(lane_vec v)
{
    return lane_sqrt(vec_dot(v, v));
}

LANE_INLINE lane_vec vec_normalize(lane_vec v)
{
    return vec_scale(v, 1 / vec_length(v));
}

/* For a length that is nearly 1 already: one step of Newton's method. */
LANE_INLINE lane_vec vec_renormalize(lane_vec v)
{
    return vec_scale(v, 1.5f - 0.5f * vec_dot(v, v));
}

LANE_INLINE lane_float vec_largest(lane_vec v)
{
    return lane_max(lane_max(v.x, v.y), v.z);
}

LANE_INLINE lane_float vec_mean(lane_vec v)
{
    return (v.x + v.y + v.z) * (1 / 3.f);
}

LANE_INLINE lane_vec vec_abs(lane_vec v)
{
    return (lane_vec){lane_abs(v.x), lane_abs(v.y), lane_abs(v.z)};
}

/* The largest coordinate, whatever its sign. */
LANE_INLINE lane_float vec_magnitude(lane_vec v)
{
    return vec_largest(vec_abs(v));
}

/* For a vector whose squared length may be beyond the range of floats. */
LANE_INLINE lane_vec vec_normalize_any(lane_vec v)
{
    return vec_normalize(vec_scale(v, 1 / vec_magnitude(v)));
}

/* Mirrors a direction that points away from the surface. */
LANE_INLINE lane_vec vec_reflect(lane_vec away, lane_vec normal)
{
    return vec_sub(vec_scale(normal, 2 * vec_dot(away, normal)), away);
}

/* Three unit vectors at right angles. */
typedef struct {
    lane_vec x, y, z;
} lane_frame;

/* Duff et al. 2017, "Building an orthonormal basis, revisited". */
LANE_INLINE lane_frame frame_around(lane_vec z)
{
    lane_float sign = lane_times_sign(lane_of(1), z.z), a = -1 / (sign + z.z), b = z.x * z.y * a;
    return (lane_frame){
        {1 + sign * z.x * z.x * a, sign * b, -sign * z.x}, {b, sign + z.y * z.y * a, -z.y}, z};
}

LANE_INLINE lane_vec frame_to_local(const lane_frame *frame, lane_vec v)
{
    return (lane_vec){vec_dot(frame->x, v), vec_dot(frame->y, v), vec_dot(frame->z, v)};
}

LANE_INLINE lane_vec frame_to_world(const lane_frame *frame, lane_vec v)
{
    return vec_along(vec_along(vec_scale(frame->x, v.x), frame->y, v.y), frame->z, v.z);
}
