/* The exact mean of an image's pixels, as little squares, over a polygon. By Green's theorem the integral
 * over a region is that of the columns' running sums along its outline, so each edge adds its share alone. */
#pragma once

#include "image/image.h"

/* In pixels, from the image's top left corner. */
typedef struct {
    double x, y;
} image_point;

typedef struct {
    const image *picture; /* negative and non-finite values count as 0 */
    bool wraps;           /* whether the columns repeat; if not, there is nothing beyond them */
    /* Pixel (x, y) weighs weights[x * column_step + y * row_step]. */
    const float *weights;
    size_t column_step, row_step;
} weighted_image;

/* Starts as {0}. Polygons that turn the same way, on any images, may be added to one sum. */
typedef struct {
    double color[3], weight;
} coverage_sum;

/* A polygon's edges share one `base`, the row at whose top the running sums start. Any will do, and a near
 * one is quickest. Edges that run along the base, or down a column, may be left out. */
void coverage_add_edge(coverage_sum *sum, const weighted_image *source, int base, image_point from,
                       image_point to);

void coverage_mean(const coverage_sum *sum, float color[3]);
