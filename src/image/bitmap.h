/* A texture's texels, as its file holds them: red, green, blue and straight alpha, row by row from the top
 * left. Bitmaps never change, and are shared by counting references, on one thread. */
#pragma once

#include "base/hash.h"
#include "image/image.h"
#include "image/tone.h"

#include <stdint.h>

typedef struct bitmap {
    int references;
    int width, height;
    /* One of the two is NULL. Both hold four values a texel, so on a little-endian processor a texel of bytes
     * loads as one uint32_t with red lowest. */
    uint8_t *bytes;
    float *floats;    /* finite; 16-bit codes are scaled to [0, 1] */
    bool is_linear;   /* if not, the values are a file's codes, and their use decides whether they are sRGB */
    bool has_alpha;   /* some texel is not opaque */
    hash fingerprint; /* see scene/fingerprint.h; 0 until it is asked for */
    attachment derived;
} bitmap;

/* Each makes a bitmap with one reference. codec.h has bitmap_read and bitmap_decode, for files. */
bool bitmap_from_bytes(bitmap **result, const uint8_t *rgba, int width, int height, error *err);
bool bitmap_from_words(bitmap **result, const uint16_t *rgba, int width, int height, error *err);
/* Values that are not finite become 0. */
bool bitmap_from_image(bitmap **result, const image *picture, error *err);

/* `encoding` says what the values stand for, unless they are linear already. */
bool bitmap_to_image(image **result, const bitmap *map, color_encoding encoding, error *err);

bitmap *bitmap_retain(bitmap *map);

/* NULL is fine. */
void bitmap_release(bitmap *map);

static inline size_t bitmap_texel_count(const bitmap *map)
{
    return (size_t)map->width * (size_t)map->height;
}
