/* Geometry from Lua's lists. */
#pragma once

#include "bind/object.h"
#include "scene/geometry.h"

/* Fills and finishes an empty geometry from the fields `vertices`, `normals`, `uvs` and `colors` of the
 * object at `index`, and from its `faces` if `has_faces`: otherwise the vertices are one triangle. */
bool mesh_tables_read(lua_State *L, int index, bool has_faces, geometry *mesh, error *err);

/* A list, or a string of its numbers packed: floats, or for faces three 32-bit vertex numbers each. */
extern const field_kind packable_field;
