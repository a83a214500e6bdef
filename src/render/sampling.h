/* A pass brings a film's pixels to a higher number of samples. It is cut into runs of pixels that fill a
 * batch, and the threads take those in turn. */
#pragma once

#include "render/film.h"

/* The first four fields are set once, and the rest start as zeros. */
typedef struct {
    const kernel *kernel;
    const render_setup *setup;
    film *film;
    int threads;

    path_tally tally; /* of all passes */
    uint64_t invalid_samples;

    uint32_t target;        /* the samples that each pixel will have after this pass */
    const uint32_t *places; /* those pixels, or NULL for all */
    size_t pixel_count, run_length;
    atomic_size_t next_pixel;
} sampling;

/* No pixel of the pass lacks more than `spp`, which is at most BATCH_SIZE. `count` is read only with
 * `places`. */
void sampling_plan(sampling *self, uint32_t spp, uint32_t target, const uint32_t *places, size_t count);

/* Goes on with the pass until it is done, or the setup's `stop` is set, or cpu_clock() has passed the
 * deadline. */
bool sampling_run(sampling *self, double deadline, error *err);

static inline bool sampling_is_done(const sampling *self)
{
    return self->next_pixel >= self->pixel_count;
}
