/* Image files: PNG, JPEG, BMP, TGA, Radiance HDR, PFM and OpenEXR. Any thread may call these functions; they
 * touch no reference count but that of an image they make. */
#pragma once

#include "base/bytes.h"
#include "image/bitmap.h"

/* Decodes a file held in memory, whose format is told from its contents. `encoding` says what an integer
 * format's values stand for. The image has alpha only if some pixel is not opaque. A file that is cut short
 * is refused. */
bool image_decode(image **result, const void *data, size_t size, color_encoding encoding, error *err);

/* The same for a file on disk, which messages name. */
bool image_read(image **result, const char *path, color_encoding encoding, error *err);

/* The same two for a texture, whose values are left as the file has them. */
bool bitmap_decode(bitmap **result, const void *data, size_t size, error *err);
bool bitmap_read(bitmap **result, const char *path, error *err);

/* Encodes in the format that has this extension ("png", "JPG"). The float formats ignore `tone`. PNG, TGA and
 * EXR keep alpha; the others get the image over black. The caller frees the result with bytes_free; on
 * failure it is empty. */
bool image_encode(byte_buffer *result, const image *picture, const char *extension, const tone_options *tone,
                  error *err);

/* Encodes by the path's extension and writes as file_write does. */
bool image_write(const image *picture, const char *path, const tone_options *tone, error *err);

/* Fails if image_write would, for an image of this size, as far as can be known ahead. */
bool image_check_output(const char *path, int width, int height, error *err);

/* Whether the path's extension is that of an image format. */
bool image_is_known_extension(const char *path);
