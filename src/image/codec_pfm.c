/* Portable float maps: "PF" (colour) or "Pf" (grey), the width, the height, a number whose sign gives the
 * byte order, and then the rows from the bottom up. */
#include "base/memory.h"
#include "image/format.h"

#include <stdio.h>
#include <stdlib.h>

enum { WORD_LIMIT = 64 };

static bool is_blank(unsigned char byte)
{
    return byte == ' ' || byte == '\t' || byte == '\r' || byte == '\n';
}

/* Copies the word after any blanks and comments, and leaves `*at` on the blank that ends it. */
static bool read_word(char *word, const encoded_image *file, size_t *at)
{
    for (bool in_comment = false; *at < file->size; ++*at) {
        unsigned char byte = file->data[*at];
        in_comment = byte == '#' || (in_comment && byte != '\n');
        if (!in_comment && !is_blank(byte))
            break;
    }
    for (size_t length = 0; *at < file->size && length < WORD_LIMIT; ++*at, length++) {
        if (is_blank(file->data[*at])) {
            word[length] = '\0';
            return true;
        }
        word[length] = (char)file->data[*at];
    }
    return false;
}

static bool read_side(long long *side, const encoded_image *file, size_t *at)
{
    char word[WORD_LIMIT], *end;
    if (!read_word(word, file, at))
        return false;
    *side = strtoll(word, &end, 10);
    return *end == '\0';
}

static void read_rows(image *picture, const unsigned char *data, size_t channels, bool little_endian)
{
    for (int y = picture->height - 1; y >= 0; y--)
        for (int x = 0; x < picture->width; x++, data += 4 * channels)
            for (size_t channel = 0; channel < 3; channel++) {
                const unsigned char *bytes = channels == 1 ? data : data + 4 * channel;
                uint32_t bits = little_endian ? load_little_endian(bytes, 4) : load_big_endian(bytes, 4);
                memcpy(image_pixel(picture, x, y) + channel, &bits, sizeof bits);
            }
}

static bool decode_pfm(image **result, const encoded_image *file, error *err)
{
    size_t at = 2;
    long long width, height;
    char scale[WORD_LIMIT];
    if (!read_side(&width, file, &at) || !read_side(&height, file, &at) || !read_word(scale, file, &at) ||
        scale[strspn(scale, "0123456789+-.,eE")] != '\0')
        return error_set(err, "the header is cut short or damaged at offset %zu", at);
    if (!image_check_size(width, height, err))
        return false;
    size_t channels = file->data[1] == 'F' ? 3 : 1;
    size_t size = (size_t)width * (size_t)height * channels * 4;
    /* One blank ends the header, and the first float may look like another. Only spare bytes can be the rest
     * of a line that ends in blanks or CRLF. */
    at++;
    while (file->size - at > size && file->data[at - 1] != '\n' && is_blank(file->data[at]))
        at++;
    if (file->size - at < size)
        return format_cut_short(err);
    if (!image_create(result, (int)width, (int)height, err))
        return false;
    read_rows(*result, file->data + at, channels, scale[0] == '-');
    return true;
}

static bool encode_pfm(byte_buffer *output, const image *picture, const tone_options *tone, error *err)
{
    (void)tone;
    char header[WORD_LIMIT];
    size_t header_size =
        (size_t)snprintf(header, sizeof header, "PF\n%d %d\n%s\n", picture->width, picture->height,
                         __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? "-1.0" : "1.0");
    size_t row_size = 3 * sizeof(float) * (size_t)picture->width;
    bool done = memory_reserve(&output->data, header_size + row_size * (size_t)picture->height + 1, 1, err) &&
                bytes_append(output, header, header_size, err);
    for (int y = picture->height - 1; done && y >= 0; y--)
        done = bytes_append(output, image_pixel(picture, 0, y), row_size, err);
    return done;
}

static bool is_pfm(const encoded_image *file)
{
    return (format_starts_with(file, "PF") || format_starts_with(file, "Pf")) && file->size > 2 &&
           is_blank(file->data[2]);
}

const image_format pfm_format = {.name = "PFM",
                                 .extensions = {"pfm"},
                                 .side_limit = IMAGE_SIDE_LIMIT,
                                 .pixel_limit = SIZE_MAX,
                                 .recognizes = is_pfm,
                                 .decode_light = decode_pfm,
                                 .encode = encode_pfm};
