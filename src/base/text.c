#include "base/text.h"

#include "base/byte_order.h"
#include "base/memory.h"

#include <stdint.h>
#include <string.h>

enum { BYTE_ORDER_MARK = 0xFEFF, REPLACEMENT_CHARACTER = 0xFFFD, DOS_END_OF_FILE = 0x1A };

typedef struct {
    size_t width; /* of a code unit, in bytes */
    bool big_endian;
} encoding;

static uint32_t unit_at(const uint8_t *bytes, encoding form)
{
    int size = (int)form.width;
    return form.big_endian ? load_big_endian(bytes, size) : load_little_endian(bytes, size);
}

/* Without a mark, wide text shows by its ASCII: what we read has much of it, and never a 0. */
static bool is_encoded_as(const uint8_t *bytes, size_t size, encoding form)
{
    size_t units = size / form.width < 256 ? size / form.width : 256;
    if (units > 0 && unit_at(bytes, form) == BYTE_ORDER_MARK)
        return true;
    size_t ascii = 0;
    for (size_t i = 0; i < units; i++) {
        uint32_t unit = unit_at(bytes + i * form.width, form);
        if (unit == 0 || unit > 0x10FFFF)
            return false;
        ascii += unit < 0x80;
    }
    return ascii > 1 && ascii > units / 8;
}

static encoding detect_encoding(const uint8_t *bytes, size_t size)
{
    static const encoding wide[] = {{4, false}, {4, true}, {2, false}, {2, true}};
    for (size_t i = 0; i < sizeof wide / sizeof *wide; i++)
        if (is_encoded_as(bytes, size, wide[i]))
            return wide[i];
    return (encoding){1, false};
}

bool text_is_wide(const byte_buffer *bytes)
{
    return detect_encoding(bytes->data, bytes->size).width > 1;
}

/* The length of the well-formed UTF-8 character at `at`, or 0. The text's closing 0 stops a cut one. */
static size_t utf8_length(const uint8_t *at)
{
    if (at[0] < 0x80)
        return 1;
    if (at[0] < 0xC2 || at[0] > 0xF4)
        return 0;
    size_t length = at[0] < 0xE0 ? 2 : at[0] < 0xF0 ? 3 : 4;
    int lowest = at[0] == 0xE0 ? 0xA0 : at[0] == 0xF0 ? 0x90 : 0x80;
    int highest = at[0] == 0xED ? 0x9F : at[0] == 0xF4 ? 0x8F : 0xBF;
    if (at[1] < lowest || at[1] > highest)
        return 0;
    for (size_t i = 2; i < length; i++)
        if ((at[i] & 0xC0) != 0x80)
            return 0;
    return length;
}

/* How many bytes, from the first, are well-formed UTF-8. */
static size_t utf8_span(const uint8_t *bytes, size_t size)
{
    size_t at = 0;
    while (at < size) {
        uint64_t words[4];
        if (size - at >= sizeof words) {
            memcpy(words, bytes + at, sizeof words);
            if (!((words[0] | words[1] | words[2] | words[3]) & 0x8080808080808080)) {
                at += sizeof words;
                continue;
            }
        }
        size_t length = utf8_length(bytes + at);
        if (length == 0)
            break;
        at += length;
    }
    return at;
}

/* Returns the character's length, and writes it at `output + at` unless `output` is NULL. */
static size_t put_utf8(uint8_t *output, size_t at, uint32_t code)
{
    static const uint8_t lead[] = {0, 0, 0xC0, 0xE0, 0xF0};
    size_t length = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    if (output) {
        for (size_t i = length - 1; i > 0; i--, code >>= 6)
            output[at + i] = (uint8_t)(0x80 | (code & 0x3F));
        output[at] = (uint8_t)(lead[length] | code);
    }
    return length;
}

static uint32_t from_windows_1252(uint8_t byte)
{
    static const uint16_t from_0x80[32] = {0x20AC, 0x0081, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021,
                                           0x02C6, 0x2030, 0x0160, 0x2039, 0x0152, 0x008D, 0x017D, 0x008F,
                                           0x0090, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022, 0x2013, 0x2014,
                                           0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0x009D, 0x017E, 0x0178};
    return byte >= 0x80 && byte < 0xA0 ? from_0x80[byte - 0x80] : byte;
}

/* The two converters return the size in UTF-8, and only measure when `output` is NULL. */
static size_t convert_narrow(uint8_t *output, const uint8_t *bytes, size_t size)
{
    size_t written = 0;
    for (size_t at = 0; at < size;) {
        size_t span = utf8_span(bytes + at, size - at);
        if (output)
            memcpy(output + written, bytes + at, span);
        written += span;
        at += span;
        if (at < size)
            written += put_utf8(output, written, from_windows_1252(bytes[at++]));
    }
    return written;
}

static size_t convert_wide(uint8_t *output, const uint8_t *bytes, size_t size, encoding form)
{
    size_t written = 0;
    for (size_t at = 0; at < size; at += form.width) {
        uint32_t code = unit_at(bytes + at, form);
        if (code >> 10 == 0xD800 >> 10 && at + form.width < size) {
            uint32_t low = unit_at(bytes + at + form.width, form);
            if (low >> 10 == 0xDC00 >> 10) {
                code = 0x10000 + ((code & 0x3FF) << 10 | (low & 0x3FF));
                at += form.width;
            }
        }
        bool is_character = code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF);
        written += put_utf8(output, written, is_character ? code : REPLACEMENT_CHARACTER);
    }
    return written;
}

static size_t convert(uint8_t *output, const uint8_t *bytes, size_t size, encoding form)
{
    return form.width == 1 ? convert_narrow(output, bytes, size) : convert_wide(output, bytes, size, form);
}

static bool make_utf8(byte_buffer *text, error *err)
{
    encoding form = detect_encoding(text->data, text->size);
    if (form.width == 1 && utf8_span(text->data, text->size) == text->size)
        return true;
    if (text->size % form.width != 0)
        return error_set(err, "offset %zu: the UTF-%zu text ends in the middle of a character", text->size,
                         8 * form.width);
    size_t size = convert(NULL, text->data, text->size, form);
    uint8_t *converted = memory_allocate(size + 1, 1, err);
    if (!converted)
        return false;
    convert(converted, text->data, text->size, form);
    bytes_free(text);
    *text = (byte_buffer){converted, size};
    return true;
}

/* Moves the text from `from` on to the start, with CRLF and CR as LF. Returns its new size. */
static size_t unify_line_ends(char *text, const char *from, const char *end)
{
    char *to = text;
    while (from < end) {
        const char *carriage_return = memchr(from, '\r', (size_t)(end - from));
        size_t length = (size_t)((carriage_return ? carriage_return : end) - from);
        if (to != from)
            memmove(to, from, length);
        to += length;
        from += length;
        if (carriage_return) {
            from += from + 1 < end && from[1] == '\n' ? 2 : 1;
            *to++ = '\n';
        }
    }
    return (size_t)(to - text);
}

bool text_decode(byte_buffer *text, error *err)
{
    if (!make_utf8(text, err))
        return false;
    const char *start = (const char *)text->data, *end = start + text->size;
    while (strncmp(start, "\xEF\xBB\xBF", 3) == 0)
        start += 3;
    if (end > start && (end[-1] == DOS_END_OF_FILE || end[-1] == '\0'))
        end--;
    text->size = unify_line_ends((char *)text->data, start, end);
    text->data[text->size] = 0;
    return true;
}
