/* The small geometries. Each result is finished and has one reference. */
#pragma once

#include "scene/geometry.h"

/* Two triangles that share the diagonal from `corner`. The front is u × v, and the uvs run from 0 to 1 along
 * the two sides. A quad with no area has no triangles. */
bool primitive_quad(geometry **result, const float corner[3], const float u[3], const float v[3], error *err);

/* Six such quads facing out, between any two opposite corners. Seen from outside, the uvs of the four sides
 * have u to the right and v up. */
bool primitive_box(geometry **result, const float first[3], const float second[3], error *err);
