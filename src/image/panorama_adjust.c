/* Turning, tinting and resizing a panorama. */
#include "image/panorama.h"

#include "image/operations.h"

#include <math.h>

static float usable(float value)
{
    return value > 0 && isfinite(value) ? value : 0;
}

bool panorama_adjust(image **result, const image *source, const float tint[3], float scale, float degrees,
                     error *err)
{
    float white[] = {1, 1, 1, 1, 1, 1};
    const image even = {.width = 2, .height = 1, .pixels = white};
    source = source ? source : &even;
    if (!image_create(result, source->width, source->height, err))
        return false;
    double shift = (degrees / 360.0 - floor(degrees / 360.0)) * source->width;
    float share = (float)(shift - floor(shift));
    for (int y = 0; y < source->height; y++) {
        for (int x = 0; x < source->width; x++) {
            const float *left = image_pixel(source, (x + (int)shift) % source->width, y);
            const float *right = image_pixel(source, (x + (int)shift + 1) % source->width, y);
            for (int channel = 0; channel < 3; channel++)
                image_pixel(*result, x, y)[channel] =
                    tint[channel] * scale *
                    ((1 - share) * usable(left[channel]) + share * usable(right[channel]));
        }
    }
    return true;
}

/* Fills a row with the mean of the source's rows, each weighted by the solid angle that it shares. */
static void blend_rows(image *result, int row, const image *source)
{
    double top = (double)row / result->height, bottom = (row + 1.0) / result->height;
    double whole = cos(M_PI * top) - cos(M_PI * bottom);
    for (int y = (int)(top * source->height); y < source->height && y < bottom * source->height; y++) {
        double from = fmax(top, (double)y / source->height), to = fmin(bottom, (y + 1.0) / source->height);
        float weight = (float)(fmax(cos(M_PI * from) - cos(M_PI * to), 0) / whole);
        for (int i = 0; i < 3 * source->width; i++)
            image_pixel(result, 0, row)[i] += weight * image_pixel(source, 0, y)[i];
    }
}

bool panorama_resize(image **result, const image *source, int width, error *err)
{
    image *rows;
    if (!image_create(&rows, source->width, width / 2, err))
        return false;
    for (int row = 0; row < rows->height; row++)
        blend_rows(rows, row, source);
    bool ok = image_resize(result, rows, width, rows->height, err);
    image_release(rows);
    return ok;
}
