/* Walks once through decoded text by lines and words, and says where it is in errors. */
#pragma once

#include "base/text.h"

#include <stdint.h>
#include <string.h>

typedef struct {
    const char *at, *end;
    size_t line; /* from 1 */
    unsigned char *block;
    const char *last_discard;
} scanner;

/* A piece of the text, good until the scanner leaves its line. */
typedef struct {
    const char *start;
    size_t length;
} text_span;

/* Does what text_decode does, and makes blanks of the no-break spaces that come with text from a web page. */
bool scanner_decode(byte_buffer *text, error *err);

/* Joins each line that ends in a backslash to the next, unless that is in a comment. The line ends that are
 * taken out go after the joined line, so that later lines keep their numbers. */
void scanner_join_continued_lines(byte_buffer *contents);

/* The text has been through scanner_decode. The memory of lines left behind goes back to the system, so that
 * a large file and its mesh are not held at once; afterwards the buffer is only good for freeing. */
scanner scanner_start(byte_buffer *text);

/* Blanks, line ends, the closing 0 and "#", which starts a comment. */
static inline bool scanner_ends_word(char character)
{
    return (unsigned char)character <= ' ' || character == '#';
}

/* Skips blanks, and tells whether the line has another word before its end or its comment. */
static inline bool scanner_has_word(scanner *text)
{
    while (*text->at == ' ' || *text->at == '\t' || *text->at == '\f' || *text->at == '\v')
        text->at++;
    return *text->at != '\n' && *text->at != '#' && text->at != text->end;
}

/* The same at the start of a line, where files that were joined together have byte-order marks. */
static inline bool scanner_has_statement(scanner *text)
{
    if (text->at[0] == '\xEF' && text->at[1] == '\xBB' && text->at[2] == '\xBF')
        text->at += 3;
    return scanner_has_word(text);
}

/* Goes to the start of the next line; false if there is none. */
bool scanner_next_line(scanner *text);

/* Goes to the next word on this or a later line; false if there is none. */
static inline bool scanner_find_word(scanner *text)
{
    while (!scanner_has_word(text))
        if (!scanner_next_line(text))
            return false;
    return true;
}

/* Takes the line's next word, which is empty if there is none. */
text_span scanner_word(scanner *text);

/* Whether the text starts with this prefix, in whatever case and locale. */
static inline bool scanner_starts_with(const char *text, const char *prefix)
{
    for (; *prefix; text++, prefix++)
        if (text_lower(*text) != text_lower(*prefix))
            return false;
    return true;
}

/* Takes the line's next word if it is this keyword, in whatever case. */
static inline bool scanner_accept(scanner *text, const char *keyword)
{
    if (!scanner_has_word(text) || !scanner_starts_with(text->at, keyword) ||
        !scanner_ends_word(text->at[strlen(keyword)]))
        return false;
    text->at += strlen(keyword);
    return true;
}

/* Takes the rest of the line, without the blanks around it. As in "Material #25", a name may hold a "#", so
 * only one between blanks starts a comment. */
text_span scanner_rest_of_line(scanner *text);

/* Takes the line's next word as a number, with a decimal point or comma. C libraries' spellings of NaN and
 * infinity give NaN. */
bool scanner_float(scanner *text, float *value, error *err);

/* Reads one to seven digits all at once (Lemire, "Number Parsing at a Gigabyte per Second", 2021), and
 * returns their end; or NULL if there are none or more. It looks at 8 bytes, which the text's block always
 * has. */
static inline const char *scanner_short_number(const char *at, uint32_t *number)
{
    const uint64_t each_byte = 0x0101010101010101;
    uint64_t digits;
    memcpy(&digits, at, sizeof digits);
    digits = (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? __builtin_bswap64(digits) : digits) ^ '0' * each_byte;
    uint64_t others = (digits | (digits + 6 * each_byte)) & 0xF0 * each_byte;
    int count = others ? __builtin_ctzll(others) / 8 : 0;
    if (count == 0)
        return NULL;
    digits <<= 64 - 8 * count;
    digits = (digits * (10 << 8 | 1) >> 8) & 0x00FF00FF00FF00FF;
    digits = (digits * (100 << 16 | 1) >> 16) & 0x0000FFFF0000FFFF;
    *number = (uint32_t)(digits * (10000ULL << 32 | 1) >> 32);
    return at + count;
}

/* These two set an error that names the line, and return false. The second quotes the next word. */
bool scanner_fail(const scanner *text, error *err, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
bool scanner_expected(scanner *text, const char *expected, error *err);
