/* A picture in linear sRGB floats. Images are shared by counting references, on one thread. */
#pragma once

#include "base/attachment.h"
#include "base/error.h"
#include "base/hash.h"
#include "image/aov.h"

#include <stddef.h>

enum { IMAGE_SIDE_LIMIT = 65536 };

typedef struct image {
    int references;
    int width, height;
    float *pixels;      /* r, g, b for each pixel, row by row from the top left */
    float *alpha;       /* each pixel's coverage, by which its r, g, b are multiplied; NULL if opaque */
    attachment derived; /* whoever changes the pixels clears this */
    hash fingerprint;   /* and zeroes this, which is worked out when first needed */

    struct image *aovs[AOV_COUNT]; /* a reference to each, or NULL */
} image;

/* Refuses a side below 1 or over the limit. */
bool image_check_size(long long width, long long height, error *err);

/* A black image with one reference, if the size passes image_check_size. */
bool image_create(image **result, int width, int height, error *err);

/* The same; with alpha, it is also wholly transparent. */
bool image_create_with(image **result, int width, int height, bool has_alpha, error *err);

/* Gives an image that has no alpha an opaque one. */
bool image_add_alpha(image *picture, error *err);

/* Frees an alpha that hides nothing. */
void image_drop_opaque_alpha(image *picture);

image *image_retain(image *picture);

/* NULL is fine. */
void image_release(image *picture);

/* A new image with the same pixels and alpha, and no AOVs. */
bool image_copy(image **result, const image *source, error *err);

/* Replaces the picture's AOVs by copies of these, over black; NULL leaves one out. A failure changes nothing.
 */
bool image_set_aovs(image *picture, const image *const sources[AOV_COUNT], error *err);

/* Refuses images that differ in size. */
bool image_check_same_size(const image *first, const image *second, error *err);

static inline size_t image_pixel_count(const image *picture)
{
    return (size_t)picture->width * (size_t)picture->height;
}

/* The r, g, b of a pixel that lies inside the image. */
static inline float *image_pixel(const image *picture, int x, int y)
{
    return picture->pixels + 3 * ((size_t)y * (size_t)picture->width + (size_t)x);
}

/* The alpha of a pixel that lies inside an image that has alpha. */
static inline float *image_alpha(const image *picture, int x, int y)
{
    return picture->alpha + (size_t)y * (size_t)picture->width + (size_t)x;
}

/* What image_set stores for an alpha of 0. It is too small to show, and lets the pixel keep its colour. */
#define IMAGE_CLEAR 0x1p-40F

/* Gives a pixel's colour as users think of it, not multiplied by its alpha, and returns the alpha. */
static inline float image_get(const image *picture, int x, int y, float color[3])
{
    float alpha = picture->alpha ? *image_alpha(picture, x, y) : 1;
    const float *pixel = image_pixel(picture, x, y);
    for (int channel = 0; channel < 3; channel++)
        color[channel] = alpha > 0 && alpha != 1 ? pixel[channel] / alpha : pixel[channel];
    return alpha > IMAGE_CLEAR ? alpha : 0;
}

/* The inverse of image_get. An image with no alpha ignores `alpha`. */
static inline void image_set(image *picture, int x, int y, const float color[3], float alpha)
{
    float stored = 1;
    if (picture->alpha)
        stored = *image_alpha(picture, x, y) = alpha > IMAGE_CLEAR ? alpha : IMAGE_CLEAR;
    for (int channel = 0; channel < 3; channel++)
        image_pixel(picture, x, y)[channel] = color[channel] * stored;
}
