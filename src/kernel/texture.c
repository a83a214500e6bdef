/* Each lane may have a texture of its own, so this goes lane by lane, with a texel's channels side by side.
 * There are no mipmaps: a pixel's many samples do the averaging, without bias. */
#include "kernel/texture.h"

typedef float texel __attribute__((vector_size(16)));

typedef struct {
    int first, second;
    float share; /* of the second */
} texel_pair;

static float clamp(float value, float low, float high)
{
    return value > low ? (value < high ? value : high) : low; /* NaN too */
}

/* From 0 to 1. */
static float wrap(float position, wrap_mode mode)
{
    if (mode == WRAP_REPEAT)
        position -= floorf(position);
    else if (mode == WRAP_MIRROR)
        position = fabsf(position - 2 * floorf(0.5f * position + 0.5f));
    return clamp(position, 0, 1);
}

LANE_INLINE texel_pair texels_around(float position, int size, wrap_mode mode, bool nearest)
{
    float shifted = position * (float)size + 0.5f;
    int second = (int)shifted, first = second - 1;
    float share = shifted - (float)second;
    first = first >= 0 ? first : mode == WRAP_REPEAT ? size - 1 : 0;
    second = second < size ? second : mode == WRAP_REPEAT ? 0 : size - 1;
    return (texel_pair){first, second, nearest ? (share < 0.5f ? 0 : 1) : share};
}

LANE_INLINE size_t texel_index(const bitmap *map, int x, int y)
{
    return 4 * ((size_t)y * (size_t)map->width + (size_t)x);
}

/* `decoded` is NULL for values that are linear. */
LANE_INLINE texel read_texel(const bitmap *map, const float *decoded, int x, int y)
{
    size_t at = texel_index(map, x, y);
    if (map->bytes) {
        const uint8_t *codes = &map->bytes[at];
        if (decoded)
            return (texel){decoded[codes[0]], decoded[codes[1]], decoded[codes[2]], (float)codes[3] / 255};
        return (texel){codes[0], codes[1], codes[2], codes[3]} / 255;
    }
    texel value;
    memcpy(&value, &map->floats[at], sizeof value);
    for (int channel = 0; decoded && channel < 3; channel++) {
        float code = clamp(value[channel] * 255, 0, 255);
        const float *pair = &decoded[(int)code];
        value[channel] = pair[0] + (code - floorf(code)) * (pair[1] - pair[0]);
    }
    return value;
}

/* Where a pattern is read. For a checker, `x.first` is the colour's number. */
typedef struct {
    const texture *pattern;
    texel_pair x, y;
} footprint;

/* Also sends for the texels, which are seldom in the cache. */
static footprint find_footprint(const texture *pattern, float u, float v)
{
    u = wrap(u * pattern->scale[0] + pattern->offset[0], pattern->wrap[0]);
    v = wrap(v * pattern->scale[1] + pattern->offset[1], pattern->wrap[1]);
    const bitmap *map = pattern->bitmap;
    if (!map)
        return (footprint){pattern, .x.first = (u < 0.5f) != (v < 0.5f)};
    texel_pair x = texels_around(u, map->width, pattern->wrap[0], pattern->nearest);
    texel_pair y = texels_around(1 - v, map->height, pattern->wrap[1], pattern->nearest);
    for (int row = 0; row < 2; row++) {
        size_t at = texel_index(map, x.first, row ? y.second : y.first);
        __builtin_prefetch(map->bytes ? (const void *)&map->bytes[at] : &map->floats[at]);
    }
    return (footprint){pattern, x, y};
}

static texel read_footprint(const footprint *where, const float *decoded)
{
    const bitmap *map = where->pattern->bitmap;
    texel_pair x = where->x, y = where->y;
    if (!map) {
        const float *color = where->pattern->checker[x.first];
        return (texel){color[0], color[1], color[2], 1};
    }
    decoded = map->is_linear || where->pattern->linear ? NULL : decoded;
    texel upper = read_texel(map, decoded, x.first, y.first),
          lower = read_texel(map, decoded, x.first, y.second);
    upper += x.share * (read_texel(map, decoded, x.second, y.first) - upper);
    lower += x.share * (read_texel(map, decoded, x.second, y.second) - lower);
    return upper + y.share * (lower - upper);
}

static float as_number(const texture *pattern, material_map map, texel value)
{
    float number = (value[0] + value[1] + value[2]) / 3;
    if (pattern->channel != CHANNEL_AUTO)
        number = value[pattern->channel - CHANNEL_RED];
    else if (map == MAP_OPACITY && pattern->bitmap && pattern->bitmap->has_alpha)
        number = value[3];
    return clamp(number * pattern->tint[0], 0, 1);
}

/* In bytes there is no middle, so 128 stands for 0. */
static texel as_normal(const texture *pattern, texel value)
{
    return pattern->bitmap && pattern->bitmap->bytes ? (255 * value - 128) / 127 : 2 * value - 1;
}

lane_mask texture_look_up(const material_table *materials, lane_int record, material_map map,
                          const texture_place *place, lane_mask mask, lane_vec *value)
{
    bool is_color = map <= MAP_RADIANCE;
    float limit = map == MAP_COLOR || map == MAP_SPECULAR ? 1 : INFINITY;
    lane_int found = {0};
    footprint footprints[LANES];
    FOR_EACH_LANE (lane, mask) {
        int32_t entry = materials->records[record[lane]].maps[map];
        if (entry == NO_TEXTURE)
            continue;
        footprints[lane] = find_footprint(&materials->textures[entry], place->uv.x[lane], place->uv.y[lane]);
        found[lane] = 1;
    }
    mask = lane_int_equal(found, 1);
    FOR_EACH_LANE (lane, mask) {
        const texture *pattern = footprints[lane].pattern;
        texel read = read_footprint(&footprints[lane], is_color ? materials->decoded : NULL);
        if (is_color) {
            float tint[3] = {1, 1, 1};
            if (pattern->vertex_colors)
                vec_get(&place->vertex_color, lane, tint);
            for (int channel = 0; channel < 3; channel++)
                read[channel] = clamp(read[channel] * tint[channel] * pattern->tint[channel], 0, limit);
        } else if (map == MAP_NORMAL) {
            read = as_normal(pattern, read);
        } else {
            read[0] = as_number(pattern, map, read);
        }
        vec_set(value, lane, (float[3]){read[0], read[1], read[2]});
    }
    return mask;
}
