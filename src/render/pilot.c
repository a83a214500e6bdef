#include "render/pilot.h"

#include "base/cpu.h"
#include "base/memory.h"
#include "base/thread_pool.h"

#include "render/dispatch.h"

#include <math.h>
#include <string.h>

enum {
    FIRST_STAGE = 64, /* whose pilot has up to a path for each pixel */
    STAGE_GROWTH = 16,
    LEAST_PATHS = 4 * PILOT_BATCH,
    MOST_PATHS = 1 << 21,

    PATHS_A_CELL = 256,
    SPARE_BITS = 5, /* The camera sees only some of the cells, and few should share an entry. */
};

void pilot_prepare(pilot *self, render_setup *setup, uint32_t index)
{
    uint64_t end = FIRST_STAGE;
    double paths = fmin((double)setup->width * setup->height, (double)MOST_PATHS / STAGE_GROWTH);
    for (; end <= index && paths < MOST_PATHS; end *= STAGE_GROWTH)
        paths *= STAGE_GROWTH;
    uint32_t stage_end = paths >= MOST_PATHS ? UINT32_MAX : (uint32_t)end;
    paths = fmin(fmax(paths, LEAST_PATHS), MOST_PATHS);
    if (stage_end == self->stage_end)
        return;
    pilot_free(self);
    *self = (pilot){.stage_end = stage_end, .path_count = (uint64_t)ceil(paths / PILOT_BATCH) * PILOT_BATCH};
    setup->roulette = (roulette_cache){0};

    double cells = paths / PATHS_A_CELL;
    self->grid = (roulette_cache){.bits = (int)ceil(log2(cells)) + SPARE_BITS,
                                  .cell_angle = (float)(1.5 * sqrt(setup->width / (cells * setup->height)))};
}

/* The pilot plays by throughput, with random numbers of its own. */
static render_setup setup_for_pilot(const pilot *self, render_setup setup)
{
    setup.roulette = self->grid;
    setup.counts_lengths = false;
    setup.settings.seed ^= 0x2545f4914f6cdd1dU * self->stage_end;
    setup.settings.roulette_start = DEFAULT_ROULETTE_START;
    if (setup.settings.strategy == STRATEGY_LAST)
        setup.settings.strategy = STRATEGY_LIGHT;
    return setup;
}

typedef struct {
    pilot *learner;
    const kernel *tracer;
    render_setup setup;
    atomic_bool has_failed;
} pilot_round;

/* The paths take even steps through the picture, by the plastic number (Roberts 2018). */
static void trace_batch(void *context, size_t item)
{
    pilot_round *round = context;
    const pilot *self = round->learner;
    error err;
    workspace *space = dispatch_workspace(round->tracer, &err);
    if (!space) {
        round->has_failed = true;
        return;
    }
    sample_batch *batch = &space->batch;
    for (uint32_t slot = 0; slot < PILOT_BATCH; slot++) {
        uint32_t number = (uint32_t)(self->paths_done + item * PILOT_BATCH + slot);
        uint64_t x = (uint64_t)(number / PIXEL_PATHS * 0xc13fa9a9U) * (uint64_t)round->setup.width >> 32;
        uint64_t y = (uint64_t)(number / PIXEL_PATHS * 0x91e10da5U) * (uint64_t)round->setup.height >> 32;
        batch->pixels[slot] = (uint32_t)(x | y << 16);
        batch->indices[slot] = number;
    }
    batch->count = PILOT_BATCH;
    batch->log = memset(&self->logs[item], 0, sizeof(pilot_log));
    round->tracer->sample(space->scratch, &round->setup, batch);
    batch->log = NULL;
}

bool pilot_run(pilot *self, const kernel *tracer, render_setup *setup, int threads, double deadline,
               error *err)
{
    size_t most = 2 * (size_t)threads;
    if (!lessons_reserve(&self->learned, self->grid.bits, err) ||
        !memory_reserve(&self->logs, most, sizeof *self->logs, err))
        return false;
    do {
        size_t left = (size_t)((self->path_count - self->paths_done) / PILOT_BATCH),
               batches = left < most ? left : most;
        pilot_round round = {.learner = self, .tracer = tracer, .setup = setup_for_pilot(self, *setup)};
        if (!thread_pool_for(threads, batches, trace_batch, &round, err))
            return false;
        if (round.has_failed)
            return error_set(err, "not enough memory for the threads to work in");
        if (setup_is_stopped(setup))
            return true;
        for (size_t batch = 0; batch < batches; batch++)
            lessons_add(&self->learned, &self->logs[batch]);
        self->paths_done += batches * PILOT_BATCH;
    } while (!pilot_is_done(self) && cpu_clock() < deadline);
    if (pilot_is_done(self))
        setup->roulette = lessons_conclude(&self->learned, self->grid);
    return true;
}

void pilot_free(pilot *self)
{
    lessons_free(&self->learned);
    memory_free(self->logs);
}
