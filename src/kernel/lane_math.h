/* Elementary functions on lanes, good to a few roundings: each is its Taylor series on a short range. */
#pragma once

#include "kernel/lanes.h"

#define PI 3.14159265358979f

/* To the nearest whole number, for magnitudes below 2^22. */
LANE_INLINE lane_float lane_round(lane_float x)
{
    return (x + 0x1.8p23f) - 0x1.8p23f;
}

LANE_INLINE lane_float lane_floor(lane_float x)
{
    lane_float nearest = lane_round(x);
    return lane_select(lane_greater(nearest, x), nearest - 1, nearest);
}

LANE_INLINE lane_float lane_square(lane_float x)
{
    return x * x;
}

/* The square root of what rounding may have pushed just below 0. */
LANE_INLINE lane_float lane_safe_sqrt(lane_float x)
{
    return lane_sqrt(lane_max(x, 0));
}

LANE_INLINE lane_float lane_mix(lane_float from, lane_float to, lane_float share)
{
    return from + share * (to - from);
}

LANE_INLINE lane_float sine_within_quarter_turn(lane_float turns)
{
    lane_float x = 2 * PI * turns, s = x * x;
    lane_float tail = 1 / 120.f + s * (-1 / 5040.f + s * (1 / 362880.f + s * (-1 / 39916800.f)));
    return x + x * s * (-1 / 6.f + s * tail);
}

typedef struct {
    lane_float x, y;
} lane_point;

/* The cosine and sine of an angle given in whole turns. */
LANE_INLINE lane_point lane_on_circle(lane_float turns)
{
    lane_float angle = turns - lane_round(turns), size = lane_abs(angle);
    return (lane_point){sine_within_quarter_turn(0.25f - size),
                        lane_times_sign(sine_within_quarter_turn(lane_min(size, 0.5f - size)), angle)};
}

/* atan2(y, x), in whole turns. */
LANE_INLINE lane_float lane_turns_of(lane_float y, lane_float x)
{
    lane_float small = lane_min(lane_abs(x), lane_abs(y)), large = lane_max(lane_abs(x), lane_abs(y));
    lane_mask steep = lane_greater(small, 0.41421356f * large); /* then measure from the diagonal */
    lane_float t =
        lane_select(steep, small - large, small) / lane_max(lane_select(steep, small + large, large), 1e-37f);
    lane_float s = t * t, tail = 1 / 9.f + s * (-1 / 11.f + s * (1 / 13.f + s * (-1 / 15.f)));
    lane_float turns = (t + t * s * (-1 / 3.f + s * (1 / 5.f + s * (-1 / 7.f + s * tail)))) * (0.5f / PI);
    turns = lane_select(steep, turns + 0.125f, turns);
    turns = lane_select(lane_greater(lane_abs(y), lane_abs(x)), 0.25f - turns, turns);
    return lane_times_sign(lane_select(lane_less(x, 0), 0.5f - turns, turns), y);
}

/* Exactly 0 below e^-87. */
LANE_INLINE lane_float lane_exp(lane_float x)
{
    lane_float held = lane_clamp(x, -87, 88), power = lane_round(held * 1.44269504f);
    lane_float r = held - power * 0.693359375f + power * 2.12194440e-4f; /* ln 2, in two parts */
    lane_float tail = 1 / 24.f + r * (1 / 120.f + r * (1 / 720.f + r * (1 / 5040.f)));
    lane_float series = 1 + r * (1 + r * (0.5f + r * (1 / 6.f + r * tail)));
    return lane_select(lane_less(x, -87), 0, series * (lane_float)((lane_truncate(power) + 127) << 23));
}

/* For x above 0; for 0 it gives about -88. */
LANE_INLINE lane_float lane_log(lane_float x)
{
    lane_int power = ((lane_int)lane_abs(x) - 0x3f3504f3) >> 23; /* leaves a factor from √½ to √2 */
    lane_float factor = (lane_float)((lane_uint)lane_abs(x) - ((lane_uint)power << 23));
    lane_float t = (factor - 1) / (factor + 1), s = t * t;
    return lane_to_float(power) * 0.693147181f +
           2 * t * (1 + s * (1 / 3.f + s * (1 / 5.f + s * (1 / 7.f + s * (1 / 9.f)))));
}

/* For a base of 0 or more. */
LANE_INLINE lane_float lane_pow(lane_float base, lane_float exponent)
{
    lane_mask vanishes = lane_at_most(base, 0) & lane_greater(exponent, 0);
    return lane_select(vanishes, 0, lane_exp(exponent * lane_log(base)));
}
