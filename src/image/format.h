/* What a file format provides. A new one is a codec_NAME.c and a line in codec.c's table. */
#pragma once

#include "base/byte_order.h"
#include "base/bytes.h"
#include "image/bitmap.h"

#include <stdint.h>
#include <string.h>

/* A file in memory. */
typedef struct {
    const unsigned char *data;
    size_t size;
} encoded_image;

typedef struct {
    const char *name;
    const char *extensions[2];
    int side_limit;           /* for writing */
    size_t pixel_limit;       /* for writing */
    bool (*load)(error *err); /* readies an optional library; or NULL */
    bool (*recognizes)(const encoded_image *file);
    /* A format holds either integer codes or linear light, and has one of these. They set the result only on
     * success. */
    bool (*decode_codes)(bitmap **result, const encoded_image *file, error *err);
    bool (*decode_light)(image **result, const encoded_image *file, error *err);
    /* Appends to the buffer. */
    bool (*encode)(byte_buffer *output, const image *picture, const tone_options *tone, error *err);
} image_format;

extern const image_format png_format, jpeg_format, bmp_format, tga_format, hdr_format, pfm_format, exr_format;

static inline bool format_starts_with(const encoded_image *file, const char *signature)
{
    return file->size >= strlen(signature) && memcmp(file->data, signature, strlen(signature)) == 0;
}

static inline bool format_cut_short(error *err)
{
    error_set(err, "the file is cut short: it holds less than its header claims");
    return false;
}
