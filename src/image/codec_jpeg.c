/* A JPEG file is a series of segments, each starting with 0xff and a marker (ITU-T T.81, annex B). */
#include "image/stb_bridge.h"

enum {
    MARKER_BASELINE_FRAME = 0xc0,
    MARKER_PROGRESSIVE_FRAME = 0xc2,
    MARKER_HUFFMAN_TABLES = 0xc4,
    MARKER_LAST_FRAME = 0xcf,
    MARKER_FIRST_RESTART = 0xd0,
    MARKER_END = 0xd9,
    MARKER_SCAN = 0xda,
    MARKER_QUANTIZATION_TABLES = 0xdb,
    QUALITY = 95, /* above 90, stb keeps the colours at full resolution */
    JPEG_SIDE_LIMIT = 65500,
};

/* What the segments so far have defined. stb uses tables without asking whether it was given them. */
typedef struct {
    size_t block_count;
    bool progressive, has_scan;
    unsigned quantizers_needed, quantizers; /* a bit for each table */
    bool huffman_tables[256];               /* by 16 × class + number */
} jpeg_outline;

static bool note_frame(jpeg_outline *outline, const unsigned char *data, size_t size)
{
    if (size < 6 || size < 6 + 3 * (size_t)data[5])
        return false;
    outline->block_count = (size_t)load_big_endian(data + 1, 2) * load_big_endian(data + 3, 2) / 64;
    for (size_t component = 0; component < data[5]; component++)
        outline->quantizers_needed |= 1U << (data[8 + 3 * component] & 15);
    return true;
}

static bool note_quantizers(jpeg_outline *outline, const unsigned char *data, size_t size)
{
    size_t at = 0;
    for (; at < size; at += data[at] >> 4 ? 129 : 65)
        outline->quantizers |= 1U << (data[at] & 15);
    return at == size;
}

/* A table of over 256 codes would overrun stb's arrays. */
static bool note_huffman_tables(jpeg_outline *outline, const unsigned char *data, size_t size)
{
    size_t at = 0;
    while (at + 17 <= size) {
        size_t code_count = 0;
        for (size_t length = 1; length <= 16; length++)
            code_count += data[at + length];
        if (code_count > 256)
            return false;
        outline->huffman_tables[data[at]] = true;
        at += 17 + code_count;
    }
    return at == size;
}

static bool note_scan(jpeg_outline *outline, const unsigned char *data, size_t size)
{
    if (size < 1 || size != 4 + 2 * (size_t)data[0] || outline->quantizers_needed & ~outline->quantizers)
        return false;
    bool has_averages = data[size - 3] == 0;
    bool refines = data[size - 1] >> 4 != 0;
    for (size_t component = 0; component < data[0]; component++) {
        int tables = data[2 + 2 * component];
        if (has_averages && !refines && !outline->huffman_tables[tables >> 4])
            return false;
        if (!(has_averages && outline->progressive) && !outline->huffman_tables[16 + (tables & 15)])
            return false;
    }
    outline->has_scan = true;
    return true;
}

static bool note_segment(jpeg_outline *outline, int marker, const unsigned char *data, size_t size)
{
    outline->progressive |= marker == MARKER_PROGRESSIVE_FRAME;
    if (marker >= MARKER_BASELINE_FRAME && marker <= MARKER_PROGRESSIVE_FRAME)
        return note_frame(outline, data, size);
    if (marker == MARKER_HUFFMAN_TABLES)
        return note_huffman_tables(outline, data, size);
    if (marker == MARKER_QUANTIZATION_TABLES)
        return note_quantizers(outline, data, size);
    return marker != MARKER_SCAN || note_scan(outline, data, size);
}

/* Among the coded pixels, 0xff is followed only by 0, more 0xff or a restart marker. */
static bool starts_segment(const unsigned char *bytes)
{
    return bytes[0] == 0xff && bytes[1] != 0 && bytes[1] != 0xff &&
           (bytes[1] < MARKER_FIRST_RESTART || bytes[1] >= MARKER_END);
}

static bool check_jpeg(const encoded_image *file, error *err)
{
    jpeg_outline outline = {0};
    for (size_t at = 2; at + 2 <= file->size;) {
        const unsigned char *segment = file->data + at;
        if (!starts_segment(segment)) {
            at++;
            continue;
        }
        int marker = segment[1];
        if (marker == MARKER_END) /* Each block of 8 × 8 pixels takes at least a bit. */
            return (outline.has_scan && outline.block_count / 8 <= at) || format_cut_short(err);
        size_t length = at + 4 <= file->size ? load_big_endian(segment + 2, 2) : file->size;
        if (at + 2 + length > file->size)
            break;
        if (marker > MARKER_PROGRESSIVE_FRAME && marker <= MARKER_LAST_FRAME &&
            marker != MARKER_HUFFMAN_TABLES)
            return error_set(err, "lossless and arithmetic coding are not supported");
        if (length < 2 || !note_segment(&outline, marker, segment + 4, length - 2))
            return error_set(err, "the file is damaged: bad segment at offset %zu", at);
        at += 2 + length;
    }
    return format_cut_short(err);
}

static bool is_jpeg(const encoded_image *file)
{
    return format_starts_with(file, "\xff\xd8\xff");
}

static bool decode_jpeg(bitmap **result, const encoded_image *file, error *err)
{
    return check_jpeg(file, err) && stb_decode(result, file, err);
}

static int write_jpeg(stbi_write_func *write, void *context, int width, int height, int channels,
                      const void *values)
{
    return stbi_write_jpg_to_func(write, context, width, height, channels, values, QUALITY);
}

static bool encode_jpeg(byte_buffer *output, const image *picture, const tone_options *tone, error *err)
{
    return stb_encode(output, write_jpeg, picture, false, tone, err);
}

const image_format jpeg_format = {.name = "JPEG",
                                  .extensions = {"jpg", "jpeg"},
                                  .side_limit = JPEG_SIDE_LIMIT,
                                  .pixel_limit = STB_PIXEL_LIMIT,
                                  .recognizes = is_jpeg,
                                  .decode_codes = decode_jpeg,
                                  .encode = encode_jpeg};
