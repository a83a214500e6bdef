/* A picture in linear sRGB floats. Images are shared by counting references, on one thread. */
#pragma once

#include "base/attachment.h"
#include "base/error.h"

#include <stddef.h>

enum { IMAGE_SIDE_LIMIT = 65536 };

typedef struct image {
    int references;
    int width, height;
    float *pixels;      /* r, g, b for each pixel, row by row from the top left */
    attachment derived; /* whoever changes the pixels clears this */
} image;

/* Refuses a side below 1 or over the limit. */
bool image_check_size(long long width, long long height, error *err);

/* A black image with one reference, if the size passes image_check_size. */
bool image_create(image **result, int width, int height, error *err);

image *image_retain(image *picture);

/* NULL is fine. */
void image_release(image *picture);

/* A new image with the same pixels. */
bool image_copy(image **result, const image *source, error *err);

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
