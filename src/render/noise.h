/* Stops pixels whose error is small enough.
 *
 * A pixel's samples are checked in blocks, and the spread of the blocks' means tells its error. Unlike the
 * spread of single samples, that sees what Sobol's points gain. A few blocks give only a rough estimate, so
 * the decision goes by the pixel's neighbours. The pixel itself has no say, or those that had yet to see a
 * rare bright path would stop first, and darken the picture.
 *
 * All that the decision rests on is in the film, and so in a checkpoint. */
#pragma once

#include "render/film.h"

/* Starts as zeros, but for `target`. */
typedef struct {
    double target;
    uint32_t *places; /* the pixels that go on, each x + 65536 y */
    size_t count;
    uint32_t least;   /* the samples of the one that has fewest; with none left, of the pixel that has most */
    double work_left; /* a guess, in samples */
} noise_plan;

/* The number of samples above `samples` at which pixels are next checked. */
uint32_t noise_next_check(uint32_t samples);

/* Checks the pixels that are due, and lists those that go on. Comes between passes. */
bool noise_check(noise_plan *self, film *source, uint32_t goal, int threads, error *err);

void noise_free(noise_plan *self);
