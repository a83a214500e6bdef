/* FLIP: the difference that a viewer sees when flipping between two images. */
#pragma once

#include "image/image.h"

/* Each pixel's error, from 0 to 1, for two images of one size; or NULL and a message. Values are clipped to
 * [0, 1] first, as a screen would. The caller frees the result with memory_free. */
float *flip_errors(const image *picture, const image *reference, error *err);
