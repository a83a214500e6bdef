/* Teaches the adaptive roulette, by pilot paths whose light is not kept.
 *
 * A render's sample indices fall into stages, each several times as long as the one before, and each stage
 * has a pilot of its own, in proportion. What a sample is so depends on its index alone, and shards and
 * resumed renders come to the same bits as an unbroken one. Nor does it depend on any other sample, so it is
 * unbiased. */
#pragma once

#include "kernel/kernel.h"
#include "render/lessons.h"

/* Starts as {0}. */
typedef struct {
    uint32_t stage_end; /* the first index that is not of this stage */
    uint64_t path_count, paths_done;
    roulette_cache grid; /* without its cells */
    pilot_log *logs;
    lessons learned;
} pilot;

/* Turns to the stage of this index, unless it is there already, and makes `setup` forget what it knew. */
void pilot_prepare(pilot *self, render_setup *setup, uint32_t index);

static inline bool pilot_is_done(const pilot *self)
{
    return self->paths_done >= self->path_count;
}

/* Traces paths until cpu_clock() has passed the deadline. After the last one, gives `setup` its cache. */
bool pilot_run(pilot *self, const kernel *tracer, render_setup *setup, int threads, double deadline,
               error *err);

void pilot_free(pilot *self);
