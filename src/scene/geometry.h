/* A triangle mesh in its own space. It does not change once finished, and is shared by counting
 * references, on one thread. Quads, boxes and single triangles are small geometries. */
#pragma once

#include "base/attachment.h"
#include "base/error.h"
#include "base/hash.h"

#include <stdint.h>

/* The arrays come from base/memory.h, and the geometry owns them. */
typedef struct geometry {
    int references;
    uint64_t serial; /* unique in the process, which an address is not; never 0 */
    uint32_t vertex_count, triangle_count;
    float *positions;  /* 3 a vertex, finite */
    float *normals;    /* 3 a vertex, of length 1, or 0 for "the face's own"; or NULL */
    float *uvs;        /* 2 a vertex, or NULL */
    float *colors;     /* 3 a vertex, linear; or NULL */
    uint32_t *indices; /* 3 a triangle, counter-clockwise seen from its front */

    /* A file may give its faces different materials. Each is a slot, which a node fills. */
    uint32_t slot_count; /* at least 1 */
    uint32_t *slots;     /* 1 a triangle, or NULL when all are 0 */
    char **slot_names;   /* UTF-8, "" for faces with no material; or NULL */

    float lower[3], upper[3]; /* bounds of the triangles; 0 when there are none */
    hash fingerprint;         /* see scene/fingerprint.h; 0 until it is asked for */
    attachment derived;
} geometry;

/* An empty geometry with one reference and one slot, for the caller to fill and finish. */
bool geometry_create(geometry **result, error *err);

/* Refuses indices out of range and numbers that are not finite, drops triangles with no area, normalises
 * the normals and finds the bounds. */
bool geometry_finish(geometry *mesh, error *err);

geometry *geometry_retain(geometry *mesh);

/* NULL is fine. */
void geometry_release(geometry *mesh);

/* The position of a triangle's first, second or third vertex. */
static inline const float *geometry_corner(const geometry *mesh, size_t triangle, size_t corner_number)
{
    return &mesh->positions[3 * (size_t)mesh->indices[3 * triangle + corner_number]];
}

/* The triangle's front normal, as long as twice its area. Doubles hold it for the tiniest triangle. */
void geometry_area_vector(const geometry *mesh, size_t triangle, double result[3]);
