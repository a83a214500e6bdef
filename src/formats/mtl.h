/* Wavefront material libraries, as they are written. What the statements mean is left to the caller. */
#pragma once

#include "base/bytes.h"
#include "formats/name_table.h"

typedef enum {
    MTL_KA,
    MTL_KD,
    MTL_KS,
    MTL_KE,
    MTL_TF, /* colours */
    MTL_NS,
    MTL_NI,
    MTL_D,
    MTL_TR,
    MTL_ILLUM,
    MTL_PR,
    MTL_PM,
    MTL_PS,
    MTL_PC,
    MTL_PCR,
    MTL_ANISO,
    MTL_ANISOR,
    MTL_VALUE_COUNT
} mtl_value_kind;

typedef enum {
    MTL_MAP_KA,
    MTL_MAP_KD,
    MTL_MAP_KS,
    MTL_MAP_KE,
    MTL_MAP_NS,
    MTL_MAP_D,
    MTL_MAP_TR,
    MTL_MAP_PR,
    MTL_MAP_PM,
    MTL_MAP_PS,
    MTL_MAP_BUMP,
    MTL_MAP_NORMAL,
    MTL_MAP_DISPLACEMENT,
    MTL_MAP_REFLECTION,
    MTL_MAP_COUNT
} mtl_map_kind;

typedef struct {
    int count;        /* of the numbers written: 1 or 3, or 0 if the statement is absent */
    float numbers[3]; /* finite; a single one is repeated */
} mtl_value;

/* An option that is absent has the value in brackets. */
typedef struct {
    float scale[3];        /* -s (1) */
    float offset[3];       /* -o (0) */
    float bump_multiplier; /* -bm (1) */
    bool clamp;            /* -clamp (off) */
    char channel;          /* -imfchan: one of "rgbmlz" (0) */
    char file[];           /* as written, for model_path_find */
} mtl_map;

typedef struct {
    mtl_value values[MTL_VALUE_COUNT];
    mtl_map *maps[MTL_MAP_COUNT]; /* NULL if absent */
} mtl_material;

/* Starts zeroed. materials[i] is named names.names[i], spelled as an OBJ's slot names are. */
typedef struct {
    name_table names;
    mtl_material *materials;
} mtl_library;

/* The usual spelling of a statement: "Kd", "illum"; "map_Kd", "bump", "norm". */
const char *mtl_value_keyword(mtl_value_kind kind);
const char *mtl_map_keyword(mtl_map_kind kind);

/* Reads a library; of two materials with one name, the later counts. An error names the file, the line and
 * the cause, and leaves the library empty. */
bool mtl_read(mtl_library *result, const char *path, error *err);

/* The same for a file's contents, which this frees. */
bool mtl_parse(mtl_library *result, const char *path, byte_buffer *contents, error *err);

void mtl_free(mtl_library *library);
