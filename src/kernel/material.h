/* From a surface's material to what it emits, and to the one model that it scatters by at this hit. */
#pragma once

#include "kernel/bsdf.h"
#include "kernel/surface.h"

enum { NO_MEDIUM = -1 };

typedef struct {
    lane_int kind; /* a model, or BSDF_BLACK */
    bsdf_lanes bsdf;
    lane_int record;
    /* A pane lets the ray go straight on with this chance and tint, and scatters otherwise. */
    lane_float pass_chance;
    lane_color pass_color;
} scattering_lanes;

/* `cosine` is between the surface's normal and the way that the ray came from. A mix picks one of its
 * parts by `random`. `mask` is not empty. */
void material_resolve(const material_table *materials, const surface_lanes *surface, lane_float cosine,
                      lane_float random, lane_mask mask, scattering_lanes *result) PER_ISA(material_resolve);

/* The radiance in a direction with this cosine to the front's normal. `mask` is not empty. */
lane_color material_emission(const material_table *materials, lane_int first_record, lane_float cosine,
                             lane_mask mask) PER_ISA(material_emission);

/* The share of light that crosses `distance` inside the glass that `medium` names (Beer and Lambert). */
lane_color material_transmittance(const material_table *materials, lane_int medium, lane_float distance,
                                  lane_mask mask) PER_ISA(material_transmittance);
