#include "formats/gzip.h"

#include "base/byte_order.h"
#include "base/crc.h"
#include "base/inflate.h"

#include <string.h>

enum { HEADER_SIZE = 10, TRAILER_SIZE = 8, FLAGS_OFFSET = 3 };
enum { HAS_HEADER_CRC = 2, HAS_EXTRA = 4, HAS_NAME = 8, HAS_COMMENT = 16 };

static bool starts_member(const byte_buffer *packed, size_t at)
{
    return packed->size - at >= 3 && memcmp(packed->data + at, "\x1F\x8B\x08", 3) == 0;
}

bool gzip_is_packed(const byte_buffer *contents)
{
    return starts_member(contents, 0);
}

/* Moves `*at` from a member's start to its data; false if the file ends first. */
static bool skip_header(const byte_buffer *packed, size_t *at)
{
    if (packed->size - *at < HEADER_SIZE + 2)
        return false;
    int flags = packed->data[*at + FLAGS_OFFSET];
    *at += HEADER_SIZE;
    if (flags & HAS_EXTRA)
        *at += 2 + load_little_endian(packed->data + *at, 2);
    for (int field = HAS_NAME; field <= HAS_COMMENT; field *= 2)
        if ((flags & field) && *at < packed->size)
            *at += strlen((const char *)packed->data + *at) + 1;
    *at += flags & HAS_HEADER_CRC ? 2 : 0;
    return *at < packed->size;
}

/* On failure `*at` is where the fault showed. */
static bool unpack_member(byte_buffer *output, const byte_buffer *packed, size_t *at, error *err)
{
    size_t start = output->size;
    if (!starts_member(packed, *at))
        return error_set(err, "what follows the compressed data is not gzip");
    bool has_data = skip_header(packed, at);
    if (has_data && !inflate_stream(output, packed->data, packed->size, at, err))
        return false;
    if (!has_data || packed->size - *at < TRAILER_SIZE) {
        *at = packed->size;
        return error_set(err, "the compressed data is cut short");
    }
    size_t size = output->size - start;
    if (load_little_endian(packed->data + *at, 4) != crc_extend(0, output->data + start, size) ||
        load_little_endian(packed->data + *at + 4, 4) != (uint32_t)size)
        return error_set(err, "the compressed data is damaged: its CRC or size is wrong");
    *at += TRAILER_SIZE;
    while (*at < packed->size && packed->data[*at] == 0) /* padding */
        ++*at;
    return true;
}

bool gzip_unpack(byte_buffer *contents, error *err)
{
    byte_buffer output = {0};
    size_t at = 0;
    do {
        if (!unpack_member(&output, contents, &at, err)) {
            bytes_free(&output);
            return error_prefix(err, "offset %zu: ", at);
        }
    } while (at < contents->size);
    bytes_free(contents);
    *contents = output;
    return true;
}
