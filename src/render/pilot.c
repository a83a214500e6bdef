#include "render/pilot.h"

#include "base/cpu.h"
#include "base/memory.h"
#include "base/thread_pool.h"
#include "image/metrics.h"
#include "render/dispatch.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    FIRST_STAGE = 64, /* whose pilot has up to a path for each pixel */
    STAGE_GROWTH = 16,
    LEAST_PATHS = 4 * PILOT_BATCH,
    MOST_PATHS = 1 << 21,
    PIXEL_PATHS = 16, /* that go through one pixel */
    PATHS_A_CELL = 256,
    SPARE_BITS = 5, /* The camera sees only some of the cells, and few should share an entry. */
};

static const double prior_flashes = 0.3;

/* Of first points, on average. More would save little, and leave too few samples for the edges. */
static const double most_branching = 4;

/* Over the points of a cell. A ray counts by its throughput squared, as its noise does in the picture. */
struct pilot_sums {
    double weights[3], sum[3], squares[3], fourth_powers, cost; /* of the rays sent on */
    double seen, values[3];                                     /* of the paths that begin there */
};

static double sum_of(const double channels[3])
{
    return channels[0] + channels[1] + channels[2];
}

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

/* Goes back from a path's end, where what follows each point is known. */
static void learn_path(pilot_sums *sums, const pilot_log *log, uint32_t slot)
{
    int length = 0;
    while (length < PILOT_DEPTH && log->points[length][slot].rays > 0)
        length++;
    double after[3], cost = 0;
    for (int channel = 0; channel < 3; channel++)
        after[channel] = log->points[length][slot].gathered[channel];
    for (int depth = length - 1; depth >= 0 && isfinite(sum_of(after)); depth--) {
        const pilot_point *point = &log->points[depth][slot];
        pilot_sums *cell = &sums[point->cell];
        double square = 0, weight = 0;
        for (int channel = 0; channel < 3; channel++) {
            double throughput = point->throughput[channel];
            cell->weights[channel] += throughput * throughput;
            cell->sum[channel] += throughput * after[channel];
            cell->squares[channel] += after[channel] * after[channel];
            weight += throughput * throughput;
            square += after[channel] * after[channel];
            after[channel] += point->gathered[channel];
        }
        cost = fmax(cost, weight > 0);
        cell->cost += weight * cost;
        cell->fourth_powers += square * square;
        cost += point->rays;
    }
    pilot_sums *first = &sums[log->points[0][slot].cell];

    if (length == 0 || !isfinite(sum_of(after)))
        return;
    first->seen++;
    for (int channel = 0; channel < 3; channel++) {
        first->values[channel] += after[channel];
    }
}

/* Up to the first point that is not sharp, no splitting lessens a path's noise. Two halves of a pixel's paths
 * tell that noise, together with much of what Sobol's points gain. */
static void learn_pixel(pilot *self, const pilot_log *log, uint32_t first)
{
    double early[2][3] = {{0}}, later[2][3] = {{0}}, firsts[3] = {0};
    for (uint32_t i = 0; i < PIXEL_PATHS; i++) {
        bool is_early = true;
        for (int depth = 0; depth == 0 || log->points[depth - 1][first + i].rays > 0; depth++) {
            const pilot_point *point = &log->points[depth][first + i];
            for (int channel = 0; channel < 3; channel++) {
                early[2 * i / PIXEL_PATHS][channel] += is_early ? point->gathered[channel] : 0;
                (depth == 0 ? firsts : later[2 * i / PIXEL_PATHS])[channel] += point->gathered[channel];
            }
            self->first_cost += is_early ? fmax(point->rays, 1) : 0;
            is_early &= point->is_sharp;
        }
        learn_path(self->sums, log, first + i);
    }
    for (int channel = 0; channel < 3; channel++) {
        /* A firefly is no sign of a bright pixel. */
        double value = (firsts[channel] + 2 * fmin(later[0][channel], later[1][channel])) / PIXEL_PATHS;
        double variance = pow(early[0][channel] - early[1][channel], 2) / (value * value + RELMSE_FLOOR);
        self->first_variance += isfinite(variance) ? variance : 0;
    }
}

