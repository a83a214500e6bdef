/* How far an image is from a reference. docs/images.md has the definitions. */
#pragma once

#include "image/image.h"

/* Means over all pixels and channels. A NaN in either image makes all but `flip` NaN. */
typedef struct {
    double mse, rmse;
    double relmse; /* of (a - r)² / (r² + 0.01) */
    double psnr;   /* in decibels, for a peak of 1; infinite for equal images */
    double flip;   /* from 0 to 1, on values clipped to [0, 1] */
} image_metrics;

/* Refuses images that differ in size. */
bool image_compare(image_metrics *result, const image *picture, const image *reference, error *err);

/* Keeps an error in the dark from counting without bound. */
#define RELMSE_FLOOR 0.01

/* One channel's share of `relmse`. */
static inline double relative_squared_error(double value, double reference)
{
    return (value - reference) * (value - reference) / (reference * reference + RELMSE_FLOOR);
}
