/* The paths of a batch of samples, all at the same depth, and the queues between the stages that they pass:
 *
 *     rays --trace--> hits --arrive--> a bucket for each model --scatter--> the next depth's rays
 *                                                                   \--> shadow rays
 */
#pragma once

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
} path_lanes;

typedef struct {
    uint32_t count;
    ray_lanes rays[QUEUE_BLOCKS(BATCH_SIZE)];
    path_lanes paths[QUEUE_BLOCKS(BATCH_SIZE)];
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

enum { BUCKET_SIZE = 4 * LANES, SHADOW_LIMIT = 1024 };

typedef struct {
    uint32_t count;
    vertex_lanes vertices[QUEUE_BLOCKS(BUCKET_SIZE + LANES)];
    crossing_lanes crossings[QUEUE_BLOCKS(BUCKET_SIZE + LANES)];
    path_lanes paths[QUEUE_BLOCKS(BUCKET_SIZE + LANES)];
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

typedef struct {
    const render_setup *setup;
    const world *compiled;
    const path_settings *settings;
    sample_batch *batch;
    int depth; /* the number of the surface point that the rays are heading for, from 1 */

    path_queue *next; /* where scattered paths go */
    path_queue queues[3];
    hit_lanes hits[QUEUE_BLOCKS(BATCH_SIZE)];
    vertex_bucket buckets[BSDF_KINDS];
    shadow_queue shadows;
    tracer tracer;
} wave;

LANE_INLINE void path_queue_add(path_queue *queue, const ray_lanes *ray, const path_lanes *path,
                                lane_mask mask)
{
    if (!mask_any(mask))
        return;
    queue_place place = queue_extend(&queue->count, mask);
    QUEUE_PUT(place, queue->rays, ray);
    QUEUE_PUT(place, queue->paths, path);
}

LANE_INLINE void wave_add_radiance(const wave *self, lane_int slot, lane_color radiance, lane_mask mask)
{
    lane_int row = lane_int_select(mask, slot, BATCH_SIZE + lane_numbers()); /* or a row that nobody reads */
    lane_add_to_rows(self->batch->radiance, row, (lane_quad){radiance, {0}});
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
