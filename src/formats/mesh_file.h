/* Meshes from OBJ, PLY and STL files, plain or gzipped. The extension, in any case, picks the format;
 * failing that, the first word does. An error names the file, the line or offset, and the cause, and leaves
 * nothing to free. */
#pragma once

#include "base/bytes.h"
#include "formats/name_table.h"
#include "scene/geometry.h"

/* A finished geometry with at least one triangle. An OBJ's `usemtl` names are its slots. */
bool mesh_file_read(geometry **result, const char *path, error *err);

/* Whether the path has an extension that is read here. */
bool mesh_file_is_supported(const char *path);

/* A mesh, and what its file says about where the materials are. */
typedef struct {
    geometry *mesh;
    name_table material_libraries; /* the text after each `mtllib`: one name with blanks, or several names */
} mesh_file;

bool mesh_file_load(mesh_file *result, const char *path, error *err);

/* The same for a file's contents, which this frees as early as it can. */
bool mesh_file_parse(mesh_file *result, const char *path, byte_buffer *contents, error *err);

void mesh_file_free(mesh_file *file);
