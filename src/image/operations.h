/* Arithmetic on images. Each result is a new image, with alpha where that makes sense. */
#pragma once

#include "image/image.h"

typedef enum { IMAGE_ADD, IMAGE_SUBTRACT, IMAGE_MULTIPLY } image_operator;

/* Of the image over black. */
void image_mean(const image *picture, double mean[3]);

/* As image_copy, with a copy of each AOV too. */
bool image_copy_with_aovs(image **result, const image *source, error *err);

/* Crops the AOVs too. Refuses a rectangle that is empty or reaches outside the source. */
bool image_crop(image **result, const image *source, int x, int y, int width, int height, error *err);

/* Along an axis that shrinks, a pixel is the mean of the area it covers; along one that grows, it is
 * interpolated linearly. Neither overshoots, so light never turns negative. The AOVs follow: where pixels
 * merge, their samples add up and the variance of their mean falls. */
bool image_resize(image **result, const image *source, int width, int height, error *err);

/* `left operation right`, channel by channel. A product's alpha is the product of the two; that of a sum or a
 * difference is the larger, so that parts of one render add up to the whole. Refuses images that differ in
 * size. */
bool image_combine(image **result, const image *left, image_operator operation, const image *right,
                   error *err);

/* `picture operation color`, or `color operation picture` if `color_first`. Acts on the colours that
 * image_get gives, and keeps the alpha. */
bool image_combine_color(image **result, const image *picture, image_operator operation, const float color[3],
                         bool color_first, error *err);
