/* Flat faces of three or four corners, few enough that testing each against a full vector of rays is
 * quicker than any tree. Corners are shared, which saves work and leaves no crack between neighbours. */
#pragma once

#include "scene/geometry.h"

enum { PANEL_LIMIT = 40, PANEL_CORNER_LIMIT = 4 * PANEL_LIMIT };

typedef struct {
    float plane[4]; /* the front's unit normal, and its dot product with any point of the face */
    int32_t material, light;
    uint32_t binding;
    uint8_t corners[4];    /* in order around the face; a triangle repeats its last */
    float uv_planes[2][4]; /* u and v as affine functions of the position */
} panel;

typedef struct {
    panel faces[PANEL_LIMIT];
    float corners[PANEL_CORNER_LIMIT][3];
    uint32_t count, corner_count;
} panel_set;

/* Adds a run of a world-space mesh's triangles, whose slots are bindings, joining neighbours into quads
 * where it can. If they do not all fit, returns false and adds none. */
bool panel_set_add(panel_set *panels, const geometry *mesh, uint32_t first, uint32_t count);

/* Whether two triangles share an edge and face the same way; if so, their outline's corners, in order. */
bool triangles_outline(const float *const a[3], const float *const b[3], const float *outline[4]);
