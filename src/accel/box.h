/* Axis-aligned boxes for the builders, a corner to a four-float vector. The fourth float is unused. */
#pragma once

#include "scene/transform.h"

#include <math.h>
#include <stdint.h>

typedef float corner __attribute__((vector_size(16)));
typedef int32_t corner_bits __attribute__((vector_size(16)));

typedef struct {
    corner lower, upper;
} box;

static inline corner corner_at(const float point[3])
{
    return (corner){point[0], point[1], point[2], 0};
}

static inline corner corner_min(corner a, corner b)
{
#ifdef __SSE__
    return __builtin_ia32_minps(a, b);
#else
    corner_bits less = a < b;
    return (corner)((less & (corner_bits)a) | (~less & (corner_bits)b));
#endif
}

static inline corner corner_max(corner a, corner b)
{
#ifdef __SSE__
    return __builtin_ia32_maxps(a, b);
#else
    return -corner_min(-a, -b);
#endif
}

static inline float corner_largest(corner c)
{
    float larger = c[0] > c[1] ? c[0] : c[1];
    return larger > c[2] ? larger : c[2];
}

static inline box box_empty(void)
{
    return (box){{INFINITY, INFINITY, INFINITY, 0}, {-INFINITY, -INFINITY, -INFINITY, 0}};
}

static inline box box_union(box a, box b)
{
    return (box){corner_min(a.lower, b.lower), corner_max(a.upper, b.upper)};
}

static inline box box_with_point(box bounds, corner point)
{
    return box_union(bounds, (box){point, point});
}

/* Half the surface area: how likely a random ray is to meet the box. */
static inline float box_area(box bounds)
{
    corner side = bounds.upper - bounds.lower;
    return side[0] * (side[1] + side[2]) + side[1] * side[2];
}

/* The largest coordinate, which sets the size of rounding errors near the box. */
static inline float box_magnitude(box bounds)
{
    return corner_largest(corner_max(bounds.upper, -bounds.lower));
}

/* Half the gap between 1 and the next float: the most that one rounding changes a result, relatively. */
#define ROUNDING 0x1p-24f

/* A triangle test sees vertices as if moved by a few roundings of their own and the ray origin's
 * coordinates. Boxes are grown by this share of each, so that no box hides a triangle that would be hit. */
#define BOX_PADDING (8 * ROUNDING)

static inline box box_padded(box bounds)
{
    float padding = BOX_PADDING * box_magnitude(bounds);
    return (box){bounds.lower - padding, bounds.upper + padding};
}

/* Holds the image of a box, but for rounding. */
static inline box box_transformed(box bounds, const transform *map)
{
    box result = {corner_at(map->columns[3]), corner_at(map->columns[3])};
    for (int axis = 0; axis < 3; axis++) {
        corner column = corner_at(map->columns[axis]);
        corner a = column * bounds.lower[axis], b = column * bounds.upper[axis];
        result = (box){result.lower + corner_min(a, b), result.upper + corner_max(a, b)};
    }
    return result;
}
