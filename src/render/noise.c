#include "render/noise.h"

#include "base/memory.h"
#include "base/thread_pool.h"
#include "image/metrics.h"

enum { FIRST_BLOCK = 4, BLOCKS_AN_OCTAVE = 4, LEAST_SAMPLES = 16, RADIUS = 3, FIRST_GUESS = 1 << 16 };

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
} checking;

/* Each new block's distance from the mean before it estimates the variance of a sample. Long blocks count for
 * more, being nearer to what the whole has. */
static void add_block(noise_record *record, double samples, const double mean[3])
{
    double before = record->samples;
    record->variance = 0;
    for (int channel = 0; channel < 3; channel++) {
        double move = mean[channel] - record->mean[channel];
        record->scatter[channel] += move * move * samples * before;
        record->mean[channel] = mean[channel];
        record->variance += record->scatter[channel] / (mean[channel] * mean[channel] + RELMSE_FLOOR);
    }
    record->variance /= 3 * fmax(samples - FIRST_BLOCK, 1);
    record->samples = samples;
    record->error = -1;
}

static void add_blocks(void *context, size_t y)
{
    const checking *job = context;
    for (size_t width = (size_t)job->source->width, i = y * width; i < (y + 1) * width; i++) {
        uint32_t samples = job->source->pixels[i].samples;
        if (samples != noise_next_check((uint32_t)job->records[i].samples))
            continue;
        double mean[3];
        film_pixel_value(job->source, i, job->splat_weight, mean);
        add_block(&job->records[i], samples, mean);
    }
}

static double mean_variance(const checking *job, int left, int top, int right, int bottom)
{
    int width = job->source->width, height = job->source->height;
    double sum = 0, count = 0;
    for (int y = top > 0 ? top : 0; y <= bottom && y < height; y++)
        for (int x = left > 0 ? left : 0; x <= right && x < width; x++) {
            sum += job->records[(size_t)y * (size_t)width + (size_t)x].variance;
            count++;
        }
    return sum / count;
}

static void judge_row(void *context, size_t row)
{
    const checking *job = context;
    noise_record *record = &job->records[row * (size_t)job->source->width];
    for (int x = 0, y = (int)row; x < job->source->width; x++, record++)
        if (record->error < 0)
            record->error =
                sqrt(mean_variance(job, x - RADIUS, y - RADIUS, x + RADIUS, y + RADIUS) / record->samples);
}

/* A light path serves any pixel, so those of a bidirectional render all stop together. */
static void judge_as_one(const checking *job)
{
    double variance = mean_variance(job, 0, 0, job->source->width, job->source->height);
    for (size_t i = 0; i < film_pixel_count(job->source); i++)
        job->records[i].error = sqrt(variance / job->records[i].samples);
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
    uint32_t due = 0, behind = UINT32_MAX;
    for (size_t i = 0; i < film_pixel_count(job->source); i++) {
        const noise_record *record = &job->records[i];
        uint32_t samples = job->source->pixels[i].samples;
        if (samples == noise_next_check((uint32_t)record->samples))
            due = samples;
        else if ((record->samples < LEAST_SAMPLES || record->error > target) && samples < behind)
            behind = samples;
    }
    return due > 0 && due <= behind;
}

bool noise_check(noise_plan *self, film *source, uint32_t goal, int threads, error *err)
{
    checking job = {source, source->planes[PLANE_NOISE], film_splat_weight(source)};
    if (!memory_reserve(&self->places, film_pixel_count(source), sizeof *self->places, err))
        return false;
    if (is_between_blocks(&job, self->target)) {
        if (!thread_pool_for(threads, (size_t)source->height, add_blocks, &job, err))
            return false;
        if (source->planes[PLANE_SPLATS])
            judge_as_one(&job);
        else if (!thread_pool_for(threads, (size_t)source->height, judge_row, &job, err))
            return false;
    }
    list_pixels(self, &job, goal);
    return true;
}

void noise_free(noise_plan *self)
{
    memory_free(self->places);
}
