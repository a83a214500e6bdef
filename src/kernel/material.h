/* From a surface's material to what it emits, and to the one model that it scatters by at this hit. */
#pragma once

#include "kernel/bsdf.h"
#include "kernel/surface.h"

enum { NO_MEDIUM = -1 };

typedef struct {
    lane_int kind; /* a model, or BSDF_BLACK */
    bsdf_lanes bsdf;
    lane_int record;
    /* A pane or a cut-out lets the ray go straight on with this chance and tint, and scatters otherwise. */
    lane_float pass_chance;
    lane_color pass_color;
} scattering_lanes;

/* Whether material_resolve() reads its random numbers. */
static inline bool material_is_random(const material_table *materials)
{
    return materials->has_mix || materials->kinds & (1U << BSDF_PRINCIPLED | 1U << BSDF_DIFFUSE_AND_MIRROR);
}

/* Picks among the parts of a mix and the layers of a material, looks up textures, and applies a normal map
 * to the surface. `cosine` is between its normal and the way that the ray came from. `mask` is not empty. */
void material_resolve(const material_table *materials, surface_lanes *surface, lane_float cosine,
                      lane_point random, lane_mask mask, scattering_lanes *result) PER_ISA(material_resolve);

/* `mask` is not empty. */
lane_mask material_hides_back(const material_table *materials, lane_int record, lane_mask mask)
    PER_ISA(material_hides_back);

/* Lets the camera's rays through the backs that are hidden. Light still meets them, so shadows stay as they
 * are. `cosine` is between the front's normal and the way to the camera. */
LANE_INLINE void material_hide_backs(const material_table *materials, lane_float cosine, lane_mask mask,
                                     scattering_lanes *scattering)
{
    lane_mask hidden = lane_less(cosine, 0) & material_hides_back(materials, scattering->record, mask);
    scattering->pass_chance = lane_select(hidden, 1, scattering->pass_chance);
    scattering->pass_color = vec_select(hidden, vec_all(1), scattering->pass_color);
}

/* The radiance in a direction with this cosine to the front's normal. `place` is read only if the scene has a
 * textured lamp. `mask` is not empty. */
lane_color material_emission(const material_table *materials, lane_int first_record,
                             const texture_place *place, lane_float cosine, lane_mask mask)
    PER_ISA(material_emission);

/* What the Whitted integrator adds for a Phong surface: MAP_AMBIENT or MAP_RADIANCE. */
lane_color material_glow(const material_table *materials, lane_int record, material_map map,
                         const texture_place *place, lane_mask mask) PER_ISA(material_glow);

/* The share of light that crosses `distance` inside the glass that `medium` names (Beer and Lambert). */
lane_color material_transmittance(const material_table *materials, lane_int medium, lane_float distance,
                                  lane_mask mask) PER_ISA(material_transmittance);
