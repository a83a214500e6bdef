#include "render/noise.h"

#include "base/memory.h"
#include "base/thread_pool.h"
#include "image/metrics.h"

enum { FIRST_BLOCK = 4, BLOCKS_AN_OCTAVE = 4, LEAST_SAMPLES = 16, FIRST_GUESS = 1 << 16 };

/* A wider neighbourhood has a say too, as it may have seen fireflies that the near one has yet to. */
enum { NEAR_RADIUS = 3, WIDE_RADIUS = 10 };
static const double wide_share = 0.5;

/* A pixel with this many times the variance of all the wide one, such as a tiny lamp's, does speak for
 * itself. */
static const double lone_ratio = 20;

/* No one pixel keeps its neighbours at work without end. */
static const double largest_variance = 1e4;

uint32_t noise_next_check(uint32_t samples)
{
    uint32_t block = FIRST_BLOCK;
    while (samples / block >= 2 * BLOCKS_AN_OCTAVE)
        block *= 2;
    return (samples / block + 1) * block;
}

typedef struct {
    film *source;
    noise_record *records;
    double splat_weight;
    double *totals; /* of the variances above and to the left of each corner of a pixel */
} checking;

/* Each new block's distance from the mean before it estimates the variance of a sample. Long blocks count for
 * more, being nearer to what the whole has. */
static void add_block(noise_record *record, double samples, const double mean[3])
{
    double before = record->samples;

    for (int channel = 0; channel < 3; channel++) {
        double move = mean[channel] - record->mean[channel];
        record->scatter[channel] += move * move * samples * before;
        record->mean[channel] = mean[channel];
    }

    record->samples = samples;
    record->error = -1; /* to be judged */
}

static bool is_due(const noise_record *record, uint32_t samples)
{
    return samples >= noise_next_check((uint32_t)record->samples);
}

static void add_blocks(void *context, size_t y)
{
    const checking *job = context;
    for (size_t width = (size_t)job->source->width, i = y * width; i < (y + 1) * width; i++) {
        uint32_t samples = job->source->pixels[i].samples;
        if (!is_due(&job->records[i], samples))
            continue;
        double mean[3];
        film_pixel_value(job->source, i, job->splat_weight, mean);
        add_block(&job->records[i], samples, mean);
    }
}

static int within(int value, int most)
{
    return value < 0 ? 0 : value > most ? most : value;
}

static noise_record *record_at(const checking *job, int x, int y)
{
    size_t row = (size_t)within(y, job->source->height - 1);
    return &job->records[row * (size_t)job->source->width + (size_t)within(x, job->source->width - 1)];
}

static double *total_at(const checking *job, int x, int y)
{
    return &job->totals[(size_t)y * (size_t)(job->source->width + 1) + (size_t)x];
}

/* Of a sample. A pixel that outshines all its neighbours is held against their value, until its own is too
 * certain for a firefly's. */
static double relative_variance(const checking *job, int x, int y)
{
    const noise_record *own = record_at(job, x, y);
    const noise_record *around[] = {record_at(job, x - 1, y), record_at(job, x + 1, y),
                                    record_at(job, x, y - 1), record_at(job, x, y + 1)};
    double variance = 0, weights = fmax(own->samples - FIRST_BLOCK, 1);
    for (int channel = 0; channel < 3; channel++) {
        double brightest = fmax(fmax(around[0]->mean[channel], around[1]->mean[channel]),
                                fmax(around[2]->mean[channel], around[3]->mean[channel]));
        double spread = own->scatter[channel] / weights, mean = own->mean[channel];
        double value = fmin(mean, fmax(brightest, mean - 2 * sqrt(spread / fmax(own->samples, 1))));
        variance += spread / (value * value + RELMSE_FLOOR);
    }
    return fmin(variance / 3, largest_variance);
}

static void sum_row(void *context, size_t row)
{
    const checking *job = context;
    for (int x = 0, y = (int)row; x < job->source->width; x++)
        *total_at(job, x + 1, y + 1) = *total_at(job, x, y + 1) + relative_variance(job, x, y);
}

static double sum_between(const checking *job, int left, int top, int right, int bottom)
{
    return (*total_at(job, right, bottom) - *total_at(job, left, bottom)) -
           (*total_at(job, right, top) - *total_at(job, left, top));
}

