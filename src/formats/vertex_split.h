/* Files give texture coordinates and normals to a face's corners, where a geometry has them at vertices. A
 * position's first use makes it a vertex; each use with other attributes makes a copy. */
#pragma once

#include "formats/key_table.h"
#include "scene/geometry.h"

/* One use of a position. The attributes mean what the reader likes. */
typedef struct {
    uint32_t position;
    uint32_t attributes[2];
} vertex_use;

typedef struct {
    bool is_used;
    uint32_t attributes[2];
} first_use;

/* Starts zeroed. */
typedef struct {
    first_use *first; /* by position */
    size_t first_count;
    key_table copies;
    uint32_t position_count; /* known once applied */
} vertex_split;

/* The index to store for a corner whose position is below 2^31. It is provisional until the split is
 * applied, since the copies go after the last position. */
bool vertex_split_add(vertex_split *split, vertex_use use, uint32_t *index, error *err);

/* Appends the copies to each array that the mesh has for its vertices, and settles its indices. */
bool vertex_split_apply(vertex_split *split, geometry *mesh, error *err);

/* What made a vertex, once the split is applied. The attributes of an unused one are 0. */
vertex_use vertex_split_use(const vertex_split *split, uint32_t vertex);

void vertex_split_free(vertex_split *split);
