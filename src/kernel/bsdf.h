/* How surfaces scatter light. Directions are in a frame whose +Z is the shading normal, on the side of
 * `out`. Both point away from the surface: `out` toward the camera, and `in` toward the light. */
#pragma once

#include "accel/material_table.h"
#include "kernel/lane_vec.h"
#include "kernel/settings.h"

typedef struct {
    lane_color color;
    lane_float alpha;
    union {
        struct {
            lane_float eta; /* the index of refraction beyond the surface, over that on the side of `out` */
            lane_float metallic;
            lane_int energy; /* twice the energy table's number, plus 1 where `out` is behind the surface */
        };
        lane_color specular; /* Phong's, whose exponent is `alpha` */
    };
} bsdf_lanes;

/* What is the same for all lanes. */
typedef struct {
    const energy_table *energies; /* NULL while they are being fitted */
    hemisphere_kind hemisphere;
} bsdf_context;

typedef struct {
    lane_color value;   /* f × |cosθ| */
    lane_float density; /* of sampling that direction, over solid angle */
} bsdf_value;

typedef struct {
    lane_vec in;
    lane_color weight;  /* value / density; 0 where the sample failed */
    lane_float density; /* infinite for a sharp reflection or refraction */
} bsdf_sample;

typedef struct {
    lane_point direction;
    lane_float lobe; /* drawn only for a model with lobes */
} bsdf_random;

typedef struct {
    bool has_lobes, transmits;
    /* NULL for a sharp surface, which no direction chosen by others can match. */
    bsdf_value (*evaluate)(const bsdf_context *context, const bsdf_lanes *bsdf, const lane_vec *out,
                           const lane_vec *in);
    bsdf_sample (*sample)(const bsdf_context *context, const bsdf_lanes *bsdf, const lane_vec *out,
                          const bsdf_random *random);
} bsdf_model;

extern const bsdf_model diffuse_model PER_ISA(diffuse_model), mirror_model PER_ISA(mirror_model),
    glossy_model PER_ISA(glossy_model), glass_model PER_ISA(glass_model),
    rough_glass_model PER_ISA(rough_glass_model), phong_model PER_ISA(phong_model);

static inline const bsdf_model *bsdf_model_of(bsdf_kind kind)
{
    static const bsdf_model *const models[BSDF_KINDS] = {
        [BSDF_DIFFUSE] = &diffuse_model,         [BSDF_MIRROR] = &mirror_model,
        [BSDF_GLOSSY] = &glossy_model,           [BSDF_GLASS] = &glass_model,
        [BSDF_ROUGH_GLASS] = &rough_glass_model, [BSDF_PHONG] = &phong_model,
    };
    return models[kind];
}

static inline bsdf_kind bsdf_kind_of(const bsdf_model *model)
{
    bsdf_kind kind = BSDF_DIFFUSE;
    while (bsdf_model_of(kind) != model)
        kind++;
    return kind;
}

/* For a direction drawn with the density that `found` gives. */
LANE_INLINE bsdf_sample bsdf_sample_from(lane_vec in, bsdf_value found, lane_mask valid)
{
    valid &= lane_greater(found.density, 1e-30f);
    return (bsdf_sample){in, vec_select(valid, vec_scale(found.value, 1 / found.density), vec_all(0)),
                         found.density};
}
