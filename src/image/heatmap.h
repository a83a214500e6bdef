/* A picture of where an image differs from a reference. */
#pragma once

#include "image/image.h"

/* A pixel's error: the root of its relmse, the root of its mse, or its FLIP. */
typedef enum { HEATMAP_RELATIVE, HEATMAP_ABSOLUTE, HEATMAP_FLIP } heatmap_measure;

/* Colours each pixel's error from black (none) through purple and orange to pale yellow (`*scale` or more,
 * or not finite). A `*scale` of 0 is replaced by one that suits the errors; pass that on to later maps to
 * make them comparable. Refuses images that differ in size. */
bool image_heatmap(image **result, const image *picture, const image *reference, heatmap_measure measure,
                   float *scale, error *err);
