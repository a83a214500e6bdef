#include "formats/scanner.h"

#include "base/memory.h"
#include "base/number.h"

#include <float.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { DISCARD_INTERVAL = 4 << 20, LONGEST_QUOTE = 40 };

bool scanner_decode(byte_buffer *text, error *err)
{
    if (!text_decode(text, err))
        return false;
    const unsigned char *end = text->data + text->size;
    unsigned char *to = memchr(text->data, 0xC2, text->size);
    if (!to)
        return true;
    for (const unsigned char *from = to; from <= end; from++) {
        bool is_no_break = from[0] == 0xC2 && from[1] == 0xA0;
        *to++ = is_no_break ? ' ' : *from;
        from += is_no_break;
    }
    text->size = (size_t)(to - 1 - text->data);
    return true;
}

/* Skips the blanks after a backslash. If the line ends there, returns the start of the next. */
static char *continuation_at(char *at)
{
    if (*at != '\\')
        return NULL;
    at += 1 + strspn(at + 1, " \t");
    return *at == '\n' ? at + 1 : NULL;
}

void scanner_join_continued_lines(byte_buffer *contents)
{
    char *text = (char *)contents->data, *end = text + contents->size, *from = text;
    while ((from = memchr(from, '\\', (size_t)(end - from)))) {
        while (from > text && from[-1] != '\n')
            from--;
        char *to = from;
        size_t joined = 0;
        for (bool in_comment = false; from < end && *from != '\n';) {
            in_comment |= *from == '#';
            /* In Shift JIS, a backslash's byte can be the second half of a character. */
            bool is_text = in_comment || (from > text && (unsigned char)from[-1] >= 0x80);
            char *next_line = is_text ? NULL : continuation_at(from);
            *to++ = next_line ? (char)' ' : *from;
            from = next_line ? next_line : from + 1;
            joined += next_line != NULL;
        }
        memset(to, ' ', (size_t)(from - to));
        memset(to, '\n', joined);
    }
}

scanner scanner_start(byte_buffer *text)
{
    const char *start = (const char *)text->data;
    return (scanner){
        .at = start, .end = start + text->size, .line = 1, .block = text->data, .last_discard = start};
}

static const char *end_of_line(const scanner *text)
{
    const char *newline =
        *text->at == '\n' ? text->at : memchr(text->at, '\n', (size_t)(text->end - text->at));
    return newline ? newline : text->end;
}

bool scanner_next_line(scanner *text)
{
    text->at = end_of_line(text);
    if (text->end - text->at <= 1) {
        text->at = text->end;
        return false;
    }
    text->at++;
    text->line++;
    if (text->at - text->last_discard > DISCARD_INTERVAL) {
        memory_discard(text->block, (size_t)(text->at - (const char *)text->block));
        text->last_discard = text->at;
    }
    return true;
}

text_span scanner_word(scanner *text)
{
    if (!scanner_has_word(text))
        return (text_span){text->at, 0};
    const char *start = text->at++;
    while (!scanner_ends_word(*text->at))
        text->at++;
    return (text_span){start, (size_t)(text->at - start)};
}

static bool is_blank(char character)
{
    return (unsigned char)character <= ' ';
}

text_span scanner_rest_of_line(scanner *text)
{
    scanner_has_word(text);
    text_span rest = {text->at, (size_t)(end_of_line(text) - text->at)};
    text->at += rest.length;
    for (size_t i = 0; i < rest.length; i++)
        if (rest.start[i] == '#' && (i == 0 || is_blank(rest.start[i - 1])) && is_blank(rest.start[i + 1]))
            rest.length = i;
    while (rest.length > 0 && is_blank(rest.start[rest.length - 1]))
        rest.length--;
    return rest;
}

static bool accept_non_finite(scanner *text)
{
    static const char *const spellings[] = {"nan", "inf", "1.#inf", "1.#ind", "1.#qnan", "1.#snan"};
    const char *start = text->at + (*text->at == '-' || *text->at == '+');
    for (size_t i = 0; i < sizeof spellings / sizeof *spellings; i++) {
        if (scanner_starts_with(start, spellings[i])) {
            text->at = start + strlen(spellings[i]) - 1;
            scanner_word(text);
            return true;
        }
    }
    return false;
}

static __attribute__((noinline)) bool take_any_float(scanner *text, float *value, error *err)
{
    const char *end = number_parse_float(text->at, '.', value);
    /* An exporter that heeds its user's locale writes "0,5". */
    if (end && end[0] == ',' && end[1] >= '0' && end[1] <= '9')
        end = number_parse_float(text->at, ',', value);
    if ((!end || *end == '#') && accept_non_finite(text)) {
        *value = NAN;
        return true;
    }
    if (!end || !scanner_ends_word(*end))
        return scanner_expected(text, "a number", err);
    text->at = end;
    return true;
}

/* Most numbers look like "-0.123456". If their digits fit a float, as the power of ten does, one division
 * rounds them exactly (Clinger, "How to Read Floating Point Numbers Accurately", 1990). */
static bool take_short_float(scanner *text, float *value)
{
    static const uint32_t powers[] = {1, 10, 100, 1000, 10000, 100000, 1000000, 10000000};
    bool is_negative = *text->at == '-';
    uint32_t whole, fraction;
    const char *point = scanner_short_number(text->at + is_negative, &whole);
    const char *end = point && *point == '.' ? scanner_short_number(point + 1, &fraction) : NULL;
    if (!end || !is_blank(*end))
        return false;
    int64_t power = powers[end - point - 1], digits = whole * power + fraction;
    *value = (float)digits / (float)(power - 2 * power * is_negative);
    if (digits > 1 << FLT_MANT_DIG)
        return false;
    text->at = end;
    return true;
}

bool scanner_float(scanner *text, float *value, error *err)
{
    scanner_has_word(text);
    return take_short_float(text, value) || take_any_float(text, value, err);
}

bool scanner_fail(const scanner *text, error *err, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(err->message, sizeof err->message, format, arguments);
    va_end(arguments);
    return error_prefix(err, "line %zu: ", text->line);
}

bool scanner_expected(scanner *text, const char *expected, error *err)
{
    text_span word = scanner_word(text);
    if (word.length == 0)
        return scanner_fail(text, err, "expected %s, but the %s ends", expected,
                            text->at == text->end ? "file" : "line");
    if ((unsigned char)word.start[0] < ' ')
        return scanner_fail(text, err, "expected %s, but found the byte %d, which is not text", expected,
                            word.start[0]);
    size_t length = word.length < LONGEST_QUOTE ? word.length : LONGEST_QUOTE;
    while (length > 0 && (word.start[length] & 0xC0) == 0x80) /* not in the middle of a character */
        length--;
    return scanner_fail(text, err, "expected %s, but found '%.*s'", expected, (int)length, word.start);
}
