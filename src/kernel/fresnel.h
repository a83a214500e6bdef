/* Reflection and refraction at a smooth boundary. `eta` is the index beyond it over the index before it. */
#pragma once

#include "kernel/lane_vec.h"

typedef struct {
    lane_float reflectance; /* 1 past the critical angle */
    lane_float cosine;      /* of the refracted ray */
} fresnel_split;

/* For unpolarised light, and a cosine above 0. */
LANE_INLINE fresnel_split fresnel_dielectric(lane_float cosine, lane_float eta)
{
    lane_float scaled_squared = (eta - 1) * (eta + 1) + cosine * cosine; /* (η cosθt)² */
    lane_float scaled = lane_safe_sqrt(scaled_squared), eta_squared = eta * eta;
    lane_float across = (cosine - scaled) / (cosine + scaled);
    lane_float along = (eta_squared * cosine - scaled) / (eta_squared * cosine + scaled);
    return (fresnel_split){lane_min(0.5f * (across * across + along * along), 1), scaled / eta};
}

/* The share of the way from the reflectance head-on to 1 (Schlick 1994). */
LANE_INLINE lane_float schlick_weight(lane_float cosine)
{
    lane_float rest = lane_clamp(1 - cosine, 0, 1);
    return lane_square(lane_square(rest)) * rest;
}

/* `out` and `normal` are on the same side. */
LANE_INLINE lane_vec refract(lane_vec out, lane_vec normal, lane_float eta, lane_float refracted_cosine)
{
    lane_float ratio = 1 / eta;
    return vec_along(vec_scale(out, -ratio), normal, ratio * vec_dot(out, normal) - refracted_cosine);
}
