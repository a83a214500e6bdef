/* Gathers a file's faces in a geometry. Polygons are cut into triangles last, because a face may come before
 * its vertices. */
#pragma once

#include "scene/geometry.h"

#include <stddef.h>

enum { MESH_SIZE_LIMIT = INT32_MAX }; /* on vertices, and on triangles */

/* Its corners wait where its triangles will go. */
typedef struct {
    uint32_t first_triangle, corner_count;
} waiting_polygon;

typedef struct {
    uint32_t vertex;
    size_t place;
} bad_vertex;

/* Starts zeroed but for `mesh` and `place_name`. */
typedef struct {
    geometry *mesh;
    const char *place_name; /* what a place in the file counts: "line" or "offset" */
    uint32_t slot;          /* of the faces now being added */
    size_t corner_count;    /* of the face now being added */
    size_t index_room;
    waiting_polygon *polygons;
    size_t polygon_count;
    bad_vertex *bad_vertices;
    size_t bad_vertex_count;
} mesh_builder;

/* Makes room in the mesh for this many indices in all. */
bool mesh_builder_reserve(mesh_builder *builder, size_t index_count, error *err);

static inline bool mesh_builder_add_corner(mesh_builder *builder, uint32_t vertex, error *err)
{
    size_t at = 3 * (size_t)builder->mesh->triangle_count + builder->corner_count++;
    if (at >= builder->index_room && !mesh_builder_reserve(builder, at + 1024, err))
        return false;
    builder->mesh->indices[at] = vertex;
    return true;
}

/* Makes a face of the corners added since the last one. One of fewer than three is dropped. */
bool mesh_builder_end_face(mesh_builder *builder, error *err);

/* Notes a vertex whose position is not finite. Scans have these for what they missed, so it is an error only
 * if a face uses it. */
bool mesh_builder_note_bad_vertex(mesh_builder *builder, uint32_t vertex, size_t place, error *err);

/* Once the vertices are all there and the indices in range: refuses faces on bad vertices, triangulates, and
 * sets the normals and texture coordinates that are not finite to 0. Colours go from sRGB to linear. */
bool mesh_builder_finish(mesh_builder *builder, error *err);

/* Leaves the mesh alone. */
void mesh_builder_free(mesh_builder *builder);
