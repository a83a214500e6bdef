#include "image/stb_bridge.h"

enum { AT_NAME_SIZE, AT_HAS_PALETTE, AT_TYPE, AT_PALETTE_START, AT_PALETTE_LENGTH = 5, AT_PALETTE_BITS = 7 };
enum { AT_WIDTH = 12, AT_HEIGHT = 14, AT_BITS = 16, AT_FLAGS, HEADER_SIZE };
enum { TYPE_PALETTE = 1, TYPE_COLOR, TYPE_GREY, TYPE_RUNS_BIT = 8 };
enum { FLAGS_ALPHA_BITS = 0x0f, FLAG_RIGHT_TO_LEFT = 0x10 };

static bool is_tga(const encoded_image *file)
{
    if (file->size < HEADER_SIZE)
        return false;
    int type = file->data[AT_TYPE] & ~TYPE_RUNS_BIT;
    int bits = file->data[AT_BITS];
    return type >= TYPE_PALETTE && type <= TYPE_GREY &&
           file->data[AT_HAS_PALETTE] == (type == TYPE_PALETTE) &&
           (bits == 8 || bits == 15 || bits == 16 || bits == 24 || bits == 32);
}

static bool holds_all_pixels(const encoded_image *file, size_t pixel_count)
{
    const unsigned char *data = file->data;
    size_t pixel_size = (data[AT_BITS] + 7U) / 8;
    size_t at = HEADER_SIZE + (size_t)data[AT_NAME_SIZE];
    if (data[AT_HAS_PALETTE])
        at += (size_t)load_little_endian(data + AT_PALETTE_LENGTH, 2) * ((data[AT_PALETTE_BITS] + 7U) / 8);
    if (!(data[AT_TYPE] & TYPE_RUNS_BIT))
        return at + pixel_count * pixel_size <= file->size;
    size_t found = 0;
    while (found < pixel_count && at < file->size) {
        size_t count = (data[at] & 127U) + 1;
        at += 1 + (data[at] & 128 ? 1 : count) * pixel_size;
        found += count;
    }
    return found >= pixel_count && at <= file->size;
}

static void mirror(bitmap *map)
{
    size_t width = (size_t)map->width;
    for (uint8_t *row = map->bytes; row < map->bytes + 4 * bitmap_texel_count(map); row += 4 * width)
        for (uint8_t *left = row, *right = row + 4 * (width - 1); left < right; left += 4, right -= 4) {
            uint8_t kept[4];
            memcpy(kept, left, sizeof kept);
            memcpy(left, right, sizeof kept);
            memcpy(right, kept, sizeof kept);
        }
}

/* Many writers leave real alpha undeclared, so an undeclared fourth byte is padding only if it is always 0.
 */
static void ignore_padding(bitmap *map)
{
    for (size_t i = 0; i < bitmap_texel_count(map); i++)
        if (map->bytes[4 * i + 3] != 0)
            return;
    for (size_t i = 0; i < bitmap_texel_count(map); i++)
        map->bytes[4 * i + 3] = UINT8_MAX;
    map->has_alpha = false;
}

static bool decode_tga(bitmap **result, const encoded_image *file, error *err)
{
    uint32_t width = load_little_endian(file->data + AT_WIDTH, 2);
    uint32_t height = load_little_endian(file->data + AT_HEIGHT, 2);
    if (!image_check_size(width, height, err))
        return false;
    if (!holds_all_pixels(file, (size_t)width * height))
        return format_cut_short(err);
    /* stb would misread such a palette, and ignores the order of the columns. */
    if (file->data[AT_HAS_PALETTE] && load_little_endian(file->data + AT_PALETTE_START, 2) != 0)
        return error_set(err, "a palette that does not start at index 0 is not supported");
    if (!stb_decode(result, file, err))
        return false;
    if (file->data[AT_FLAGS] & FLAG_RIGHT_TO_LEFT)
        mirror(*result);
    if (!(file->data[AT_FLAGS] & FLAGS_ALPHA_BITS))
        ignore_padding(*result);
    return true;
}

static bool encode_tga(byte_buffer *output, const image *picture, const tone_options *tone, error *err)
{
    return stb_encode(output, stbi_write_tga_to_func, picture, picture->alpha != NULL, tone, err);
}

const image_format tga_format = {.name = "TGA",
                                 .extensions = {"tga"},
                                 .side_limit = UINT16_MAX,
                                 .pixel_limit = STB_PIXEL_LIMIT,
                                 .recognizes = is_tga,
                                 .decode_codes = decode_tga,
                                 .encode = encode_tga};
