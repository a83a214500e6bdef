#include "render/film.h"

#include "base/memory.h"

/* The walk takes the film in strips, and each strip column by column. */
enum { STRIP_HEIGHT = 4 };

bool film_create(film *self, int width, int height, bool has_alpha, error *err)
{
    *self = (film){.width = width, .height = height, .has_alpha = has_alpha};
    if (!image_check_size(width, height, err))
        return false;
    /* Better refused now than after the work, when the picture would not fit beside it. */
    double bytes = (double)film_pixel_count(self) * (sizeof(film_pixel) + 3 * sizeof(float));
    if (bytes > 1e7 && bytes + (double)memory_in_use() > (double)memory_limit())
        return error_set(err,
                         "not enough memory: a render of %d x %d needs %.0f MB, and the limit is %.0f MB",
                         width, height, bytes / 1e6, (double)memory_limit() / 1e6);
    self->pixels = memory_allocate(film_pixel_count(self), sizeof(film_pixel), err);
    return self->pixels != NULL;
}

static film_pixel *pixel_at(const film *self, uint32_t x, uint32_t y)
{
    return &self->pixels[(size_t)y * (size_t)self->width + x];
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

void film_request(const film *self, size_t first, size_t count, uint32_t target, sample_batch *batch)
{
    uint32_t width = (uint32_t)self->width, height = (uint32_t)self->height, filled = 0;
    size_t strip_pixels = (size_t)STRIP_HEIGHT * width;
    uint32_t top = (uint32_t)(first / strip_pixels) * STRIP_HEIGHT, within = (uint32_t)(first % strip_pixels);
    uint32_t rows = height - top < STRIP_HEIGHT ? height - top : STRIP_HEIGHT;
    uint32_t x = within / rows, y = top + within % rows;
    for (size_t i = 0; i < count; i++) {
        for (uint32_t index = pixel_at(self, x, y)->samples; index < target; index++) {
            batch->pixels[filled] = x | y << 16;
            batch->indices[filled++] = self->first + index;
        }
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

uint32_t film_add(film *self, const sample_batch *batch, float clamp)
{
    uint32_t invalid = 0;
    for (uint32_t i = 0; i < batch->count;) {
        uint32_t place = batch->pixels[i];
        film_pixel *pixel = pixel_at(self, place & 0xffff, place >> 16), held = *pixel;
        for (; i < batch->count && batch->pixels[i] == place; i++, held.samples++) {
            double red = batch->radiance[i][0], green = batch->radiance[i][1], blue = batch->radiance[i][2];
            if (!isfinite(red + green + blue)) {
                invalid++;
                continue;
            }
            double scale = clamp > 0 ? clamp / fmax(fmax(red, green), fmax(blue, clamp)) : 1;
            held.sum[0] += red * scale;
            held.sum[1] += green * scale;
            held.sum[2] += blue * scale;
            held.misses += batch->radiance[i][3];
        }
        *pixel = held;
    }
    return invalid;
}

bool film_develop(const film *self, image **result, error *err)
{
    if (!image_create_with(result, self->width, self->height, self->has_alpha, err))
        return false;
    for (size_t i = 0; i < film_pixel_count(self); i++) {
        const film_pixel *pixel = &self->pixels[i];
        for (size_t channel = 0; pixel->samples > 0 && channel < 3; channel++)
            (*result)->pixels[3 * i + channel] = (float)(pixel->sum[channel] / pixel->samples);
        if (self->has_alpha && pixel->samples > 0)
            (*result)->alpha[i] = (float)fmax(1 - pixel->misses / pixel->samples, 0);
    }
    return true;
}

void film_free(film *self)
{
    memory_free(self->pixels);
    self->pixels = NULL;
}
