/* Denoising by Intel Open Image Denoise, on the processor. */
#pragma once

#include "image/image.h"

#include <stdatomic.h>

/* Loads the library, or says how to get it. */
bool denoise_load(error *err);

/* A new image with the alpha of `noisy`, and sharing its AOVs. Its albedo guides the filter, as does its
 * normal if it has both. `threads` may be 0 for all. Loads the library if need be. Soon fails with
 * "interrupted" once `*stop`, which may be NULL, is set. */
bool denoise_image(image **result, const image *noisy, int threads, const atomic_bool *stop, error *err);
