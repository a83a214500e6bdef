/* A rough reflector: a metal, a clear coat over a diffuse base, or a blend of the two by `metallic`. The
 * base gets the light that the coat does not reflect, on the way in and on the way out (Kelemen and
 * Szirmay-Kalos 2001). */
#include "kernel/energy.h"
#include "kernel/fresnel.h"
#include "kernel/microfacet.h"

typedef struct {
    lane_float head_on;     /* the coat's reflectance */
    lane_float base_out;    /* the base's share, but for the way in */
    lane_float base_chance; /* of sampling it */
} coat_lanes;

LANE_INLINE bool has_coat(const bsdf_lanes *bsdf)
{
    return mask_any(lane_less(bsdf->metallic, 1));
}

static coat_lanes coat_of(const bsdf_context *context, const bsdf_lanes *bsdf, const lane_vec *out)
{
    if (!has_coat(bsdf))
        return (coat_lanes){0};
    lane_float head_on = lane_square((bsdf->eta - 1) / (bsdf->eta + 1)), share = 1 - bsdf->metallic;
    lane_float reflected = energy_albedo(context, bsdf, head_on, out->z), brightness = vec_mean(bsdf->color);
    lane_float base = share * (1 - reflected) * brightness;
    /* Highlights are brighter than their share of the energy suggests, so they get more samples. */
    lane_float facets = 2 * share * reflected + bsdf->metallic * brightness + 1e-3f;
    return (coat_lanes){
        head_on, share * (1 - reflected) / lane_max(1 - energy_mean_albedo(context, bsdf, head_on), 1e-3f),
        base / (base + facets)};
}

static bsdf_value evaluate_with(const bsdf_context *context, const bsdf_lanes *bsdf, const coat_lanes *coat,
                                const lane_vec *out, const lane_vec *in)
{
    lane_vec facet = vec_normalize(vec_add(*out, *in));
    lane_float density = 0.25f * ggx_visible_density(*out, facet, bsdf->alpha);
    lane_float white = density * ggx_unshadowed(*out, *in, bsdf->alpha),
               edge = schlick_weight(vec_dot(*out, facet));
    /* What comes back from further facets has been tinted again. */
    lane_color regained = vec_along(vec_all(1), bsdf->color, energy_gains(context, bsdf, out, in) - 1);
    lane_color value =
        vec_scale(vec_mul(vec_mix(bsdf->color, vec_all(1), edge), regained), white * bsdf->metallic);
    if (has_coat(bsdf)) {
        lane_float cosine_density = in->z * (1 / PI);
        lane_float coat_value = (1 - bsdf->metallic) * white * lane_mix(coat->head_on, lane_of(1), edge);
        lane_float base_value =
            coat->base_out * (1 - energy_albedo(context, bsdf, coat->head_on, in->z)) * cosine_density;
        lane_mask coated = lane_less(bsdf->metallic, 1);
        value = vec_select(coated, vec_along(vec_add(value, vec_all(coat_value)), bsdf->color, base_value),
                           value);
        density = lane_select(coated, lane_mix(density, cosine_density, coat->base_chance), density);
    }
    lane_mask above = lane_greater(in->z, 0);
    return (bsdf_value){vec_select(above, value, vec_all(0)), lane_select(above, density, 0)};
}

static bsdf_value evaluate(const bsdf_context *context, const bsdf_lanes *bsdf, const lane_vec *out,
                           const lane_vec *in)
{
    coat_lanes coat = coat_of(context, bsdf, out);
    return evaluate_with(context, bsdf, &coat, out, in);
}

static bsdf_sample sample(const bsdf_context *context, const bsdf_lanes *bsdf, const lane_vec *out,
                          const bsdf_random *random)
{
    coat_lanes coat = coat_of(context, bsdf, out);
    lane_vec in = vec_reflect(*out, ggx_sample_visible(*out, bsdf->alpha, random->direction));
    lane_mask from_base = lane_less(random->lobe, coat.base_chance);
    if (mask_any(from_base))
        in = vec_select(from_base, warp_to_cosine(random->direction), in);
    return bsdf_sample_from(in, evaluate_with(context, bsdf, &coat, out, &in), MASK_ALL);
}

const bsdf_model glossy_model = {.has_lobes = true, .evaluate = evaluate, .sample = sample};
