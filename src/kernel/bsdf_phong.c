/* The Blinn-Phong surface of graphics courses, for the Whitted integrator. It obeys no physics: lights give
 * a matte term with no 1 / π and a highlight, and everything else is seen in a mirror. */
#include "kernel/bsdf.h"

static bsdf_value evaluate(const bsdf_context *context, const bsdf_lanes *bsdf, const lane_vec *out,
                           const lane_vec *in)
{
    (void)context;
    lane_float highlight = lane_pow(lane_clamp(vec_normalize(vec_add(*out, *in)).z, 0, 1), bsdf->alpha);
    lane_color value = vec_along(vec_scale(bsdf->color, in->z), bsdf->specular, highlight);
    return (bsdf_value){vec_select(lane_greater(in->z, 0), value, vec_all(0)), lane_of(0)};
}

static bsdf_sample sample(const bsdf_context *context, const bsdf_lanes *bsdf, const lane_vec *out,
                          const bsdf_random *random)
{
    (void)context;
    (void)random;
    return (bsdf_sample){{-out->x, -out->y, out->z}, bsdf->specular, lane_of(INFINITY)};
}

const bsdf_model phong_model = {.evaluate = evaluate, .sample = sample};
