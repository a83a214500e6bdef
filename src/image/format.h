/* What a file format provides. A new one is a codec_NAME.c and a line in codec.c's table. */
#pragma once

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

/* Unsigned integers of `size` bytes, up to 4, in either byte order. */

static inline uint32_t load_big_endian(const unsigned char *bytes, int size)
{
    uint32_t value = 0;
    for (int i = 0; i < size; i++)
        value = value << 8 | bytes[i];
    return value;
}

static inline uint32_t load_little_endian(const unsigned char *bytes, int size)
{
    return __builtin_bswap32(load_big_endian(bytes, size)) >> (32 - 8 * size);
}

static inline void store_little_endian(unsigned char *bytes, uint32_t value, int size)
{
    for (int i = 0; i < size; i++)
        bytes[i] = (unsigned char)(value >> 8 * i);
}

static inline void store_big_endian(unsigned char *bytes, uint32_t value, int size)
{
    store_little_endian(bytes, __builtin_bswap32(value) >> (32 - 8 * size), size);
}
