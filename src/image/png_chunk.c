#include "image/png_chunk.h"

#include "base/crc.h"

enum {
    CHUNK_OVERHEAD = 12,
    OPTIONAL_CHUNK_BIT = 0x20,    /* of the type's first letter */
    DEFLATE_LARGEST_RATIO = 1032, /* 258 bytes from 2 bits */
};

bool png_chunk_is(const png_chunk *chunk, const char *type)
{
    return chunk->type && memcmp(chunk->type, type, 4) == 0;
}

bool png_next_chunk(png_chunk *chunk, const encoded_image *file)
{
    size_t offset = chunk->type ? (size_t)(chunk->data - file->data) + chunk->size + 4 : PNG_SIGNATURE_SIZE;
    if (png_chunk_is(chunk, "IEND") || offset + CHUNK_OVERHEAD > file->size)
        return false;
    size_t size = load_big_endian(file->data + offset, 4);
    if (size > file->size - offset - CHUNK_OVERHEAD)
        return false;
    *chunk = (png_chunk){file->data + offset + 4, file->data + offset + 8, size};
    return true;
}

static bool check_header(const unsigned char *header, size_t compressed_size, error *err)
{
    static const int channels_of_color_type[8] = {1, 1, 3, 1, 2, 1, 4, 1};
    uint32_t width = load_big_endian(header, 4);
    uint32_t height = load_big_endian(header + 4, 4);
    if (!image_check_size(width, height, err))
        return false;
    double bits = (double)width * height * header[8] * channels_of_color_type[header[9] % 8];
    return bits / 8 <= (double)compressed_size * DEFLATE_LARGEST_RATIO || format_cut_short(err);
}

bool png_check(const encoded_image *file, error *err)
{
    if (!format_starts_with(file, PNG_SIGNATURE))
        return error_set(err, "the file is not a PNG");
    png_chunk chunk = {0};
    size_t compressed_size = 0;
    for (bool first = true; png_next_chunk(&chunk, file); first = false) {
        if (first && (!png_chunk_is(&chunk, "IHDR") || chunk.size != PNG_HEADER_SIZE))
            return error_set(err, "the file does not begin with a standard header");
        if (!(chunk.type[0] & OPTIONAL_CHUNK_BIT) &&
            crc_extend(0, chunk.type, 4 + chunk.size) != load_big_endian(chunk.data + chunk.size, 4))
            return error_set(err, "the file is damaged: the chunk at offset %td fails its checksum",
                             chunk.type - 4 - file->data);
        if (png_chunk_is(&chunk, "IDAT"))
            compressed_size += chunk.size;
    }
    if (!png_chunk_is(&chunk, "IEND"))
        return format_cut_short(err);
    return check_header(file->data + PNG_HEADER_OFFSET, compressed_size, err);
}
