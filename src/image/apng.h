/* Animated PNG. */
#pragma once

#include "base/error.h"

#include <stddef.h>

/* Joins PNG files of one size and pixel format into an animation that loops for ever, written as file_write
 * does. Their compressed pixels are copied as they are, with one frame in memory at a time. `fps` is from
 * 0.001 to 1000. */
bool apng_assemble(const char *path, const char *const *frame_paths, size_t frame_count, double fps,
                   error *err);
