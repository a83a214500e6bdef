/* The material of each slot of a mesh: the entry in its `materials`; else its `material`; else its own, from
 * its file's libraries or its vertex colours; else none, which leaves it to the group. */
#pragma once

#include "bind/node.h"
#include "formats/mesh_file.h"

/* A mesh object's own slots: where its file was found, the guard of the mesh_file, which other meshes may
 * share, and what mesh_materials_push made. */
enum { MESH_PATH_SLOT = 1, MESH_FILE_SLOT, MESH_MATERIALS_SLOT };

/* A table of { name = material }. */
extern const field_kind materials_field;

/* Pushes the array of materials as a userdata that keeps them alive, or nil if it would hold none. The object
 * is at `index`; `path` is NULL for a mesh of lists. */
bool mesh_materials_push(lua_State *L, int index, const mesh_file *file, const char *path, error *err);

/* Pushes the names as a list. */
void mesh_materials_push_names(lua_State *L, char *const *names, uint32_t count);

/* core.own_materials. */
int mesh_materials_l_own(lua_State *L);
