/* Arbitrary output variables: what a render can tell about each pixel besides its light. Each is an image of
 * the picture's size, without alpha or AOVs of its own. */
#pragma once

typedef enum {
    AOV_ALBEDO,
    AOV_NORMAL,
    AOV_DEPTH,       /* grey */
    AOV_VARIANCE,    /* of the pixel's mean, for each channel */
    AOV_SAMPLES,     /* grey */
    AOV_PATH_LENGTH, /* grey */
    AOV_COUNT
} aov_kind;

/* As users know them, in the order above, ending in NULL. */
extern const char *const aov_names[AOV_COUNT + 1];
