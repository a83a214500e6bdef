/* Frosted glass: each facet reflects or refracts as smooth glass does (Walter et al. 2007). */
#include "kernel/energy.h"
#include "kernel/fresnel.h"
#include "kernel/microfacet.h"

static bsdf_value evaluate(const bsdf_context *context, const bsdf_lanes *bsdf, const lane_vec *out,
                           const lane_vec *in)
{
    /* The one facet that turns `out` into `in`. */
    lane_mask reflects = lane_greater(in->z, 0);
    lane_float eta = lane_select(reflects, 1, bsdf->eta);
    lane_vec sum = vec_along(*out, *in, eta);
    lane_float inverse_squared = 1 / vec_dot(sum, sum);
    lane_vec facet = vec_scale(sum, lane_times_sign(lane_sqrt(inverse_squared), sum.z));
    lane_float out_cosine = vec_dot(*out, facet), in_cosine = lane_times_sign(vec_dot(*in, facet), in->z);
    lane_mask valid =
        lane_greater(out_cosine, 0) & lane_greater(in_cosine, 0) & lane_less(inverse_squared, 1e20f);

    lane_float reflectance = fresnel_dielectric(out_cosine, bsdf->eta).reflectance;
    lane_float facets_per_direction = eta * eta * in_cosine * inverse_squared;
    lane_float density = ggx_visible_density(*out, facet, bsdf->alpha) * out_cosine * facets_per_direction *
                         lane_select(reflects, reflectance, 1 - reflectance);
    lane_float white =
        density * ggx_unshadowed(*out, *in, bsdf->alpha) * energy_gains(context, bsdf, out, in) / (eta * eta);
    lane_color value = vec_scale(vec_select(reflects, vec_all(1), bsdf->color), white);
    return (bsdf_value){vec_select(valid, value, vec_all(0)), lane_select(valid, density, 0)};
}

static bsdf_sample sample(const bsdf_context *context, const bsdf_lanes *bsdf, const lane_vec *out,
                          const bsdf_random *random)
{
    lane_vec facet = ggx_sample_visible(*out, bsdf->alpha, random->direction);
    fresnel_split split = fresnel_dielectric(lane_max(vec_dot(*out, facet), 1e-10f), bsdf->eta);
    lane_mask reflects = lane_less(random->lobe, split.reflectance);
    lane_vec in =
        vec_select(reflects, vec_reflect(*out, facet), refract(*out, facet, bsdf->eta, split.cosine));
    lane_mask on_its_side = lane_greater(lane_select(reflects, in.z, -in.z), 0);
    return bsdf_sample_from(in, evaluate(context, bsdf, out, &in), on_its_side);
}

const bsdf_model rough_glass_model = {
    .has_lobes = true, .transmits = true, .evaluate = evaluate, .sample = sample};
