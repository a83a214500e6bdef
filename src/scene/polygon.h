/* Cuts polygons into triangles. */
#pragma once

#include "base/error.h"

#include <stddef.h>
#include <stdint.h>

/* `corners` are `count` (at least 3) valid indices into `positions`, which has 3 floats a vertex. Writes the
 * 3 * (count - 2) indices of triangles that cover the polygon and keep its winding; `triangles` may be
 * `corners`. The polygon may be concave, bent, or bridged to its holes; repeated points give triangles with
 * no area. One that crosses itself has no right answer, and gets some answer. Fails when memory runs out,
 * or when a huge outline is so tangled that the time would be far from linear. */
bool polygon_triangulate(uint32_t *triangles, const uint32_t *corners, size_t count, const float *positions,
                         error *err);
