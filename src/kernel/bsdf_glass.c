/* A smooth boundary between two clear media. Choosing by the reflectance cancels it from the weight. */
#include "kernel/bsdf.h"
#include "kernel/fresnel.h"

static bsdf_sample sample(const bsdf_context *context, const bsdf_lanes *bsdf, const lane_vec *out,
                          const bsdf_random *random)
{
    (void)context;
    fresnel_split split = fresnel_dielectric(out->z, bsdf->eta);
    lane_mask reflects = lane_less(random->lobe, split.reflectance);
    lane_float ratio = 1 / bsdf->eta;
    lane_vec reflected = {-out->x, -out->y, out->z},
             refracted = {-ratio * out->x, -ratio * out->y, -split.cosine};
    /* Light that crosses into a thinner medium spreads over a wider cone, and its radiance falls. */
    lane_color crossing = vec_scale(bsdf->color, ratio * ratio);
    return (bsdf_sample){vec_select(reflects, reflected, refracted),
                         vec_select(reflects, vec_all(1), crossing), lane_of(INFINITY)};
}

const bsdf_model glass_model = {.has_lobes = true, .transmits = true, .sample = sample};
