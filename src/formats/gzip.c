#include "formats/gzip.h"

#include "base/byte_order.h"
#include "base/crc.h"
#include "base/memory.h"

#include <limits.h>
#include <stb_image.h>
#include <string.h>

enum { HEADER_SIZE = 10, TRAILER_SIZE = 8, FLAGS_OFFSET = 3 };
enum { HAS_HEADER_CRC = 2, HAS_EXTRA = 4, HAS_NAME = 8, HAS_COMMENT = 16 };

/* stb counts bytes in an int. */
enum { SIZE_LIMIT = INT_MAX };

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
    if (packed->size - *at < HEADER_SIZE + TRAILER_SIZE)
        return false;
    int flags = packed->data[*at + FLAGS_OFFSET];
    *at += HEADER_SIZE;
    if (flags & HAS_EXTRA)
        *at += 2 + load_little_endian(packed->data + *at, 2);
    for (int field = HAS_NAME; field <= HAS_COMMENT; field *= 2)
        if ((flags & field) && *at < packed->size)
            *at += strlen((const char *)packed->data + *at) + 1;
    *at += flags & HAS_HEADER_CRC ? 2 : 0;
    return *at + TRAILER_SIZE < packed->size;
}

static bool fail_as_damaged(size_t at, const char *cause, error *err)
{
    return error_set(err, "offset %zu: the gzip data is cut short or damaged (%s)", at, cause);
}

/* Appends what the deflate stream at `at` unpacks to. */
static bool inflate(byte_buffer *output, const byte_buffer *packed, size_t at, error *err)
{
    /* The last trailer's size is only a guess: there may be several members, or it may not be a trailer. */
    size_t claimed = load_little_endian(packed->data + packed->size - 4, 4), left = packed->size - at;
    for (size_t room = claimed > left && claimed / 32 < left ? claimed : 4 * left;; room *= 2) {
        room = room < SIZE_LIMIT ? room : SIZE_LIMIT;
        if (!memory_reserve(&output->data, output->size + room + 1, 1, err))
            return false;
        int size = stbi_zlib_decode_noheader_buffer((char *)output->data + output->size, (int)room,
                                                    (const char *)packed->data + at, (int)left);
        if (size >= 0) {
            output->size += (size_t)size;
            return true;
        }
        const char *cause = stbi_failure_reason();
        if (!cause || strcmp(cause, "output buffer limit") != 0)
            return fail_as_damaged(at, "it cannot be decoded", err);
        if (room == SIZE_LIMIT)
            return error_set(err, "it unpacks to more than the limit of 2 GB: unpack it first");
    }
}

static bool unpack_member(byte_buffer *output, const byte_buffer *packed, size_t *at, error *err)
{
    size_t member = *at, start = output->size;
    if (!skip_header(packed, at))
        return fail_as_damaged(member, "the file ends in its header", err);
    if (!inflate(output, packed, *at, err))
        return false;
    /* stb does not say where the stream ended, so look for the trailer that its output calls for. */
    size_t size = output->size - start;
    unsigned char trailer[TRAILER_SIZE];
    store_little_endian(trailer, crc_extend(0, output->data + start, size), 4);
    store_little_endian(trailer + 4, (uint32_t)size, 4);
    const unsigned char *found = memmem(packed->data + *at, packed->size - *at, trailer, TRAILER_SIZE);
    if (!found)
        return fail_as_damaged(*at, "its CRC or size is wrong", err);
    *at = (size_t)(found - packed->data) + TRAILER_SIZE;
    /* Padding, or the rest of an empty member's trailer, whose zeros match early. */
    while (*at < packed->size && packed->data[*at] == 0)
        ++*at;
    return true;
}

bool gzip_unpack(byte_buffer *contents, error *err)
{
    if (contents->size > SIZE_LIMIT)
        return error_set(err, "it is larger than the limit of 2 GB for gzip: unpack it first");
    byte_buffer output = {0};
    size_t at = 0;
    do {
        if (starts_member(contents, at) ? !unpack_member(&output, contents, &at, err)
                                        : !fail_as_damaged(at, "what follows is not gzip", err)) {
            bytes_free(&output);
            return false;
        }
    } while (at < contents->size);
    output.data[output.size] = 0;
    bytes_free(contents);
    *contents = output;
    return true;
}
