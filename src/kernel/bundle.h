/* A vector of rays that stay close together, as the camera's do, walks a mesh's BVH as one thick ray, and is
 * tested across lanes at the leaves. Each ray finds just what it would have found alone. */
#pragma once

#include "kernel/ray.h"
#include "kernel/walk.h"

enum { BUNDLE_LIMIT = 64 };

typedef struct {
    uint32_t count;
    hit_lanes *hits[BUNDLE_LIMIT];
    lane_float probes[BUNDLE_LIMIT][PROBE_ROWS]; /* of each bundle's rays */
    /* A bundle to a lane. */
    ray_lanes axes[BUNDLE_LIMIT / LANES];
    lane_vec thicknesses[BUNDLE_LIMIT / LANES];
    lane_float axis_probes[BUNDLE_LIMIT / LANES][PROBE_ROWS];
    hit_lanes *given_up[BUNDLE_LIMIT];
} bundle_queue;

/* Adds the rays of `mask`, which are in the object's space and leave its box at `exit`, if they are close
 * enough together. The mask is not empty, and the queue not full. */
bool bundle_add(bundle_queue *queue, const object_record *object, const ray_lanes *ray, lane_float exit,
                lane_mask mask, hit_lanes *hit) PER_ISA(bundle_add);

/* Updates the hits, and empties the queue. Returns the number of bundles whose hits it leaves as they were,
 * having found them too costly; they are in `given_up`. */
uint32_t bundles_walk(bundle_queue *queue, walker walkers[BUNDLE_LIMIT], const object_record *object,
                      int32_t index) PER_ISA(bundles_walk);
