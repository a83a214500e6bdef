/* A picture in linear sRGB floats. Images are shared by counting references, on one thread. */
#pragma once

#include "base/attachment.h"
#include "base/error.h"

enum { IMAGE_SIDE_LIMIT = 65536 };

typedef struct image {
    int references;
    int width, height;
    float *pixels;      /* r, g, b for each pixel, row by row from the top left */
    attachment derived; /* whoever changes the pixels clears this */
} image;

/* A black image with one reference. Refuses a side below 1 or over the limit. */
bool image_create(image **result, int width, int height, error *err);

image *image_retain(image *picture);

/* NULL is fine. */
void image_release(image *picture);
