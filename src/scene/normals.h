/* What `smooth = true` does to a mesh. */
#pragma once

#include "scene/geometry.h"

/* Gives each vertex that has no normal the mean of its faces' normals. With `weld`, vertices at one position
 * count as one, as they must where a file repeats them for each face or along a seam. The geometry is
 * finished, and not yet shared. */
bool normals_complete(geometry *mesh, bool weld, error *err);
