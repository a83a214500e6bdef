#include "image/png_chunk.h"
#include "image/stb_bridge.h"

static bool is_png(const encoded_image *file)
{
    return format_starts_with(file, PNG_SIGNATURE);
}

static bool decode_png(image **result, const encoded_image *file, error *err)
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
    return stb_encode(output, write_png, picture, tone, err);
}

const image_format png_format = {"PNG",  {"png"},    IMAGE_SIDE_LIMIT, STB_PIXEL_LIMIT,
                                 is_png, decode_png, encode_png};
