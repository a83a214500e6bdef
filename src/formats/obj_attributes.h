/* Gives an OBJ's vertices their texture coordinates and normals, once its vertex split is applied. A use's
 * attributes are the numbers of its "vt" and "vn", counted from 1, or 0 for none. */
#pragma once

#include "formats/vertex_split.h"

/* With this flag, the second attribute is a smoothing group instead. */
static const uint32_t obj_smoothing_flag = 1U << 31;

/* `uvs` and `normals` are the values of the file's lines, or NULL. */
bool obj_gather_attributes(geometry *mesh, const vertex_split *split, const float *uvs, const float *normals,
                           error *err);

/* Makes the normals of the vertices in smoothing groups, from the mesh's triangles. */
bool obj_smooth_groups(geometry *mesh, const vertex_split *split, error *err);
