/* Light that meets a second facet is missing from the microfacet model, which so darkens as it roughens.
 * A reflector gets it back from a factor gain(in) × gain(out), and glass from a lobe in proportion to
 * loss(in) × loss(out). Both keep the surface reciprocal. */
#pragma once

#include "kernel/bsdf.h"
#include "kernel/lane_fetch.h"

/* Fits the rows that are wanted and not yet fitted. */
void energy_fit(material_table *materials) PER_ISA(energy_fit);

/* A place between two entries of a table. */
typedef struct {
    lane_int index;
    lane_float share;
} table_place;

LANE_INLINE table_place energy_place(lane_float value, int entries)
{
    lane_float position = lane_sqrt(lane_clamp(value, 0, 1)) * (float)(entries - 1);
    lane_int index = lane_truncate(lane_min(position, (float)(entries - 2)));
    return (table_place){index, position - lane_to_float(index)};
}

/* Four words from `word` on in the row at or below the surface's roughness, mixed with the next row's. */
LANE_INLINE lane_quad energy_read(const bsdf_context *context, const bsdf_lanes *bsdf, size_t offset,
                                  int row_words, lane_int word)
{
    table_place row = energy_place(bsdf->alpha, ENERGY_ROWS);
    word += (bsdf->energy >> 1) * (int)(sizeof(energy_table) / sizeof(float)) + row.index * row_words;
    lane_records words = records_at((const float *)context->energies, word, MASK_ALL);
    lane_quad low = fetch_quad(&words, offset / sizeof(float));
    lane_quad high = fetch_quad(&words, offset / sizeof(float) + (size_t)row_words);
    return quad_mix(low, high, row.share);
}

LANE_INLINE lane_float energy_gain(const bsdf_context *context, const bsdf_lanes *bsdf, lane_float cosine)
{
    table_place step = energy_place(cosine, ENERGY_STEPS);
    lane_quad gains = energy_read(context, bsdf, offsetof(energy_table, gain), ENERGY_STEPS, step.index);
    return lane_mix(gains.xyz.x, gains.xyz.y, step.share);
}

/* The factor for a pair of directions. */
LANE_INLINE lane_float energy_gains(const bsdf_context *context, const bsdf_lanes *bsdf, const lane_vec *out,
                                    const lane_vec *in)
{
    return context->energies ? energy_gain(context, bsdf, out->z) * energy_gain(context, bsdf, in->z)
                             : lane_of(1);
}

/* The share of light from a direction that a rough coat reflects, given its reflectance head-on. */
LANE_INLINE lane_float energy_albedo(const bsdf_context *context, const bsdf_lanes *bsdf, lane_float head_on,
                                     lane_float cosine)
{
    table_place step = energy_place(cosine, ENERGY_STEPS);
    lane_quad terms =
        energy_read(context, bsdf, offsetof(energy_table, albedo), 2 * ENERGY_STEPS, 2 * step.index);
    return lane_mix(terms.xyz.x * head_on + terms.xyz.y, terms.xyz.z * head_on + terms.w, step.share);
}

/* The same for light from all directions. */
LANE_INLINE lane_float energy_mean_albedo(const bsdf_context *context, const bsdf_lanes *bsdf,
                                          lane_float head_on)
{
    lane_quad terms = energy_read(context, bsdf, offsetof(energy_table, mean_albedo), 2, lane_int_of(0));
    return terms.xyz.x * head_on + terms.xyz.y;
}

/* The share of light from a direction that rough glass loses. `cosine` is negative beyond the surface. */
LANE_INLINE lane_float energy_loss(const bsdf_context *context, const bsdf_lanes *bsdf, lane_float cosine)
{
    table_place step = energy_place(lane_abs(cosine), ENERGY_STEPS);
    lane_int side = (bsdf->energy ^ (lane_int)((lane_uint)cosine >> 31)) & 1;
    lane_quad losses = energy_read(context, bsdf, offsetof(energy_table, loss), 2 * ENERGY_STEPS,
                                   side * ENERGY_STEPS + step.index);
    return lane_mix(losses.xyz.x, losses.xyz.y, step.share);
}

/* The same for light from all directions: on the side of `out` in x, and beyond the surface in y. */
LANE_INLINE lane_point energy_mean_losses(const bsdf_context *context, const bsdf_lanes *bsdf)
{
    lane_vec losses = energy_read(context, bsdf, offsetof(energy_table, mean_loss), 2, lane_int_of(0)).xyz;
    lane_mask in_front = lane_int_equal(bsdf->energy & 1, 0);
    return (lane_point){lane_select(in_front, losses.x, losses.y), lane_select(in_front, losses.y, losses.x)};
}