static double variance_around(const checking *job, int x, int y, int radius)
{
    int left = within(x - radius, x), right = within(x + radius + 1, job->source->width);
    int top = within(y - radius, y), bottom = within(y + radius + 1, job->source->height);
    double own = sum_between(job, x, y, x + 1, y + 1), others = (double)(right - left) * (bottom - top) - 1;
    return others > 0 ? fmax(sum_between(job, left, top, right, bottom) - own, 0) / others : own;
}

/* A light path serves any pixel, so those of a bidirectional render all stop together. */
static double variance_for(const checking *job, int x, int y)
{
    const film *source = job->source;
    if (source->planes[PLANE_SPLATS])
        return *total_at(job, source->width, source->height) / (double)film_pixel_count(source);
    double own = sum_between(job, x, y, x + 1, y + 1), wide = variance_around(job, x, y, WIDE_RADIUS);
    if (own > lone_ratio * wide * pow(2 * WIDE_RADIUS + 1, 2))
        return own;
    return fmax(variance_around(job, x, y, NEAR_RADIUS), wide_share * wide);
}

static void judge_row(void *context, size_t row)
{
    const checking *job = context;
    for (int x = 0, y = (int)row; x < job->source->width; x++) {
        noise_record *record = record_at(job, x, y);
        if (record->error < 0)
            record->error = sqrt(variance_for(job, x, y) / record->samples);
    }
}

static bool judge_pixels(checking *job, int threads, error *err)
{
    int width = job->source->width, height = job->source->height;
    job->totals = memory_allocate((size_t)(width + 1) * (size_t)(height + 1), sizeof(double), err);
    bool ok = job->totals && thread_pool_for(threads, (size_t)height, add_blocks, job, err) &&
              thread_pool_for(threads, (size_t)height, sum_row, job, err);
    for (int y = 1; ok && y <= height; y++)
        for (int x = 1; x <= width; x++)
            *total_at(job, x, y) += *total_at(job, x, y - 1);
    ok = ok && thread_pool_for(threads, (size_t)height, judge_row, job, err);
    memory_free(job->totals);
    return ok;
}

static void list_pixels(noise_plan *self, const checking *job, uint32_t goal)
{
    const film *source = job->source;
    *self = (noise_plan){self->target, self->places, .least = UINT32_MAX};
    for (uint32_t y = 0; y < (uint32_t)source->height; y++)
        for (uint32_t x = 0; x < (uint32_t)source->width; x++) {
            size_t i = (size_t)y * (size_t)source->width + x;
            const noise_record *record = &job->records[i];
            if (record->samples >= LEAST_SAMPLES && record->error <= self->target)
                continue;
            uint32_t samples = source->pixels[i].samples;
            self->places[self->count++] = x | y << 16;
            self->least = samples < self->least ? samples : self->least;
            double needed = record->samples > FIRST_BLOCK
                                ? record->samples * pow(record->error / self->target, 2)
                                : FIRST_GUESS;
            needed = fmax(needed, LEAST_SAMPLES);
            self->work_left += fmax(fmin(needed, goal) - samples, 0);
        }
    if (self->count == 0)
        self->least = film_sample_counts(source).most;
}

/* In a film that was saved in the middle of a pass, some pixels have to wait for the others. */
static bool is_between_blocks(const checking *job, double target)
{
    uint32_t due = UINT32_MAX, behind = UINT32_MAX;
    for (size_t i = 0; i < film_pixel_count(job->source); i++) {
        const noise_record *record = &job->records[i];
        uint32_t samples = job->source->pixels[i].samples;
        if (is_due(record, samples))
            due = samples < due ? samples : due;
        else if ((record->samples < LEAST_SAMPLES || record->error > target) && samples < behind)
            behind = samples;
    }
    return due < UINT32_MAX && due <= behind;
}

bool noise_check(noise_plan *self, film *source, uint32_t goal, int threads, error *err)
{
    checking job = {source, source->planes[PLANE_NOISE], film_splat_weight(source), NULL};
    if (!memory_reserve(&self->places, film_pixel_count(source), sizeof *self->places, err))
        return false;
    if (is_between_blocks(&job, self->target) && !judge_pixels(&job, threads, err))
        return false;
    list_pixels(self, &job, goal);
    return true;
}

void noise_free(noise_plan *self)
{
    memory_free(self->places);
}