static void add_sums(pilot_sums *total, const pilot_sums *part, double weight)
{
    double *into = (double *)total;
    for (size_t i = 0; i < sizeof *total / sizeof(double); i++)
        into[i] += weight * ((const double *)part)[i];
}

/* Where light comes in rare flashes, a cell's own few paths say little. So each cell is given average paths
 * besides: the more, the rarer the flashes. */
static pilot_sums with_prior(const pilot_sums *cell, const pilot_sums *total)
{
    pilot_sums blended = *cell;
    add_sums(&blended, total, prior_flashes * total->fourth_powers / pow(sum_of(total->squares), 2));
    return blended;
}

static pilot_sums total_of(const pilot_sums *sums, size_t count)
{
    pilot_sums total = {0};
    for (size_t i = 0; i < count; i++)
        add_sums(&total, &sums[i], 1);
    return total;
}

/* Leaves the worth to be scaled. Where nothing has come back, it is 0. */
static void describe_cells(roulette_cell *cells, const pilot_sums *sums, size_t count,
                           const pilot_sums *total)
{
    for (size_t i = 0; total->fourth_powers > 0 && i < count; i++) {
        pilot_sums cell = with_prior(&sums[i], total);
        double cost = cell.cost / sum_of(cell.weights), squared_means = 0;
        for (int channel = 0; channel < 3; channel++) {
            double weight = fmax(cell.weights[channel], DBL_MIN);
            cells[i].worth[channel] = (float)(cell.squares[channel] / weight / cost);
            squared_means += cell.sum[channel] * cell.sum[channel] / weight;
        }
        cells[i].variance_share = (float)(1 - squared_means / sum_of(cell.squares));
    }
}

/* Returns the mean worth of splitting at the first point. */
static double weigh_errors(roulette_cell *cells, const pilot_sums *sums, size_t count,
                           const pilot_sums *total)
{
    double worth = 0;
    for (size_t i = 0; i < count; i++)
        for (int channel = 0; channel < 3; channel++) {
            double mean =
                (sums[i].values[channel] + total->values[channel] / total->seen) / (sums[i].seen + 1);
            cells[i].importance[channel] = (float)(1 / (mean * mean + RELMSE_FLOOR));
            worth += sums[i].seen * cells[i].importance[channel] * cells[i].worth[channel] *
                     cells[i].variance_share;
        }
    return worth / total->seen;
}

static void conclude(pilot *self, render_setup *setup)
{
    size_t half = (size_t)1 << (self->grid.bits - 1);
    pilot_sums later = total_of(self->sums, half), first = total_of(self->sums + half, half);
    if (!(first.fourth_powers > 0 && first.seen > 0))
        return;
    describe_cells(self->cells, self->sums, half, &later);
    describe_cells(self->cells + half, self->sums + half, half, &first);
    double worth = weigh_errors(self->cells + half, self->sums + half, half, &first);
    /* Work is best shared when a ray buys as much anywhere as on the way to the first point. */
    double scale = fmin(self->first_cost / self->first_variance, most_branching * most_branching / worth);
    if (!(scale > 0 && scale < FLT_MAX))
        return;
    for (size_t i = 0; i < 2 * half; i++)
        for (int channel = 0; channel < 3; channel++)
            self->cells[i].worth[channel] *= (float)scale;
    setup->roulette = self->grid;
    setup->roulette.cells = self->cells;
    setup->roulette.branching = (float)sqrt(scale * worth);
}

bool pilot_run(pilot *self, const kernel *tracer, render_setup *setup, int threads, double deadline,
               error *err)
{
    size_t cells = (size_t)1 << self->grid.bits, most = 2 * (size_t)threads;
    if (!memory_reserve(&self->sums, cells, sizeof *self->sums, err) ||
        !memory_reserve(&self->cells, cells, sizeof *self->cells, err) ||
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
            for (uint32_t slot = 0; slot < PILOT_BATCH; slot += PIXEL_PATHS)
                learn_pixel(self, &self->logs[batch], slot);
        self->paths_done += batches * PILOT_BATCH;
    } while (!pilot_is_done(self) && cpu_clock() < deadline);
    if (pilot_is_done(self))
        conclude(self, setup);
    return true;
}

void pilot_free(pilot *self)
{
    memory_free(self->sums);
    memory_free(self->logs);
    memory_free(self->cells);
}
