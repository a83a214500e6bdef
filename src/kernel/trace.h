/* Finds what rays hit. */
#pragma once

#include "kernel/bundle.h"
#include "kernel/queue.h"
#include "kernel/ray.h"
#include "kernel/walk.h"

enum {
    PROBE_LIMIT = 1024,
    TOP_WALKERS = 256,
};

/* A ray in the space of a mesh whose box it meets. */
typedef struct {
    ray_lanes ray;
    lane_int object;
    lane_int number; /* of the ray */
} mesh_visit;

/* Working memory. */
typedef struct {
    bundle_queue bundles;
    uint32_t visit_count;
    mesh_visit visits[QUEUE_BLOCKS(PROBE_LIMIT)];
    lane_float probes[QUEUE_BLOCKS(PROBE_LIMIT)][PROBE_ROWS], top_probes[TOP_WALKERS / LANES][PROBE_ROWS];
    walker walkers[WALKERS_IN_FLIGHT], top_walkers[TOP_WALKERS];
} tracer;

typedef enum {
    TRACE_NEAREST,
    TRACE_BUNDLED, /* the same, where neighbouring rays are likely to stay close */
    TRACE_ANY,     /* tells only whether there is a hit */
} trace_mode;

/* Gives a hit for each of a queue's `count` rays. */
void trace_rays(tracer *scratch, const shape_table *shapes, const ray_lanes *rays, uint32_t count,
                trace_mode mode, hit_lanes *hits) PER_ISA(trace_rays);
