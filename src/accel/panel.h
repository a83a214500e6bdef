/* Flat, convex faces of three or four corners, few enough that testing each against a full vector of rays is
 * quicker than any tree. */
#pragma once

#include "scene/geometry.h"

enum { PANEL_LIMIT = 40 };

typedef struct {
    float plane[4]; /* the front's unit normal, and its dot product with any point of the face */
    int32_t material, light;
    uint32_t binding;
    int32_t is_parallelogram;
    float uv_planes[2][4]; /* u and v as affine functions of the position */

    /* A point of the plane is known by two of its coordinates, a and b. Its distance outside an edge is
     * edge[0] a + edge[1] b + edge[2]. A triangle repeats an edge. A parallelogram has its two middle lines
     * instead, and edge[3] is how far it reaches to either side of them. */
    uint32_t axes[2];
    float edges[4][4];
    float overlap; /* how far rounding can move the face */
} panel;

typedef struct {
    panel faces[PANEL_LIMIT];
    uint32_t count;
} panel_set;

/* Adds a run of a world-space mesh's triangles, whose slots are bindings, joining neighbours into quads
 * where it can. If they do not all fit, returns false and adds none. */
bool panel_set_add(panel_set *panels, const geometry *mesh, uint32_t first, uint32_t count);

/* Whether two triangles share an edge and face the same way; if so, their outline's corners, in order. */
bool triangles_outline(const float *const a[3], const float *const b[3], const float *outline[4]);

/* Whether an outline is a parallelogram, but for rounding. */
bool outline_is_parallelogram(const float *const outline[4]);
