/* Maps from the unit square to discs, directions and triangles. */
#pragma once

#include "kernel/lane_vec.h"

/* Uniform in the unit disc. Squares go to rings, which keeps an even spread of samples even (Shirley and
 * Chiu 1997). `radius` is signed. */
LANE_INLINE lane_point warp_to_disc(lane_point random, lane_float *radius)
{
    lane_float a = 2 * random.x - 1, b = 2 * random.y - 1;
    lane_mask wide = lane_greater(lane_abs(a), lane_abs(b));
    *radius = lane_select(wide, a, b);
    lane_float turns = lane_clamp(lane_select(wide, b, a) / *radius, -1, 1) * 0.125f;
    lane_float sine = sine_within_quarter_turn(turns),
               cosine = sine_within_quarter_turn(0.25f - lane_abs(turns));
    return (lane_point){*radius * lane_select(wide, cosine, sine), *radius * lane_select(wide, sine, cosine)};
}

/* About +Z, with density cosθ / π. */
LANE_INLINE lane_vec warp_to_cosine(lane_point random)
{
    lane_float radius;
    lane_point disc = warp_to_disc(random, &radius);
    return (lane_vec){disc.x, disc.y, lane_safe_sqrt((1 - radius) * (1 + radius))};
}

/* 1 - cosθ, exact even for a small angle. */
LANE_INLINE lane_float cap_height_of(lane_float squared_sine)
{
    return squared_sine / (1 + lane_safe_sqrt(1 - squared_sine));
}

/* Uniform over the cap about +Z where 1 - cosθ is below `height`: 1 is a hemisphere and 2 the sphere.
 * The density is 1 / (2π height). */
LANE_INLINE lane_vec warp_to_cap(lane_point random, lane_float height)
{
    lane_float radius;
    lane_point disc = warp_to_disc(random, &radius);
    lane_float drop = radius * radius * height, spread = lane_safe_sqrt(height * (2 - drop));
    return (lane_vec){disc.x * spread, disc.y * spread, 1 - drop};
}

/* The weights of a triangle's second and third corners, uniform over its area (Heitz 2019, "A
 * low-distortion map between triangle and square"). */
LANE_INLINE lane_point warp_to_triangle(lane_point random)
{
    lane_float shift = 0.5f * lane_min(random.x, random.y);
    return (lane_point){random.x - shift, random.y - shift};
}

#define GAUSSIAN_KEPT 0.99966454f /* 1 - exp(-4² / 2) */

/* A Gaussian with a standard deviation of 1 (Box and Muller), cut off at 4. */
LANE_INLINE lane_point warp_to_gaussian(lane_point random)
{

    lane_float radius = lane_safe_sqrt(-2 * lane_log(1 - GAUSSIAN_KEPT * random.x));
    lane_point direction = lane_on_circle(random.y);
    return (lane_point){radius * direction.x, radius * direction.y};
}
