/* The paths of a batch of samples, all at the same depth, and the queues between the stages that they pass:
 *
 *     rays --trace--> hits --arrive--> a bucket for each model --scatter--> the next depth's rays
 *                                                                   \--> shadow rays
 */
#pragma once

#include "base/exact_sum.h"
#include "kernel/emit.h"
#include "kernel/kernel.h"
#include "kernel/lane_fetch.h"
#include "kernel/material.h"
#include "kernel/sampler.h"
#include "kernel/trace.h"

typedef struct {
    lane_color throughput;
    lane_int slot; /* the sample's place in the batch */
    sample_id id;
    lane_float density;     /* with which the ray was drawn; infinite if no light sample could have been it */
    lane_float eta_squared; /* what refraction has taken from the throughput, and will give back */
    lane_int medium;        /* the glass that the ray is in */
    union {
        lane_int facing;   /* of the point that the ray left: see receiver_lanes */
        lane_float rivals; /* in its place, for half a bidirectional path: see bdpt.h */
    };
    lane_int budget; /* the paths that this one may become; 0 for a ray that only looks for lights */
} path_lanes;

LANE_INLINE void path_start(path_lanes *path, uint32_t first_slot, sample_id id)
{
    path->throughput = vec_all(1);
    path->slot = lane_numbers() + (int32_t)first_slot;
    path->id = id;
    path->density = lane_of(INFINITY);
    path->eta_squared = lane_of(1);
    path->medium = lane_int_of(NO_MEDIUM);
    path->facing = lane_int_of(0);
    path->budget = lane_int_of(1);
}

enum { BRANCH_LIMIT = 256, WAVE_LIMIT = 16 * BRANCH_LIMIT };

typedef struct {
    uint32_t count;
    ray_lanes rays[QUEUE_BLOCKS(WAVE_LIMIT)];
    path_lanes paths[QUEUE_BLOCKS(WAVE_LIMIT)];
} path_queue;

/* A point that is about to scatter. */
typedef struct {
    lane_vec origin; /* of rays that are reflected */
    lane_vec normal; /* for shading, on the side of `out` */
    lane_vec out;    /* back along the ray */
    bsdf_lanes bsdf;
} vertex_lanes;

/* What a ray that goes through the surface needs besides. */
typedef struct {
    lane_vec shift; /* from `origin` */
    lane_int medium;
} crossing_lanes;

/* And what joining it to another half of a path needs. */
typedef struct {
    lane_vec true_normal, smooth_normal; /* on the side of `out`; the second before keep_reflection_above() */
    lane_float near_rival;               /* the way that joins this point to the one before */
    lane_float far_rivals;               /* those that reach the one before from here */
    lane_float hidden_side; /* by its sign, the side of `true_normal` that the camera sees through; or 0 */
} junction_lanes;

/* A point of a light's half, kept for the camera's. */
typedef struct {
    lane_vec origin, out, shift;
    bsdf_lanes bsdf;
    junction_lanes junction;
    lane_color throughput;
    lane_int kind, depth, unused[2];
} light_point;

enum { BUCKET_SIZE = 96, SHADOW_LIMIT = 1024 };

typedef struct {
    uint32_t count;
    vertex_lanes vertices[QUEUE_BLOCKS(BUCKET_SIZE + LANES)];
    crossing_lanes crossings[QUEUE_BLOCKS(BUCKET_SIZE + LANES)];
    path_lanes paths[QUEUE_BLOCKS(BUCKET_SIZE + LANES)];
    junction_lanes junctions[QUEUE_BLOCKS(BUCKET_SIZE + LANES)];
} vertex_bucket;

/* What a shadow ray adds to its sample, if it gets through. */
typedef struct {
    lane_color radiance;
    lane_int slot;
} shadow_load;

typedef struct {
    uint32_t count;
    ray_lanes rays[QUEUE_BLOCKS(SHADOW_LIMIT)];
    shadow_load loads[QUEUE_BLOCKS(SHADOW_LIMIT)];
    hit_lanes hits[QUEUE_BLOCKS(SHADOW_LIMIT)];
} shadow_queue;

typedef enum { ROLE_WHOLE_PATH, ROLE_CAMERA_HALF, ROLE_LIGHT_HALF, ROLE_FEATURE } wave_role;

typedef struct {
    const render_setup *setup;
    const world *compiled;
    const path_settings *settings;
    sample_batch *batch;
    wave_role role;
    int depth; /* the number of the surface point that the rays are heading for, from 1 */

    /* Where paths split, a sample's light arrives in no fixed order, and is summed exactly. */
    bool splits, overflowed;
    exact_sums sums[BATCH_SIZE];

    path_queue *next; /* where scattered paths go */
    path_queue queues[3];
    hit_lanes hits[QUEUE_BLOCKS(WAVE_LIMIT)];
    vertex_bucket buckets[BSDF_KINDS];
    shadow_queue shadows;
    tracer tracer;

    /* By slot. */
    RECORD_OF(lane_quad) importances[BATCH_SIZE]; /* see roulette_cell */
    RECORD_OF(emitter_lanes) emitters[BATCH_SIZE];
    RECORD_OF(light_point) light_points[BATCH_SIZE];
    float light_point_counts[BATCH_SIZE];
} wave;

static inline bool wave_is_bidirectional(const wave *self)
{
    return self->role == ROLE_CAMERA_HALF || self->role == ROLE_LIGHT_HALF;
}

static inline bsdf_context wave_bsdf_context(const wave *self)
{
    return (bsdf_context){self->compiled->materials.energies, self->settings->hemisphere};
}

LANE_INLINE void wave_add_paths(wave *self, path_queue *queue, const ray_lanes *ray, const path_lanes *path,
                                lane_mask mask)
{
    self->overflowed |= queue->count + mask_count(mask) > WAVE_LIMIT;
    if (!mask_any(mask) || self->overflowed)
        return;
    queue_place place = queue_extend(&queue->count, mask);
    QUEUE_PUT(place, queue->rays, ray);
    QUEUE_PUT(place, queue->paths, path);
}

/* Adds to the samples' results. */
LANE_INLINE void wave_add(wave *self, lane_int slot, lane_quad values, lane_mask mask)
{
    if (!self->splits) {
        lane_int unread_row = BATCH_SIZE + lane_numbers();
        lane_add_to_rows(self->batch->radiance, lane_int_select(mask, slot, unread_row), values);
        return;
    }
    turned_quad turned;
    turn_quad(values, &turned);
    FOR_EACH_LANE (lane, mask) {
        four_floats terms = four_of_lane(&turned, lane);
        exact_sums_add(&self->sums[slot[lane]], (const float *)&terms);
    }
}

LANE_INLINE void wave_add_radiance(wave *self, lane_int slot, lane_color radiance, lane_mask mask)
{
    wave_add(self, slot, (lane_quad){radiance, {0}}, mask);
}

LANE_INLINE lane_float wave_random(const wave *self, const path_lanes *path, sample_purpose purpose,
                                   uint32_t repeat)
{
    return sample_1d(self->settings->sampler, &path->id, sample_dimension(self->depth, purpose, repeat));
}

LANE_INLINE lane_point wave_random_2d(const wave *self, const path_lanes *path, sample_purpose purpose,
                                      uint32_t repeat)
{
    return sample_2d(self->settings->sampler, &path->id, sample_dimension(self->depth, purpose, repeat));
}

/* The weight of the strategy with density `own`, beside another (Veach and Guibas 1995). */
LANE_INLINE lane_float power_heuristic(lane_float own, lane_float other)
{
    return lane_select(lane_greater(other, 0), 1 / (1 + lane_square(other / own)), 1);
}
