/* The kernel as the rest of the program sees it: plain data in, plain data out. */
#pragma once

#include "accel/world.h"
#include "kernel/roulette_cache.h"
#include "kernel/settings.h"

#include <stdatomic.h>

/* What a sample measures, if not light. */
typedef enum { FEATURE_NONE, FEATURE_ALBEDO, FEATURE_NORMAL, FEATURE_DEPTH } feature_kind;

/* What stays the same throughout a pass. */
typedef struct {
    const world *compiled;
    camera view;           /* in the compiled scene's space */
    float film_height;     /* at a distance of 1: 2 tan(fov / 2) */
    float to_camera[3][3]; /* rows of the inverse of its axes, which may be sheared */
    float camera_volume;   /* of the box that they span */
    int width, height;
    path_settings settings;
    feature_kind feature;
    roulette_cache roulette;
    bool counts_lengths;
    const atomic_bool *stop; /* or NULL; once set, a batch ends within a bounce, and its results are void */
} render_setup;

static inline bool setup_is_stopped(const render_setup *setup)
{
    return setup->stop && atomic_load_explicit(setup->stop, memory_order_relaxed);
}

enum {
    BATCH_SIZE = 2048, /* so that its paths stay in a core's own cache */
    BATCH_SLACK = 16,
};

typedef struct {
    uint64_t rays, shadow_rays, scattering_points;
    uint64_t reaching[PATH_LENGTH_BINS]; /* the paths that have at least so many scattering points */
} path_tally;

/* Light that a sample brings to a pixel other than its own. */
typedef struct {
    float radiance[3];
    uint32_t pixel;
} splat;

/* Samples to take. A sample's value depends on its pixel and index, and not on the rest of the batch. */
typedef struct {
    uint32_t count;
    _Alignas(64) uint32_t pixels[BATCH_SIZE + BATCH_SLACK]; /* x + 65536 y */
    uint32_t indices[BATCH_SIZE + BATCH_SLACK];
    float radiance[BATCH_SIZE + BATCH_SLACK][4]; /* the results; the fourth number is 1 - alpha */
    path_tally tally;                            /* only added to */
    uint32_t lengths[BATCH_SIZE];                /* with `counts_lengths`: each sample's scattering points */
    pilot_log *log; /* NULL; or all zeros, to take the results of at most PILOT_BATCH samples */
    splat *splats;  /* grows by memory_reserve(), and is the caller's to free */
    size_t splat_count;
    bool lacks_memory; /* for those */
} sample_batch;

typedef struct {
    int32_t binding; /* -1 for a miss */
    float distance, position[3], normal[3], uv[2];
} single_hit;

typedef struct {
    /* Each thread brings this much memory, aligned to a cache line. Its contents do not matter. */
    size_t scratch_size;

    /* Must follow any change to the materials. */
    void (*fit_energy)(material_table *materials);

    void (*sample)(void *scratch, const render_setup *setup, sample_batch *batch);

    /* `direction` has length 1. */
    single_hit (*intersect)(void *scratch, const world *compiled, const float origin[3],
                            const float direction[3]);

    /* Through (x, y) in pixels, and the lens's centre. Reads neither the scene nor the settings. */
    void (*camera_ray)(const render_setup *setup, float x, float y, float origin[3], float direction[3]);
} kernel;

extern const kernel kernel_base, kernel_avx2, kernel_avx512;
