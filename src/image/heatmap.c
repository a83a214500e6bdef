#include "image/heatmap.h"

#include "base/memory.h"
#include "image/flip.h"
#include "image/metrics.h"
#include "image/tone.h"

#include <math.h>
#include <stdlib.h>

/* In sRGB. The lightness rises in even steps, so the order survives any colour blindness, and grey print. */
static const float ramp[][3] = {{0, 0, 0},      {44, 18, 92},   {112, 30, 122}, {178, 56, 102},
                                {228, 102, 62}, {250, 172, 54}, {252, 248, 180}};
enum { RAMP_STEPS = sizeof ramp / sizeof ramp[0] - 1 };

static float *pixel_errors(const image *picture, const image *reference, heatmap_measure measure, error *err)
{
    if (measure == HEATMAP_FLIP)
        return flip_errors(picture, reference, err);
    float *errors = memory_allocate(image_pixel_count(picture), sizeof *errors, err);
    for (size_t pixel = 0; errors && pixel < image_pixel_count(picture); pixel++) {
        double sum = 0;
        for (size_t i = 3 * pixel; i < 3 * pixel + 3; i++) {
            double value = picture->pixels[i], wanted = reference->pixels[i];
            sum += measure == HEATMAP_RELATIVE ? relative_squared_error(value, wanted)
                                               : (value - wanted) * (value - wanted);
        }
        errors[pixel] = (float)sqrt(sum / 3);
    }
    return errors;
}

static int compare_floats(const void *first, const void *second)
{
    float a = *(const float *)first, b = *(const float *)second;
    return (a > b) - (a < b);
}

/* The 99th percentile of the errors that are there, so that a few fireflies do not turn the rest black. */
static float suitable_scale(const float *errors, size_t count, float *scratch)
{
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (errors[i] > 0 && isfinite(errors[i]))
            scratch[kept++] = errors[i];
    qsort(scratch, kept, sizeof *scratch, compare_floats);
    return kept > 0 ? scratch[kept - 1 - kept / 100] : 1;
}

static void ramp_color(float color[3], float fraction)
{
    float position = fraction < 1 ? fraction * RAMP_STEPS : RAMP_STEPS;
    int step = position < RAMP_STEPS ? (int)position : RAMP_STEPS - 1;
    for (int channel = 0; channel < 3; channel++) {
        float low = ramp[step][channel], high = ramp[step + 1][channel];
        color[channel] = srgb_to_linear((low + (high - low) * (position - (float)step)) / 255);
    }
}

bool image_heatmap(image **result, const image *picture, const image *reference, heatmap_measure measure,
                   float *scale, error *err)
{
    if (!(*scale >= 0 && isfinite(*scale)))
        return error_set(err, "a heat map's scale must be a positive number");
    if (!image_check_same_size(picture, reference, err))
        return false;
    float *errors = pixel_errors(picture, reference, measure, err);
    bool done = errors && image_create(result, picture->width, picture->height, err);
    size_t count = image_pixel_count(picture);
    if (done && *scale == 0)
        *scale = measure == HEATMAP_FLIP ? 1 : suitable_scale(errors, count, (*result)->pixels);
    for (size_t i = 0; done && i < count; i++)
        ramp_color((*result)->pixels + 3 * i, errors[i] / *scale);
    memory_free(errors);
    return done;
}
