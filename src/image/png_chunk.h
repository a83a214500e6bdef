/* The chunks that a PNG file is made of: a length, a four-letter type, data, and a checksum. */
#pragma once

#include "image/format.h"

#define PNG_SIGNATURE "\x89PNG\r\n\x1a\n"

enum {
    PNG_SIGNATURE_SIZE = 8,
    PNG_HEADER_SIZE = 13,                       /* of the IHDR chunk's data */
    PNG_HEADER_OFFSET = PNG_SIGNATURE_SIZE + 8, /* where that data is in the file */
};

typedef struct {
    const unsigned char *type; /* the data follows it in the file */
    const unsigned char *data;
    size_t size;
} png_chunk;

/* Steps to the next chunk, starting from {0}. Returns false where no whole chunk is left, or after IEND. */
bool png_next_chunk(png_chunk *chunk, const encoded_image *file);

bool png_chunk_is(const png_chunk *chunk, const char *type);

/* Refuses a file that is no PNG, is cut short, or has a wrong checksum on a chunk that the pixels need. */
bool png_check(const encoded_image *file, error *err);
