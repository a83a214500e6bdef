#include "image/png_chunk.h"
#include "image/stb_bridge.h"

static bool is_png(const encoded_image *file)
{
    return format_starts_with(file, PNG_SIGNATURE);
}

static bool decode_png(bitmap **result, const encoded_image *file, error *err)
{
    return png_check(file, err) && stb_decode(result, file, err);
}

static int write_png(stbi_write_func *write, void *context, int width, int height, int channels,
                     const void *values)
{
    return stbi_write_png_to_func(write, context, width, height, channels, values, width * channels);
}

static bool encode_png(byte_buffer *output, const image *picture, const tone_options *tone, error *err)
{
    return stb_encode(output, write_png, picture, picture->alpha != NULL, tone, err);
}

const image_format png_format = {.name = "PNG",
                                 .extensions = {"png"},
                                 .side_limit = IMAGE_SIDE_LIMIT,
                                 .pixel_limit = STB_PIXEL_LIMIT,
                                 .recognizes = is_png,
                                 .decode_codes = decode_png,
                                 .encode = encode_png};
