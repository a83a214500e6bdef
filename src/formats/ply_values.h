/* The numbers after a PLY file's header, one at a time, whichever way they are encoded. */
#pragma once

#include "formats/ply_header.h"
#include "formats/scanner.h"

typedef struct {
    ply_encoding encoding;
    scanner text;              /* if it is ASCII */
    const unsigned char *data; /* if it is binary */
    size_t at, size;
} ply_values;

ply_values ply_values_start(const ply_header *header, byte_buffer *contents);

/* What a place in the file counts: "line" or "offset". */
const char *ply_values_place_name(const ply_values *values);

/* Puts the place before the error's message, and returns false. */
bool ply_values_locate(const ply_values *values, error *err);

bool ply_values_next(ply_values *values, ply_type type, double *value, error *err);

/* Reads the length of a list, and refuses one that the rest of the file cannot hold. */
bool ply_values_list_length(ply_values *values, const ply_property *list, size_t *length, error *err);

/* These refuse data that the header did not declare: on an element's line, and after the last element. */
bool ply_values_end_element(ply_values *values, error *err);
bool ply_values_end_file(ply_values *values, error *err);
