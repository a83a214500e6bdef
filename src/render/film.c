#include "render/film.h"

#include "base/memory.h"

#include <sched.h>

/* The walk takes the film in strips, and each strip column by column. */
enum { STRIP_HEIGHT = 4 };

enum { AT_LIGHT_PATHS = 3 }; /* in PLANE_SPLATS */

size_t film_plane_size(film_plane plane)
{
    static const size_t sizes[PLANE_COUNT] = {[PLANE_SQUARES] = sizeof(double[3]),
                                              [PLANE_LENGTHS] = sizeof(double),
                                              [PLANE_SPLATS] = sizeof(exact_sums),
                                              [PLANE_SPLAT_SQUARES] = sizeof(exact_sums),
                                              [PLANE_NOISE] = sizeof(noise_record)};
    return sizes[plane];
}

bool film_create(film *self, int width, int height, bool has_alpha, unsigned planes, error *err)
{
    *self = (film){.width = width, .height = height, .has_alpha = has_alpha};
    if (!image_check_size(width, height, err))
        return false;
    /* Better refused now than after the work, when the picture would not fit beside it. */
    size_t count = film_pixel_count(self), size = sizeof(film_pixel) + 3 * sizeof(float);
    for (int plane = 0; plane < PLANE_COUNT; plane++)
        size += planes & 1U << plane ? film_plane_size((film_plane)plane) : 0;
    double bytes = (double)count * (double)size;
    if (bytes > 1e7 && bytes + (double)memory_in_use() > (double)memory_limit())
        return error_set(err,
                         "not enough memory: a render of %d x %d needs %.0f MB, and the limit is %.0f MB",
                         width, height, bytes / 1e6, (double)memory_limit() / 1e6);
    for (int plane = 0; plane < PLANE_COUNT; plane++) {
        if (!(planes & 1U << plane))
            continue;
        self->planes[plane] = memory_allocate(count, film_plane_size((film_plane)plane), err);
        if (!self->planes[plane])
            return false;
    }
    self->splat_locks = planes & 1U << PLANE_SPLATS ? memory_allocate(count, sizeof(atomic_bool), err) : NULL;
    self->pixels = memory_allocate(count, sizeof(film_pixel), err);
    return self->pixels && (self->splat_locks || !self->planes[PLANE_SPLATS]);
}

static size_t number_of_place(const film *self, uint32_t place)
{
    return (size_t)(place >> 16) * (size_t)self->width + (place & 0xffff);
}

sample_counts film_sample_counts(const film *self)
{
    sample_counts counts = {.least = UINT32_MAX};
    for (size_t i = 0; i < film_pixel_count(self); i++) {
        uint32_t samples = self->pixels[i].samples;
        counts.least = samples < counts.least ? samples : counts.least;
        counts.most = samples > counts.most ? samples : counts.most;
        counts.total += samples;
    }
    return counts;
}

/* Returns the batch's new count. */
static uint32_t request_pixel(const film *self, uint32_t place, uint32_t target, sample_batch *batch,
                              uint32_t filled)
{
    for (uint32_t index = self->pixels[number_of_place(self, place)].samples; index < target; index++) {
        batch->pixels[filled] = place;
        batch->indices[filled++] = self->first + index;
    }
    return filled;
}

void film_request(const film *self, size_t first, size_t count, uint32_t target, sample_batch *batch)
{
    uint32_t width = (uint32_t)self->width, height = (uint32_t)self->height, filled = 0;
    size_t strip_pixels = (size_t)STRIP_HEIGHT * width;
    uint32_t top = (uint32_t)(first / strip_pixels) * STRIP_HEIGHT, within = (uint32_t)(first % strip_pixels);
    uint32_t rows = height - top < STRIP_HEIGHT ? height - top : STRIP_HEIGHT;
    uint32_t x = within / rows, y = top + within % rows;
    for (size_t i = 0; i < count; i++) {
        filled = request_pixel(self, x | y << 16, target, batch, filled);
        if (++y < height && y < top + STRIP_HEIGHT)
            continue;
        if (++x == width) {
            x = 0;
            top += STRIP_HEIGHT;
        }
        y = top;
    }
    batch->count = filled;
}

void film_request_listed(const film *self, const uint32_t *places, size_t count, uint32_t target,
                         sample_batch *batch)
{
    batch->count = 0;
    for (size_t i = 0; i < count; i++)
        batch->count = request_pixel(self, places[i], target, batch, batch->count);
}

/* Returns whether the radiance is finite. */
static inline bool capped(const float radiance[3], float clamp, double result[3])
{
    double red = radiance[0], green = radiance[1], blue = radiance[2];
    double scale = clamp > 0 ? clamp / fmax(fmax(red, green), fmax(blue, clamp)) : 1;
    result[0] = red * scale;
    result[1] = green * scale;
    result[2] = blue * scale;
    return isfinite(red + green + blue);
}

