/* Smooth normals for a mesh that has none. */
#pragma once

#include "scene/geometry.h"

static const uint32_t no_joint = UINT32_MAX;

/* Gives the vertices of each joint one normal: the sum of their triangles', weighted by the angle there
 * (Thürmer and Wüthrich, 1998), for the caller to normalise. `joint_of` has a number below the vertex
 * count for each vertex, or no_joint to leave it alone. Makes the array of normals if need be. */
bool vertex_normals_compute(geometry *mesh, const uint32_t *joint_of, error *err);
