/* From the logs of pilot paths to the adaptive roulette's cache. docs/methods.md has the formula. */
#pragma once

#include "base/error.h"
#include "kernel/roulette_cache.h"

/* So many paths in a row of a log go through one pixel. */
enum { PIXEL_PATHS = 16 };

typedef struct cell_sums cell_sums;

/* Starts as {0}. */
typedef struct {
    double first_variance, first_cost; /* of the paths as far as they cannot be split */
    cell_sums *sums;
    roulette_cell *cells;
} lessons;

/* Makes room for a cache of 2^bits cells, and keeps what has been learned. */
bool lessons_reserve(lessons *self, int bits, error *err);

void lessons_add(lessons *self, const pilot_log *log);

/* `grid` with its cells, which stay with `self`; or as it is, if the paths found no light to learn from. */
roulette_cache lessons_conclude(lessons *self, roulette_cache grid);

void lessons_free(lessons *self);
