#include "kernel/material.h"

#include "kernel/fresnel.h"
#include "kernel/lane_fetch.h"

static lane_int pick_from_mix(const material_table *materials, lane_int record, lane_float random,
                              lane_mask mask)
{
    while (mask_any(mask)) {
        lane_records records = records_at(materials->records, record, mask);
        mask &= lane_at_least(random, FETCH(&records, material_record, threshold).xyz.x);
        record = lane_int_select(mask, record + 1, record);
    }
    return record;
}

/* Light bounces to and fro between a pane's two faces, and all of it leaves by one or the other. */
static void resolve_panes(lane_mask panes, lane_float cosine, lane_float ior, scattering_lanes *result)
{
    lane_float one_face = fresnel_dielectric(lane_max(lane_abs(cosine), 1e-10f), ior).reflectance;
    result->pass_chance = lane_select(panes, (1 - one_face) / (1 + one_face), result->pass_chance);
    result->pass_color = vec_select(panes, result->bsdf.color, result->pass_color);
    result->kind = lane_int_select(panes, BSDF_MIRROR, result->kind);
    result->bsdf.color = vec_select(panes, vec_all(1), result->bsdf.color);
}

void material_resolve(const material_table *materials, const surface_lanes *surface, lane_float cosine,
                      lane_float random, lane_mask mask, scattering_lanes *result)
{
    result->record =
        materials->has_mix ? pick_from_mix(materials, surface->material, random, mask) : surface->material;
    lane_records records = records_at(materials->records, result->record, mask);
    lane_quad basics = FETCH(&records, material_record, color);
    result->kind = (lane_int)basics.w;
    result->bsdf = (bsdf_lanes){.color = basics.xyz};
    result->pass_chance = lane_of(0);
    result->pass_color = vec_all(1);
    if (!materials->has_detail)
        return;
    lane_quad details = FETCH(&records, material_record, alpha);
    lane_float ior = details.xyz.y;
    lane_mask is_glass =
        lane_int_equal(result->kind, BSDF_GLASS) | lane_int_equal(result->kind, BSDF_ROUGH_GLASS);
    lane_mask is_inside = is_glass & lane_less(cosine, 0);
    result->bsdf.alpha = details.xyz.x;
    result->bsdf.eta = lane_select(is_inside, 1 / ior, ior);
    result->bsdf.metallic = details.xyz.z;
    result->bsdf.energy = 2 * (lane_int)details.w + lane_int_select(is_inside, 1, 0);
    if (materials->has_pane)
        resolve_panes(lane_int_equal(result->kind, BSDF_PANE), cosine, ior, result);
}

lane_color material_emission(const material_table *materials, lane_int first_record, lane_float cosine,
                             lane_mask mask)
{
    lane_color sum = vec_all(0);
    lane_float threshold = lane_of(0);
    for (lane_int record = first_record; mask_any(mask); record += 1) {
        lane_records records = records_at(materials->records, record, mask);
        lane_quad emission = FETCH(&records, material_record, emission);
        lane_vec part = FETCH(&records, material_record, threshold).xyz; /* threshold, two_sided */
        lane_float weight = part.x - threshold;
        if (materials->has_falloff)
            weight *= lane_pow(lane_min(lane_abs(cosine), 1), emission.w);
        lane_mask shines = mask & (lane_greater(cosine, 0) | lane_int_equal((lane_int)part.y, 1));
        sum = vec_select(shines, vec_along(sum, emission.xyz, weight), sum);
        threshold = part.x;
        mask &= lane_less(threshold, 1);
    }
    return sum;
}

lane_color material_transmittance(const material_table *materials, lane_int medium, lane_float distance,
                                  lane_mask mask)
{
    mask &= lane_int_at_least(medium, 0);
    if (!mask_any(mask))
        return vec_all(1);
    lane_records records = records_at(materials->records, medium, mask);
    lane_vec depth = vec_scale(FETCH(&records, material_record, absorption).xyz, -distance);
    return vec_select(mask, (lane_color){lane_exp(depth.x), lane_exp(depth.y), lane_exp(depth.z)},
                      vec_all(1));
}
