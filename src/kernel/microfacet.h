/* A rough surface as tiny facets with the GGX distribution of slopes (Walter et al. 2007), which hide each
 * other as in Smith's height-correlated model (Heitz 2014). */
#pragma once

#include "kernel/warp.h"

/* The area of facets that face along `facet`, for each unit of surface and of solid angle. */
LANE_INLINE lane_float ggx_distribution(lane_vec facet, lane_float alpha)
{
    lane_float spread = (facet.x * facet.x + facet.y * facet.y) / alpha + alpha * facet.z * facet.z;
    return 1 / (PI * spread * spread);
}

/* (1 + 2Λ) |cosθ|, with Smith's Λ. */
LANE_INLINE lane_float ggx_stretched_length(lane_vec direction, lane_float alpha)
{
    return lane_sqrt(alpha * alpha * (direction.x * direction.x + direction.y * direction.y) +
                     direction.z * direction.z);
}

/* The density of ggx_sample_visible(), divided by the cosine between `out` and the facet. */
LANE_INLINE lane_float ggx_visible_density(lane_vec out, lane_vec facet, lane_float alpha)
{
    return 2 * ggx_distribution(facet, alpha) / (out.z + ggx_stretched_length(out, alpha));
}

/* Of the facets that `out` sees, the share that `in` sees too. */
LANE_INLINE lane_float ggx_unshadowed(lane_vec out, lane_vec in, lane_float alpha)
{
    lane_float out_length = ggx_stretched_length(out, alpha), in_cosine = lane_abs(in.z);
    return in_cosine * (out.z + out_length) /
           (out.z * ggx_stretched_length(in, alpha) + in_cosine * out_length);
}

/* A facet, in proportion to its area as seen from `out`. Stretched to an alpha of 1 the facets are a
 * hemisphere, which reflects uniformly over a cap (Dupuy and Benyoub 2023). */
LANE_INLINE lane_vec ggx_sample_visible(lane_vec out, lane_float alpha, lane_point random)
{
    lane_vec stretched = vec_normalize((lane_vec){alpha * out.x, alpha * out.y, out.z});
    lane_vec facet = vec_add(warp_to_cap(random, 1 + stretched.z), stretched);
    return vec_normalize((lane_vec){alpha * facet.x, alpha * facet.y, lane_max(facet.z, 1e-10f)});
}
