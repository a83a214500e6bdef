/* A sharp reflector. A metal's colour fades to white at grazing angles; a plain mirror's does not. */
#include "kernel/bsdf.h"
#include "kernel/fresnel.h"

static bsdf_sample sample(const bsdf_context *context, const bsdf_lanes *bsdf, const lane_vec *out,
                          const bsdf_random *random)
{
    (void)context;
    (void)random;
    return (bsdf_sample){{-out->x, -out->y, out->z},
                         vec_mix(bsdf->color, vec_all(1), bsdf->metallic * schlick_weight(out->z)),
                         lane_of(INFINITY)};
}

const bsdf_model mirror_model = {.sample = sample};
