/* The readers behind mesh_file.h. Each fills the empty `file->mesh` for geometry_finish, with errors that
 * name the line or offset but not the file. It may spoil or free `contents`; the caller cleans up either way.
 */
#pragma once

#include "formats/mesh_file.h"

bool obj_parse(mesh_file *file, byte_buffer *contents, error *err);
bool ply_parse(mesh_file *file, byte_buffer *contents, error *err);
bool stl_parse(mesh_file *file, byte_buffer *contents, error *err);
