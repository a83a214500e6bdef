/* Lambert's surface: f = color / π. */
#include "kernel/bsdf.h"
#include "kernel/warp.h"

static bsdf_value evaluate(const bsdf_context *context, const bsdf_lanes *bsdf, const lane_vec *out,
                           const lane_vec *in)
{
    (void)out;
    lane_float cosine_density = lane_max(in->z, 0) * (1 / PI);
    lane_float uniform_density = lane_select(lane_greater(in->z, 0), 0.5f / PI, 0);
    return (bsdf_value){vec_scale(bsdf->color, cosine_density),
                        context->hemisphere == HEMISPHERE_COSINE ? cosine_density : uniform_density};
}

static bsdf_sample sample(const bsdf_context *context, const bsdf_lanes *bsdf, const lane_vec *out,
                          const bsdf_random *random)
{
    (void)out;
    if (context->hemisphere == HEMISPHERE_COSINE) {
        lane_vec in = warp_to_cosine(random->direction);
        return (bsdf_sample){in, bsdf->color, in.z * (1 / PI)};
    }
    lane_vec in = warp_to_cap(random->direction, lane_of(1));
    return (bsdf_sample){in, vec_scale(bsdf->color, 2 * in.z), lane_of(0.5f / PI)};
}

const bsdf_model diffuse_model = {.evaluate = evaluate, .sample = sample};
