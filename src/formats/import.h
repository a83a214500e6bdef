/* glTF, FBX and Collada, through Assimp. It runs in a process of its own, so that a file that crashes it is
 * an error like any other, and all its memory is given back. */
#pragma once

#include "base/bytes.h"

/* Loads Assimp, or says how to get it. */
bool import_load(error *err);

/* Gives the file's meshes, materials, textures, nodes, cameras and lights as formats/records.h lays out,
 * under the names that lua/ptlua/load/import.lua describes. Gives up once `should_stop` returns true. The
 * caller frees the result; on failure it is empty. */
bool import_file(byte_buffer *result, const char *path, bool (*should_stop)(void), error *err);
