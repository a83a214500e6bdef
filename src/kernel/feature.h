/* What a surface is like, in place of the light that it sends: for AOVs and the denoiser. */
#pragma once

#include "kernel/arrival.h"

/* The albedo looks through mirrors and clear glass, so that the denoiser keeps what they show. Returns the
 * paths that go on for that. */
LANE_INLINE lane_mask add_feature(wave *self, const arrival *at, lane_mask mask)
{
    lane_mask going_on = MASK_NONE;
    lane_vec value = vec_all(at->hit->distance);
    if (self->setup->feature == FEATURE_NORMAL) {
        value = vec_times_sign(at->surface.shading_normal, at->cosine);
    } else if (self->setup->feature == FEATURE_ALBEDO) {
        lane_int kind = at->scattering.kind;
        if (self->depth <= self->settings->max_depth)
            going_on = mask & (lane_int_equal(kind, BSDF_MIRROR) | lane_int_equal(kind, BSDF_GLASS));
        value = vec_mul(vec_scale(at->path->throughput, at->path->eta_squared), at->scattering.bsdf.color);
        value = vec_select(lane_int_equal(kind, BSDF_BLACK), vec_all(0), value);
    }
    wave_add_radiance(self, at->path->slot, value, mask & mask_not(going_on));
    return going_on;
}

/* A camera ray counts as a miss. What mirrors only the sky has its own tint for an albedo. */
LANE_INLINE void add_feature_of_miss(wave *self, const arrival *at, lane_mask mask)
{
    lane_quad tint = {vec_scale(at->path->throughput, at->path->eta_squared), {0}},
              missed = {.w = lane_of(1)};
    wave_add(self, at->path->slot, self->depth == 1 ? missed : tint, mask);
}
