/* Geometry from Lua's lists. */
#pragma once

#include "bind/object.h"
#include "scene/geometry.h"

/* Fills and finishes an empty geometry from the fields `vertices`, `normals` and `uvs` of the object at
 * `index`, and from its `faces` if `has_faces`: otherwise the vertices are one triangle. */
bool mesh_tables_read(lua_State *L, int index, bool has_faces, geometry *mesh, error *err);
