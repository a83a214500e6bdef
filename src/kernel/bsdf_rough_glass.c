/* Frosted glass: each facet reflects or refracts as smooth glass does (Walter et al. 2007). The light that
 * meets a second facet comes back as a matte lobe on both sides (Kulla and Conty 2017). */
#include "kernel/energy.h"
#include "kernel/fresnel.h"
#include "kernel/microfacet.h"

typedef struct {
    lane_float chance;   /* of sampling it: the loss along `out` */
    lane_float crossing; /* the share of it that goes through the surface */
    lane_float total;    /* the loss over both sides, each weighted by its η² */
} matte_lanes;

static matte_lanes matte_of(const bsdf_context *context, const bsdf_lanes *bsdf, const lane_vec *out)
{
    if (!context->energies)
        return (matte_lanes){0};
    lane_point means = energy_mean_losses(context, bsdf);
    lane_float beyond = means.y * bsdf->eta * bsdf->eta, total = lane_max(means.x + beyond, 1e-20f);
    return (matte_lanes){energy_loss(context, bsdf, out->z), beyond / total, total};
}

static bsdf_value evaluate_with(const bsdf_context *context, const bsdf_lanes *bsdf, const matte_lanes *matte,
                                const lane_vec *out, const lane_vec *in)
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
    lane_float white = lane_select(valid, density * ggx_unshadowed(*out, *in, bsdf->alpha) / (eta * eta), 0);
    density = lane_select(valid, density * (1 - matte->chance), 0);
    if (context->energies) {
        lane_float spread = matte->chance * lane_abs(in->z) * (1 / PI);
        white += spread * energy_loss(context, bsdf, in->z) / matte->total;
        density += spread * lane_select(reflects, 1 - matte->crossing, matte->crossing);
    }
    return (bsdf_value){vec_scale(vec_select(reflects, vec_all(1), bsdf->color), white), density};
}

static bsdf_value evaluate(const bsdf_context *context, const bsdf_lanes *bsdf, const lane_vec *out,
                           const lane_vec *in)
{
    matte_lanes matte = matte_of(context, bsdf, out);
    return evaluate_with(context, bsdf, &matte, out, in);
}

static bsdf_sample sample(const bsdf_context *context, const bsdf_lanes *bsdf, const lane_vec *out,
                          const bsdf_random *random)
{
    matte_lanes matte = matte_of(context, bsdf, out);
    lane_vec facet = ggx_sample_visible(*out, bsdf->alpha, random->direction);
    fresnel_split split = fresnel_dielectric(lane_max(vec_dot(*out, facet), 1e-10f), bsdf->eta);
    lane_mask reflects = lane_less(random->lobe, lane_mix(matte.chance, lane_of(1), split.reflectance));
    lane_vec in =
        vec_select(reflects, vec_reflect(*out, facet), refract(*out, facet, bsdf->eta, split.cosine));
    lane_mask on_its_side = lane_greater(lane_select(reflects, in.z, -in.z), 0);
    lane_mask is_matte = lane_less(random->lobe, matte.chance);
    if (mask_any(is_matte)) {
        lane_vec spread = warp_to_cosine(random->direction);
        spread.z = lane_times_sign(spread.z, random->lobe - matte.chance * matte.crossing);
        in = vec_select(is_matte, spread, in);
    }
    return bsdf_sample_from(in, evaluate_with(context, bsdf, &matte, out, &in), on_its_side | is_matte);
}

const bsdf_model rough_glass_model = {
    .has_lobes = true, .transmits = true, .evaluate = evaluate, .sample = sample};
