/* Radiance pictures: three mantissas and a shared exponent a pixel (Ward, "Real Pixels", Graphics Gems II).
 * stb only writes them. Its reader hangs on a file that is cut short and misreads one that mixes flat and
 * run-length rows, and a check for those would be a whole reader. */
#include "base/memory.h"
#include "image/stb_bridge.h"

#include <math.h>
#include <stdlib.h>

enum { LINE_LIMIT = 128, EXPONENT_BIAS = 128, MANTISSA_BITS = 8, LONGEST_RUN = 127 };

typedef struct {
    const unsigned char *next, *end;
} byte_cursor;

/* One half of a size line such as "-Y 480 +X 640". */
typedef struct {
    bool is_x, backwards; /* backwards: against the order of an image's pixels */
    long long length;
} hdr_axis;

/* Copies the next line, as far as it fits and without its trailing blanks. */
static bool read_line(char *line, byte_cursor *cursor)
{
    const unsigned char *end = memchr(cursor->next, '\n', (size_t)(cursor->end - cursor->next));
    if (!end)
        return false;
    size_t length = end - cursor->next < LINE_LIMIT ? (size_t)(end - cursor->next) : LINE_LIMIT - 1;
    while (length > 0 && cursor->next[length - 1] <= ' ')
        length--;
    memcpy(line, cursor->next, length);
    line[length] = '\0';
    cursor->next = end + 1;
    return true;
}

static bool parse_axis(hdr_axis *axis, char **text)
{
    char *at = *text + strspn(*text, " \t");
    if ((at[0] != '+' && at[0] != '-') || (at[1] != 'X' && at[1] != 'Y'))
        return false;
    axis->is_x = at[1] == 'X';
    axis->backwards = (at[0] == '-') == axis->is_x;
    axis->length = strtoll(at + 2, text, 10);
    return true;
}

static bool read_header(hdr_axis *across, hdr_axis *along, byte_cursor *cursor, error *err)
{
    char line[LINE_LIMIT];
    bool in_header = true;
    do {
        if (!read_line(line, cursor))
            return format_cut_short(err);
        if (strncmp(line, "FORMAT=", strlen("FORMAT=")) == 0 && !strstr(line, "32-bit_rle_rgbe"))
            return error_set(err, "only RGBE pixels are supported, not %s", line);
        in_header = in_header && line[0];
    } while (in_header || !line[0]);
    char *rest = line;
    if (!parse_axis(across, &rest) || !parse_axis(along, &rest) || across->is_x == along->is_x)
        return error_set(err, "the header is not followed by a size such as '-Y 480 +X 640'");
    return image_check_size(along->length, across->length, err);
}

/* The readers below only check the data when `row` is NULL. */

static bool read_channel_runs(unsigned char *row, size_t channel, size_t length, byte_cursor *cursor)
{
    for (size_t x = 0; x < length;) {
        if (cursor->next == cursor->end)
            return false;
        size_t code = *cursor->next++;
        bool repeats = code > LONGEST_RUN + 1;
        size_t count = repeats ? code - LONGEST_RUN - 1 : code;
        size_t size = repeats ? 1 : count;
        if (count > length - x || size > (size_t)(cursor->end - cursor->next))
            return false;
        for (size_t i = 0; row && i < count; i++)
            row[4 * (x + i) + channel] = cursor->next[repeats ? 0 : i];
        cursor->next += size;
        x += count;
    }
    return true;
}

/* Whole pixels, among which (1, 1, 1, n) repeats the last one; each further such mark counts 256 times more.
 */
static bool read_flat_row(unsigned char *row, size_t length, byte_cursor *cursor)
{
    int shift = 0;
    for (size_t x = 0; x < length; cursor->next += 4) {
        if (cursor->end - cursor->next < 4 || shift > 16)
            return false;
        bool repeats = x > 0 && memcmp(cursor->next, "\1\1\1", 3) == 0;
        size_t count = repeats ? (size_t)cursor->next[3] << shift : 1;
        if (count > length - x)
            return false;
        for (size_t i = 0; row && i < count; i++)
            memcpy(row + 4 * (x + i), repeats ? row + 4 * (x - 1) : cursor->next, 4);
        shift = repeats ? shift + 8 : 0;
        x += count;
    }
    return true;
}

