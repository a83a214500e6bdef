#include "image/codec.h"

#include "base/file.h"
#include "image/format.h"

#include <stdio.h>

/* TGA has no signature, so it is tried last. */
static const image_format *const formats[] = {&png_format, &jpeg_format, &bmp_format, &hdr_format,
                                              &pfm_format, &exr_format,  &tga_format};
enum { FORMAT_COUNT = sizeof formats / sizeof formats[0], EXTENSION_LIMIT = 16 };

/* Ends the message with the formats' extensions. Returns false. */
static bool list_formats(error *err)
{
    for (size_t i = 0; i < FORMAT_COUNT; i++) {
        size_t used = strlen(err->message);
        snprintf(err->message + used, sizeof err->message - used, "%s.%s%s", i == 0 ? " (known: " : ", ",
                 formats[i]->extensions[0], i + 1 == FORMAT_COUNT ? ")" : "");
    }
    return false;
}

static const image_format *format_of_path(const char *path)
{
    for (size_t i = 0; i < FORMAT_COUNT; i++)
        for (size_t j = 0; j < 2 && formats[i]->extensions[j]; j++)
            if (file_has_extension(path, formats[i]->extensions[j]))
                return formats[i];
    return NULL;
}

/* The format with this extension, if it can hold an image of this size; else NULL and a message. */
static const image_format *output_format(const char *extension, int width, int height, error *err)
{
    char name[EXTENSION_LIMIT];
    snprintf(name, sizeof name, ".%s", extension);
    const image_format *format = format_of_path(name);
    if (!format) {
        if (*extension)
            error_set(err, "unknown image extension '.%s'", extension);
        else
            error_set(err, "the name needs an extension");
        list_formats(err);
    } else if (width > format->side_limit || height > format->side_limit) {
        error_set(err, "a %s's sides are limited to %d pixels", format->name, format->side_limit);
    } else if ((size_t)width * (size_t)height > format->pixel_limit) {
        error_set(err, "a %s is limited to %zu pixels; a PFM is not", format->name, format->pixel_limit);
    } else if (!format->load || format->load(err)) {
        return format;
    }
    return NULL;
}

bool image_is_known_extension(const char *path)
{
    return format_of_path(path) != NULL;
}

/* What a format's decoder made: one of the two. */
typedef struct {
    bitmap *codes;
    image *light;
} decoded_file;

static bool decode(decoded_file *result, const void *data, size_t size, error *err)
{
    if (size == 0)
        return error_set(err, "the file is empty");
    encoded_image file = {data, size};
    for (size_t i = 0; i < FORMAT_COUNT; i++) {
        const image_format *format = formats[i];
        if (format->recognizes(&file))
            return (format->decode_codes ? format->decode_codes(&result->codes, &file, err)
                                         : format->decode_light(&result->light, &file, err)) ||
                   error_prefix(err, "%s: ", format->name);
    }
    error_set(err, "the contents are in no known image format");
    return list_formats(err);
}

static bool read_and_decode(decoded_file *result, const char *path, error *err)
{
    byte_buffer contents;
    if (!file_read(&contents, path, err))
        return false;
    bool done = decode(result, contents.data, contents.size, err);
    bytes_free(&contents);
    return done || error_prefix(err, "cannot read '%s': ", path);
}

static bool take_image(image **result, const decoded_file *file, color_encoding encoding, error *err)
{
    if (file->light) {
        *result = file->light;
        return true;
    }
    bool done = bitmap_to_image(result, file->codes, encoding, err);
    bitmap_release(file->codes);
    return done;
}

static bool take_bitmap(bitmap **result, const decoded_file *file, error *err)
{
    if (file->codes) {
        *result = file->codes;
        return true;
    }
    bool done = bitmap_from_image(result, file->light, err);
    image_release(file->light);
    return done;
}

bool image_decode(image **result, const void *data, size_t size, color_encoding encoding, error *err)
{
    decoded_file file = {0};
    return decode(&file, data, size, err) && take_image(result, &file, encoding, err);
}

bool image_read(image **result, const char *path, color_encoding encoding, error *err)
{
    decoded_file file = {0};
    return read_and_decode(&file, path, err) && take_image(result, &file, encoding, err);
}

bool bitmap_decode(bitmap **result, const void *data, size_t size, error *err)
{
    decoded_file file = {0};
    return decode(&file, data, size, err) && take_bitmap(result, &file, err);
}

bool bitmap_read(bitmap **result, const char *path, error *err)
{
    decoded_file file = {0};
    return read_and_decode(&file, path, err) && take_bitmap(result, &file, err);
}

bool image_encode(byte_buffer *result, const image *picture, const char *extension, const tone_options *tone,
                  error *err)
{
    *result = (byte_buffer){0};
    const image_format *format = output_format(extension, picture->width, picture->height, err);
    if (format && format->encode(result, picture, tone, err))
        return true;
    bytes_free(result);
    return false;
}

bool image_write(const image *picture, const char *path, const tone_options *tone, error *err)
{
    byte_buffer contents;
    if (!image_encode(&contents, picture, file_extension(path), tone, err))
        return error_prefix(err, "cannot write '%s': ", path);
    bool done = file_write(path, contents.data, contents.size, err);
    bytes_free(&contents);
    return done;
}

bool image_check_output(const char *path, int width, int height, error *err)
{
    if (!output_format(file_extension(path), width, height, err))
        return error_prefix(err, "cannot write '%s': ", path);
    return file_check_writable(path, err);
}
