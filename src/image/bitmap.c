#include "image/bitmap.h"

#include "base/memory.h"

#include <math.h>
#include <string.h>

static bitmap *create(int width, int height, bool of_floats, error *err)
{
    bitmap *map = image_check_size(width, height, err) ? memory_allocate(1, sizeof *map, err) : NULL;
    if (!map)
        return NULL;
    *map = (bitmap){.references = 1, .width = width, .height = height};
    if (of_floats)
        map->floats = memory_allocate(bitmap_texel_count(map), 4 * sizeof(float), err);
    else
        map->bytes = memory_allocate(bitmap_texel_count(map), 4, err);
    if (map->floats || map->bytes)
        return map;
    memory_free(map);
    error_prefix(err, "an image of %d x %d pixels: ", width, height);
    return NULL;
}

static float value_at(const bitmap *map, size_t index)
{
    return map->bytes ? (float)map->bytes[index] / UINT8_MAX : map->floats[index];
}

static bool finish(bitmap **result, bitmap *map)
{
    for (size_t i = 0; i < bitmap_texel_count(map) && !map->has_alpha; i++)
        map->has_alpha = value_at(map, 4 * i + 3) < 1;
    *result = map;
    return true;
}

bool bitmap_from_bytes(bitmap **result, const uint8_t *rgba, int width, int height, error *err)
{
    bitmap *map = create(width, height, false, err);
    if (!map)
        return false;
    memcpy(map->bytes, rgba, 4 * bitmap_texel_count(map));
    return finish(result, map);
}

bool bitmap_from_words(bitmap **result, const uint16_t *rgba, int width, int height, error *err)
{
    bitmap *map = create(width, height, true, err);
    if (!map)
        return false;
    for (size_t i = 0; i < 4 * bitmap_texel_count(map); i++)
        map->floats[i] = (float)rgba[i] / UINT16_MAX;
    return finish(result, map);
}

bool bitmap_from_image(bitmap **result, const image *picture, error *err)
{
    bitmap *map = create(picture->width, picture->height, true, err);
    if (!map)
        return false;
    map->is_linear = true;
    float *texel = map->floats;
    for (int y = 0; y < map->height; y++)
        for (int x = 0; x < map->width; x++, texel += 4) {
            texel[3] = tone_clip(image_get(picture, x, y, texel));
            for (int channel = 0; channel < 3; channel++)
                texel[channel] = isfinite(texel[channel]) ? texel[channel] : 0;
        }
    return finish(result, map);
}

/* The linear value of each code up to `largest`, or NULL and a message. */
static float *decoding_table(int largest, color_encoding encoding, error *err)
{
    float *table = memory_allocate((size_t)largest + 1, sizeof *table, err);
    for (int code = 0; table && code <= largest; code++) {
        float value = (float)code / (float)largest;
        table[code] = encoding == ENCODING_SRGB ? srgb_to_linear(value) : value;
    }
    return table;
}

static void decode_texels(image *picture, const bitmap *map, const float *table)
{
    size_t at = 0;
    for (int y = 0; y < map->height; y++)
        for (int x = 0; x < map->width; x++, at += 4) {
            float color[3];
            for (size_t i = 0; i < 3; i++)
                color[i] = map->bytes       ? table[map->bytes[at + i]]
                           : map->is_linear ? map->floats[at + i]
                                            : table[lrintf(map->floats[at + i] * UINT16_MAX)];
            image_set(picture, x, y, color, value_at(map, at + 3));
        }
}

bool bitmap_to_image(image **result, const bitmap *map, color_encoding encoding, error *err)
{
    float *table = decoding_table(map->bytes ? UINT8_MAX : UINT16_MAX, encoding, err);
    bool done = table && image_create_with(result, map->width, map->height, map->has_alpha, err);
    if (done)
        decode_texels(*result, map, table);
    memory_free(table);
    return done;
}

bitmap *bitmap_retain(bitmap *map)
{
    map->references++;
    return map;
}

void bitmap_release(bitmap *map)
{
    if (!map || --map->references > 0)
        return;
    attachment_clear(&map->derived);
    memory_free(map->bytes);
    memory_free(map->floats);
    memory_free(map);
}
