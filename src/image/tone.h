/* From linear light to the values that a screen shows, and back. */
#pragma once

#include "image/image.h"

typedef enum { TONEMAP_NONE, TONEMAP_REINHARD, TONEMAP_ACES } tonemap_curve;

/* What the integers in a file stand for. */
typedef enum { ENCODING_SRGB, ENCODING_LINEAR } color_encoding;

/* Applied in this order. {0} is the default. */
typedef struct {
    float exposure; /* in stops: the values are scaled by 2 to this power */
    tonemap_curve tonemap;
    color_encoding encoding;
} tone_options;

/* The exact sRGB curve and its inverse, on [0, 1]. */
float srgb_to_linear(float encoded);
float srgb_from_linear(float linear);

/* Clips to [0, 1]; NaN becomes 0. */
static inline float tone_clip(float value)
{
    return value > 0 ? (value < 1 ? value : 1) : 0;
}

/* Writes a byte for each of the picture's floats. NaN and negative values become 0, infinity 255. An image
 * with alpha is shown over black. */
void tone_map(const image *picture, const tone_options *options, unsigned char *bytes);

/* The same with four bytes a pixel: its colour, not multiplied by its alpha, and the alpha. */
void tone_map_rgba(const image *picture, const tone_options *options, unsigned char *bytes);
