/* BMP headers come in many versions. stb misreads some, and refuses a gap before the pixels, so it is handed
 * a copy of the file in one plain form: a version 4 header, a full palette, and uncompressed rows. */
#include "base/memory.h"
#include "image/stb_bridge.h"

#include <stdlib.h>

/* Offsets in the file, for every header but OS/2's. */
enum { AT_PIXELS = 10, AT_HEADER = 14, AT_WIDTH = 18, AT_HEIGHT = 22, AT_PLANES = 26, AT_BITS = 28 };
enum { AT_COMPRESSION = 30, AT_MASKS = 54 };
enum { OS2_HEADER = 12, WINDOWS_HEADER = 40, PLAIN_HEADER = 108, PALETTE_SIZE = 256 * 4 };
enum { MASKS_SIZE = 12, MASKS_WITH_ALPHA_SIZE = 16 };
enum { UNCOMPRESSED, RUNS_OF_8_BITS, RUNS_OF_4_BITS, MASKED };
enum { END_OF_ROW, END_OF_PIXELS, JUMP };

typedef struct {
    int32_t width, height; /* a negative height puts the top row first */
    uint32_t bits, compression;
    size_t palette_offset, palette_entry_size, pixel_offset;
    size_t row_size, row_count; /* in the plain copy */
} bmp_header;

static bool has_runs(const bmp_header *header)
{
    return (header->compression == RUNS_OF_8_BITS && header->bits == 8) ||
           (header->compression == RUNS_OF_4_BITS && header->bits == 4);
}

/* Runs are expanded to a byte a pixel. */
static uint32_t plain_bits(const bmp_header *header)
{
    return has_runs(header) ? 8 : header->bits;
}

static bool read_header(bmp_header *header, const encoded_image *file, error *err)
{
    const unsigned char *data = file->data;
    if (file->size < AT_HEADER + OS2_HEADER)
        return format_cut_short(err);
    size_t size = load_little_endian(data + AT_HEADER, 4);
    header->palette_offset = AT_HEADER + size;
    header->pixel_offset = load_little_endian(data + AT_PIXELS, 4);
    if (header->pixel_offset > file->size)
        return format_cut_short(err);
    if ((size != OS2_HEADER && size < WINDOWS_HEADER) || header->palette_offset > header->pixel_offset)
        return error_set(err, "the header is damaged");
    int side_size = size == OS2_HEADER ? 2 : 4;
    header->width = (int32_t)load_little_endian(data + AT_WIDTH, side_size);
    header->height = (int32_t)load_little_endian(data + AT_WIDTH + side_size, side_size);
    header->bits = load_little_endian(data + (size == OS2_HEADER ? AT_BITS - 4 : AT_BITS), 2);
    header->compression = size == OS2_HEADER ? UNCOMPRESSED : load_little_endian(data + AT_COMPRESSION, 4);
    header->palette_entry_size = size == OS2_HEADER ? 3 : 4;
    header->row_size = ((size_t)header->width * plain_bits(header) + 31) / 32 * 4;
    header->row_count = (size_t)llabs(header->height);

    uint32_t bits = header->bits;
    bool known_bits = bits == 1 || bits == 4 || bits == 8 || bits == 16 || bits == 24 || bits == 32;
    bool masked = header->compression == MASKED && header->pixel_offset >= AT_MASKS + MASKS_SIZE;
    if (!known_bits || !(header->compression == UNCOMPRESSED || masked || has_runs(header)))
        return error_set(err, "%u bits a pixel with compression %u are not supported", bits,
                         header->compression);
    return image_check_size(header->width, llabs(header->height), err);
}

static bool holds_all_pixels(const bmp_header *header, const encoded_image *file)
{
    size_t held = file->size - header->pixel_offset;
    if (has_runs(header)) /* Two bytes make at most 255 pixels. */
        return held / 2 * 255 >= (size_t)header->width * header->row_count;
    /* Some writers leave out the last row's padding. */
    return held >=
           header->row_size * (header->row_count - 1) + ((size_t)header->width * header->bits + 7) / 8;
}

/* Sets `count` pixels from one repeated byte (`step` 0) or from consecutive ones (`step` 1). */
static void put_pixels(unsigned char *row, size_t x, size_t count, const unsigned char *source, size_t step,
                       const bmp_header *header)
{
    for (size_t i = 0; i < count && x + i < header->row_size; i++) {
        unsigned char byte = source[i * header->bits / 8 * step];
        row[x + i] = header->bits == 8 ? byte : i % 2 ? byte & 15 : byte >> 4;
    }
}

