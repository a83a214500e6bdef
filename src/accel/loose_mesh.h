/* Merges the scene's small meshes in world space: into panels as far as they go, and one mesh. */
#pragma once

#include "accel/shape_table.h"

/* Takes the sources whose `object_of` is LOOSE_OBJECT. Fills `table->panels`, and the empty `mesh` with
 * the triangles that are not panels. */
bool loose_mesh_build(shape_table *table, geometry *mesh, const shape_source *sources, size_t count,
                      box scene_bounds, error *err);

/* A placed mesh's triangle in world space, counter-clockwise from its front even under a mirror. */
void placed_triangle(const placement *placed, bool mirrored, uint32_t triangle, float corners[3][3]);

/* The triangle's own corner that placed_triangle() puts in this place. */
static inline size_t placed_corner(size_t corner_number, bool mirrored)
{
    return mirrored ? 2 - corner_number : corner_number;
}

/* A corner's uv and colour, which are 0 and white where the mesh has none. `color` may be NULL. */
void copy_vertex_look(const geometry *mesh, uint32_t triangle, size_t corner_number, float uv[2],
                      float *color);

static inline bool is_smooth(const node *shape)
{
    return shape->kind == NODE_MESH && shape->smooth && shape->geometry->normals;
}