static bool read_row(unsigned char *row, size_t length, byte_cursor *cursor)
{
    const unsigned char *mark = cursor->next;
    if (length < 8 || length > INT16_MAX || cursor->end - mark < 4 || mark[0] != 2 || mark[1] != 2 ||
        mark[2] > 127)
        return read_flat_row(row, length, cursor);
    cursor->next += 4;
    bool valid = load_big_endian(mark + 2, 2) == length;
    for (size_t channel = 0; valid && channel < 4; channel++)
        valid = read_channel_runs(row, channel, length, cursor);
    return valid;
}

static int position_on(const hdr_axis *axis, long long index)
{
    return (int)(axis->backwards ? axis->length - 1 - index : index);
}

/* `units` holds what a mantissa of 1 is worth, by exponent. */
static void store_row(image *picture, const unsigned char *row, int position, const hdr_axis *along,
                      const float *units)
{
    for (long long i = 0; i < along->length; i++, row += 4) {
        float *pixel = along->is_x ? image_pixel(picture, position_on(along, i), position)
                                   : image_pixel(picture, position, position_on(along, i));
        for (int channel = 0; channel < 3; channel++)
            pixel[channel] = (float)row[channel] * units[row[3]];
    }
}

static bool decode_hdr(image **result, const encoded_image *file, error *err)
{
    byte_cursor cursor = {file->data, file->data + file->size};
    hdr_axis across = {0}, along = {0};
    if (!read_header(&across, &along, &cursor, err))
        return false;
    size_t length = (size_t)along.length;
    byte_cursor trial = cursor;
    for (long long i = 0; i < across.length; i++)
        if (!read_row(NULL, length, &trial))
            return error_set(err, "the file is cut short or damaged at offset %td, in row %lld of %lld",
                             trial.next - file->data, i + 1, across.length);
    float units[UINT8_MAX + 1] = {0};
    for (int exponent = 1; exponent <= UINT8_MAX; exponent++)
        units[exponent] = ldexpf(1, exponent - EXPONENT_BIAS - MANTISSA_BITS);
    unsigned char *row = memory_allocate(length, 4, err);
    bool done = row && image_create(result, (int)(along.is_x ? along.length : across.length),
                                    (int)(along.is_x ? across.length : along.length), err);
    for (long long i = 0; done && i < across.length && read_row(row, length, &cursor); i++)
        store_row(*result, row, position_on(&across, i), &along, units);
    memory_free(row);
    return done;
}

/* Moves a pixel to the nearest one that the format can hold. Left to itself stb rounds down, which darkens an
 * image by about 0.4%, and turns a negative or infinite value into garbage. */
static void round_to_rgbe(float *pixel)
{
    const float largest_value = 0x1.fep126F;
    float largest = 0;
    for (int channel = 0; channel < 3; channel++) {
        pixel[channel] = fminf(fmaxf(pixel[channel], 0), largest_value);
        largest = fmaxf(largest, pixel[channel]);
    }
    int exponent;
    frexp(largest * (256 / 255.5), &exponent); /* A mantissa that rounds to 256 takes the next exponent. */
    double unit = ldexp(1, exponent - MANTISSA_BITS);
    for (int channel = 0; channel < 3; channel++)
        pixel[channel] = (float)(round(pixel[channel] / unit) * unit);
}

static int write_hdr(stbi_write_func *write, void *context, int width, int height, int channels,
                     const void *values)
{
    return stbi_write_hdr_to_func(write, context, width, height, channels, values);
}

static bool encode_hdr(byte_buffer *output, const image *picture, const tone_options *tone, error *err)
{
    (void)tone;
    image *rounded = NULL;
    if (!image_copy(&rounded, picture, err))
        return false;
    for (size_t i = 0; i < image_pixel_count(rounded); i++)
        round_to_rgbe(rounded->pixels + 3 * i);
    bool done = stb_encode_values(output, write_hdr, rounded, 3, rounded->pixels, err);
    image_release(rounded);
    return done;
}

static bool is_hdr(const encoded_image *file)
{
    return format_starts_with(file, "#?");
}

const image_format hdr_format = {.name = "HDR",
                                 .extensions = {"hdr"},
                                 .side_limit = IMAGE_SIDE_LIMIT,
                                 .pixel_limit = STB_PIXEL_LIMIT,
                                 .recognizes = is_hdr,
                                 .decode_light = decode_hdr,
                                 .encode = encode_hdr};
