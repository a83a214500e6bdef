#include "render/lessons.h"

#include "base/memory.h"
#include "image/metrics.h"

#include <float.h>
#include <math.h>

static const double prior_flashes = 0.3;

/* Of first points, on average. More would save little, and leave too few samples for the edges. */
static const double most_branching = 4;

/* Over the points of a cell. A ray counts by its throughput squared, as its noise does in the picture. */
struct cell_sums {
    double weights[3], sum[3], squares[3], fourth_powers, cost; /* of the rays sent on */
    double seen, values[3];                                     /* of the paths that begin there */
};

static double sum_of(const double channels[3])
{
    return channels[0] + channels[1] + channels[2];
}

bool lessons_reserve(lessons *self, int bits, error *err)
{
    return memory_reserve(&self->sums, (size_t)1 << bits, sizeof *self->sums, err) &&
           memory_reserve(&self->cells, (size_t)1 << bits, sizeof *self->cells, err);
}

/* Goes back from a path's end, where what follows each point is known. */
static void learn_path(cell_sums *sums, const pilot_log *log, uint32_t slot)
{
    int length = 0;
    while (length < PILOT_DEPTH && log->points[length][slot].rays > 0)
        length++;
    double after[3], cost = 0;
    for (int channel = 0; channel < 3; channel++)
        after[channel] = log->points[length][slot].gathered[channel];
    for (int depth = length - 1; depth >= 0 && isfinite(sum_of(after)); depth--) {
        const pilot_point *point = &log->points[depth][slot];
        cell_sums *cell = &sums[point->cell];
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
    if (length == 0 || !isfinite(sum_of(after)))
        return;
    cell_sums *first = &sums[log->points[0][slot].cell];
    first->seen++;
    for (int channel = 0; channel < 3; channel++)
        first->values[channel] += after[channel];
}

/* Up to the first point that is not sharp, no splitting lessens a path's noise. Two halves of a pixel's paths
 * tell that noise, together with much of what Sobol's points gain. */
static void learn_pixel(lessons *self, const pilot_log *log, uint32_t first)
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

void lessons_add(lessons *self, const pilot_log *log)
{
    for (uint32_t slot = 0; slot < PILOT_BATCH; slot += PIXEL_PATHS)
        learn_pixel(self, log, slot);
}

static void add_sums(cell_sums *total, const cell_sums *part, double weight)
{
    double *into = (double *)total;
    for (size_t i = 0; i < sizeof *total / sizeof(double); i++)
        into[i] += weight * ((const double *)part)[i];
}

/* Where light comes in rare flashes, a cell's own few paths say little. So each cell is given average paths
 * besides: the more, the rarer the flashes. */
static cell_sums with_prior(const cell_sums *cell, const cell_sums *total)
{
    cell_sums blended = *cell;
    add_sums(&blended, total, prior_flashes * total->fourth_powers / pow(sum_of(total->squares), 2));
    return blended;
}

static cell_sums total_of(const cell_sums *sums, size_t count)
{
    cell_sums total = {0};
    for (size_t i = 0; i < count; i++)
        add_sums(&total, &sums[i], 1);
    return total;
}

/* Leaves the worth to be scaled. Where nothing has come back, it is 0. */
static void describe_cells(roulette_cell *cells, const cell_sums *sums, size_t count, const cell_sums *total)
{
    for (size_t i = 0; total->fourth_powers > 0 && i < count; i++) {
        cell_sums cell = with_prior(&sums[i], total);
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
static double weigh_errors(roulette_cell *cells, const cell_sums *sums, size_t count, const cell_sums *total)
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

roulette_cache lessons_conclude(lessons *self, roulette_cache grid)
{
    size_t half = (size_t)1 << (grid.bits - 1);
    cell_sums later = total_of(self->sums, half), first = total_of(self->sums + half, half);
    if (!(first.fourth_powers > 0 && first.seen > 0))
        return grid;
    describe_cells(self->cells, self->sums, half, &later);
    describe_cells(self->cells + half, self->sums + half, half, &first);
    double worth = weigh_errors(self->cells + half, self->sums + half, half, &first);
    /* Work is best shared when a ray buys as much anywhere as on the way to the first point. */
    double scale = fmin(self->first_cost / self->first_variance, most_branching * most_branching / worth);
    if (!(scale > 0 && scale < FLT_MAX))
        return grid;
    for (size_t i = 0; i < 2 * half; i++)
        for (int channel = 0; channel < 3; channel++)
            self->cells[i].worth[channel] *= (float)scale;
    grid.cells = self->cells;
    grid.branching = (float)sqrt(scale * worth);
    return grid;
}

void lessons_free(lessons *self)
{
    memory_free(self->sums);
    memory_free(self->cells);
}
