/* What a file format provides. A new one is a codec_NAME.c and a line in codec.c's table. */
#pragma once

#include "base/byte_order.h"
#include "base/bytes.h"
#include "image/image.h"
#include "image/tone.h"

#include <stdint.h>
#include <string.h>

/* A file in memory, and how to read it. */
typedef struct {
    const unsigned char *data;
    size_t size;
    color_encoding encoding;
} encoded_image;

typedef struct {
    const char *name;
    const char *extensions[2];
    int side_limit;     /* for writing */
    size_t pixel_limit; /* for writing */
    bool (*recognizes)(const encoded_image *file);
    /* Sets the result only on success. */
    bool (*decode)(image **result, const encoded_image *file, error *err);
    /* Appends to the buffer. */
    bool (*encode)(byte_buffer *output, const image *picture, const tone_options *tone, error *err);
} image_format;

extern const image_format png_format, jpeg_format, bmp_format, tga_format, hdr_format, pfm_format;

static inline bool format_starts_with(const encoded_image *file, const char *signature)
{
    return file->size >= strlen(signature) && memcmp(file->data, signature, strlen(signature)) == 0;
}

static inline bool format_cut_short(error *err)
{
    error_set(err, "the file is cut short: it holds less than its header claims");
    return false;
}
