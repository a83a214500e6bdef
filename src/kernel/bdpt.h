/* Bidirectional path tracing (Veach and Guibas 1995). A batch's waves run twice: first from the lights, then
 * from the camera. A whole path can so come about in several ways:
 *
 *   - the camera's half hits a light;
 *   - it samples a light;
 *   - one of its points is joined to a point of the light's half;
 *   - a point of the light's half is joined to the camera.
 *
 * Each way counts for 1 / (1 + the sum over its rivals of (the rival's density / its own)²). A half carries
 * its share of that sum along, so no point is visited twice (van Antwerpen 2011; Georgiev 2012, "Implementing
 * vertex connection and merging"). Any densities will do, if both halves agree on them and a way that cannot
 * make a path has none. */
#pragma once

#include "kernel/arrival.h"
#include "kernel/shading.h"

/* A camera's point is joined to one of the light's points, not to all. This is about the share that one is.
 */
#define JOIN_SHARE 0.5f

/* Starts the light's half of each sample. */
void bdpt_start_light_paths(wave *self, path_queue *queue) PER_ISA(bdpt_start_light_paths);

/* The share that a hit on a light counts for. `density` is that of sampling the same ray, given the light. */
lane_float bdpt_weight_of_hit(const wave *self, const arrival *at, lane_int light, lane_float density,
                              lane_mask mask) PER_ISA(bdpt_weight_of_hit);

/* Turns a hit into a point that can scatter and be joined. */
void bdpt_arrive(const wave *self, arrival *at, lane_mask mask, vertex_lanes *vertex,
                 crossing_lanes *crossing, junction_lanes *junction) PER_ISA(bdpt_arrive);

/* Joins some points in every way, and sends their paths on. */
void bdpt_scatter(wave *self, const shading *at, const junction_lanes *junction, lane_mask mask)
    PER_ISA(bdpt_scatter);

/* For points that are not sharp: see join.c. */
void join_light_half(wave *self, const shading *at, const junction_lanes *junction, lane_mask mask)
    PER_ISA(join_light_half);
void join_camera_half(wave *self, const shading *at, const junction_lanes *junction, lane_mask mask)
    PER_ISA(join_camera_half);

/* A point of one half, and a direction in which the whole path might go on from it. */
typedef struct {
    lane_color value;   /* f × |cosθ| */
    lane_float density; /* with which this half would go that way */
    lane_float rivals;  /* to be multiplied by the square of the other half's ray density there */
    lane_mask crosses;
} turn_lanes;

turn_lanes bdpt_turn(const wave *self, const bsdf_model *model, const bsdf_lanes *bsdf, const lane_vec *out,
                     const junction_lanes *junction, const lane_vec *onward, wave_role role)
    PER_ISA(bdpt_turn);

/* A ratio's square, kept where neither it nor its product with 0 can be a NaN. */
LANE_INLINE lane_float rival_of(lane_float ratio)
{
    return lane_min(ratio * ratio, 1e30f);
}

/* Under the filter "center", no point of a light's half is in any pixel. */
static inline bool joins_camera(const path_settings *settings)
{
    return settings->filter != FILTER_CENTER;
}