static void add_statistics(film *self, const sample_batch *batch, float clamp)
{
    double(*squares)[3] = self->planes[PLANE_SQUARES], *lengths = self->planes[PLANE_LENGTHS], value[3];
    for (uint32_t i = 0; i < batch->count; i++) {
        size_t pixel = number_of_place(self, batch->pixels[i]);
        if (lengths)
            lengths[pixel] += batch->lengths[i];
        if (squares && capped(batch->radiance[i], clamp, value))
            for (int channel = 0; channel < 3; channel++)
                squares[pixel][channel] += value[channel] * value[channel];
    }
}

static inline void add_splat(film *self, uint32_t place, const double value[3], uint32_t light_paths)
{
    size_t pixel = number_of_place(self, place);
    exact_sums *sums = self->planes[PLANE_SPLATS], *squares = self->planes[PLANE_SPLAT_SQUARES];
    if (!sums)
        return;
    float terms[4] = {(float)value[0], (float)value[1],
                      (float)value[2], [AT_LIGHT_PATHS] = (float)light_paths};
    while (atomic_exchange_explicit(&self->splat_locks[pixel], true, memory_order_acquire))
        sched_yield();
    exact_sums_add(&sums[pixel], terms);
    if (squares)
        exact_sums_add(&squares[pixel],
                       (float[4]){terms[0] * terms[0], terms[1] * terms[1], terms[2] * terms[2]});
    atomic_store_explicit(&self->splat_locks[pixel], false, memory_order_release);
}

uint32_t film_add(film *self, const sample_batch *batch, float clamp)
{
    uint32_t invalid = 0;
    double value[3];
    for (uint32_t i = 0; i < batch->count;) {
        uint32_t place = batch->pixels[i];
        film_pixel *pixel = &self->pixels[number_of_place(self, place)], held = *pixel;
        for (; i < batch->count && batch->pixels[i] == place; i++, held.samples++) {
            if (!capped(batch->radiance[i], clamp, value)) {
                invalid++;
                continue;
            }
            held.sum[0] += value[0];
            held.sum[1] += value[1];
            held.sum[2] += value[2];
            held.misses += batch->radiance[i][3];
        }
        add_splat(self, place, (double[3]){0}, held.samples - pixel->samples);
        *pixel = held;
    }
    for (size_t i = 0; i < batch->splat_count; i++) {
        if (capped(batch->splats[i].radiance, clamp, value))
            add_splat(self, batch->splats[i].pixel, value, 0);
        else
            invalid++;
    }
    if (self->planes[PLANE_SQUARES] || self->planes[PLANE_LENGTHS])
        add_statistics(self, batch, clamp);
    return invalid;
}

double film_splat_weight(const film *self)
{
    const exact_sums *splats = self->planes[PLANE_SPLATS];
    double light_paths = 0;
    for (size_t i = 0; splats && i < film_pixel_count(self); i++)
        light_paths += exact_sums_total(&splats[i], AT_LIGHT_PATHS);
    return light_paths > 0 ? (double)film_pixel_count(self) / light_paths : 0;
}

void film_pixel_value(const film *self, size_t pixel, double splat_weight, double value[3])
{
    const film_pixel *own = &self->pixels[pixel];
    const exact_sums *splats = self->planes[PLANE_SPLATS];
    for (int channel = 0; channel < 3; channel++) {
        value[channel] = own->samples > 0 ? own->sum[channel] / own->samples : 0;
        if (splats)
            value[channel] += splat_weight * exact_sums_total(&splats[pixel], channel);
    }
}

bool film_develop(const film *self, image **result, error *err)
{
    if (!image_create_with(result, self->width, self->height, self->has_alpha, err))
        return false;
    double splat_weight = film_splat_weight(self), value[3];
    for (size_t i = 0; i < film_pixel_count(self); i++) {
        const film_pixel *pixel = &self->pixels[i];
        film_pixel_value(self, i, splat_weight, value);
        for (size_t channel = 0; channel < 3; channel++)
            (*result)->pixels[3 * i + channel] = (float)value[channel];
        if (self->has_alpha && pixel->samples > 0)
            (*result)->alpha[i] = (float)fmax(1 - pixel->misses / pixel->samples, 0);
    }
    return true;
}

void film_free(film *self)
{
    memory_free(self->pixels);
    memory_free(self->splat_locks);
    for (int plane = 0; plane < PLANE_COUNT; plane++)
        memory_free(self->planes[plane]);
    *self = (film){0};
}
