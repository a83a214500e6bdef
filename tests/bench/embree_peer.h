/* Embree, as a yardstick for ray queries. */
#pragma once

#include "scene/geometry.h"

typedef struct {
    float origin[3], direction[3], far;
} bench_ray;

typedef struct {
    const char *name;
    const bench_ray *rays;
    size_t count; /* a multiple of 256 */
    bool any_hit, coherent;
} ray_set;

const char *embree_version(void);

/* Builds the scene that embree_trace() uses, on all cores, and returns the seconds that it took. */
double embree_build(const geometry *mesh, bool watertight);

/* Embree has several calls for the same query. Returns NULL past the last. */
const char *embree_call_name(int call);

/* On one thread. Returns the seconds spent in Embree, and counts the hits. */
double embree_trace(const ray_set *set, int call, size_t *hits);