static bool expand_runs(unsigned char *rows, const bmp_header *header, const encoded_image *file, error *err)
{
    size_t x = 0, y = 0;
    for (size_t at = header->pixel_offset; y < header->row_count;) {
        if (at + 2 > file->size)
            return format_cut_short(err);
        const unsigned char *code = file->data + at;
        size_t operand_size = code[0] > 0 || code[1] < JUMP ? 0
                              : code[1] == JUMP             ? 2
                                                            : (code[1] * header->bits + 15) / 16 * 2;
        at += 2 + operand_size;
        if (at > file->size)
            return format_cut_short(err);
        if (code[0] > 0) {
            put_pixels(rows + y * header->row_size, x, code[0], code + 1, 0, header);
            x += code[0];
        } else if (code[1] == END_OF_ROW) {
            x = 0;
            y++;
        } else if (code[1] == END_OF_PIXELS) {
            break;
        } else if (code[1] == JUMP) {
            x += code[2];
            y += code[3];
        } else {
            put_pixels(rows + y * header->row_size, x, code[1], code + 2, 1, header);
            x += code[1];
        }
    }
    return true;
}

static void write_plain_header(unsigned char *plain, size_t pixel_offset, const bmp_header *header,
                               const encoded_image *file)
{
    plain[0] = 'B';
    plain[1] = 'M';
    store_little_endian(plain + AT_PIXELS, (uint32_t)pixel_offset, 4);
    store_little_endian(plain + AT_HEADER, PLAIN_HEADER, 4);
    store_little_endian(plain + AT_WIDTH, (uint32_t)header->width, 4);
    store_little_endian(plain + AT_HEIGHT, (uint32_t)header->height, 4);
    store_little_endian(plain + AT_PLANES, 1, 2);
    store_little_endian(plain + AT_BITS, plain_bits(header), 2);
    if (header->compression == MASKED) {
        store_little_endian(plain + AT_COMPRESSION, MASKED, 4);
        memcpy(plain + AT_MASKS, file->data + AT_MASKS,
               header->palette_offset >= AT_MASKS + MASKS_WITH_ALPHA_SIZE ? MASKS_WITH_ALPHA_SIZE
                                                                          : MASKS_SIZE);
    }
    size_t from = header->palette_offset;
    for (size_t to = AT_HEADER + PLAIN_HEADER; to < pixel_offset && from + 3 <= header->pixel_offset;
         to += 4) {
        memcpy(plain + to, file->data + from, 3);
        from += header->palette_entry_size;
    }
}

static bool decode_bmp(bitmap **result, const encoded_image *file, error *err)
{
    bmp_header header = {0};
    if (!read_header(&header, file, err))
        return false;
    if (!holds_all_pixels(&header, file))
        return format_cut_short(err);
    size_t pixel_offset = AT_HEADER + PLAIN_HEADER + (header.bits <= 8 ? PALETTE_SIZE : 0);
    size_t rows_size = header.row_size * header.row_count;
    unsigned char *plain = memory_allocate(pixel_offset + rows_size, 1, err);
    if (!plain)
        return false;
    write_plain_header(plain, pixel_offset, &header, file);
    size_t held = file->size - header.pixel_offset;
    if (!has_runs(&header))
        memcpy(plain + pixel_offset, file->data + header.pixel_offset, held < rows_size ? held : rows_size);
    bool done = (!has_runs(&header) || expand_runs(plain + pixel_offset, &header, file, err)) &&
                stb_decode(result, &(encoded_image){plain, pixel_offset + rows_size}, err);
    memory_free(plain);
    return done;
}

static bool is_bmp(const encoded_image *file)
{
    return format_starts_with(file, "BM");
}

static bool encode_bmp(byte_buffer *output, const image *picture, const tone_options *tone, error *err)
{
    return stb_encode(output, stbi_write_bmp_to_func, picture, false, tone, err);
}

const image_format bmp_format = {.name = "BMP",
                                 .extensions = {"bmp"},
                                 .side_limit = IMAGE_SIDE_LIMIT,
                                 .pixel_limit = STB_PIXEL_LIMIT,
                                 .recognizes = is_bmp,
                                 .decode_codes = decode_bmp,
                                 .encode = encode_bmp};
