/* The header of a PLY file: which elements follow, and what their properties mean to us. */
#pragma once

#include "base/bytes.h"

#include <stdint.h>

typedef enum { PLY_ASCII, PLY_LITTLE_ENDIAN, PLY_BIG_ENDIAN } ply_encoding;

typedef struct {
    enum { PLY_SIGNED, PLY_UNSIGNED, PLY_REAL } kind;
    uint32_t size; /* in bytes */
} ply_type;

/* The parts of one vector are in a row. */
typedef enum {
    PLY_IGNORED,
    PLY_X,
    PLY_Y,
    PLY_Z,
    PLY_NORMAL_X,
    PLY_NORMAL_Y,
    PLY_NORMAL_Z,
    PLY_U,
    PLY_V,
    PLY_RED,
    PLY_GREEN,
    PLY_BLUE,
    PLY_CORNERS,    /* a list of vertex indices */
    PLY_CORNER_UVS, /* a list with u and v for each corner */
    PLY_ROLE_COUNT
} ply_role;

typedef struct {
    ply_role role;
    ply_type type;
    bool is_list;
    ply_type length_type;
} ply_property;

typedef struct {
    enum { PLY_OTHER, PLY_VERTICES, PLY_FACES, PLY_STRIPS } kind;
    size_t count;
    size_t line; /* where it is declared */
    ply_property *properties;
    size_t property_count;
    bool has[PLY_ROLE_COUNT]; /* no two properties have the same role */
} ply_element;

typedef struct {
    ply_encoding encoding;
    ply_element *elements; /* at most one is of vertices */
    size_t element_count;
    uint32_t vertex_count;
    size_t size; /* in bytes */
    size_t line_count;
} ply_header;

/* Also decodes the contents if they are text. Refuses a header that declares no faces, or more than the rest
 * of the file can hold. The caller frees the header, after a failure too. */
bool ply_header_read(ply_header *header, byte_buffer *contents, error *err);

void ply_header_free(ply_header *header);
