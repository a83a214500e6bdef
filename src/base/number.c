#include "base/number.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    EXACT_DIGITS = 19,     /* as many as always fit in 64 bits */
    EXACT_POWER = 22,      /* the last power of ten that a double holds */
    DECIDING_DIGITS = 120, /* more than any point halfway between two floats has */
};

static bool is_digit(char character)
{
    return character >= '0' && character <= '9';
}

static const char *append_digits(const char *at, uint64_t *digits)
{
    uint64_t value = *digits;
    for (; is_digit(*at); at++)
        value = value * 10 + (uint64_t)(*at - '0');
    *digits = value;
    return at;
}

/* Adds the exponent at `at`, if there is one, and returns its end. */
static const char *add_exponent(const char *at, int64_t *exponent)
{
    if (*at != 'e' && *at != 'E')
        return at;
    const char *first = at + 1 + (at[1] == '-' || at[1] == '+'), *end = first;
    int64_t magnitude = 0;
    for (; is_digit(*end); end++)
        if (magnitude < INT64_MAX / 100)
            magnitude = magnitude * 10 + (*end - '0');
    *exponent += at[1] == '-' ? -magnitude : magnitude;
    return end > first ? end : at;
}

/* digits * 10^exponent in doubles is off by at most two units in the last place. That rounds to the right
 * float unless it lies as close as that to halfway between two. */
static bool round_quickly(uint64_t digits, int64_t exponent, float *value)
{
    static const double powers[EXACT_POWER + 1] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                   1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                                   1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    if (exponent < -EXACT_POWER || exponent > EXACT_POWER)
        return false;
    double close = exponent < 0 ? (double)digits / powers[-exponent] : (double)digits * powers[exponent];
    uint64_t bits;
    memcpy(&bits, &close, sizeof bits);
    const uint64_t halfway = 1 << 28, dropped = bits & (2 * halfway - 1);
    *value = (float)close;
    return dropped + 4 < halfway || dropped > halfway + 4;
}

/* Leaves the hard cases to the C library, spelled without the point, which is all that a locale changes. */
static __attribute__((noinline)) float round_exactly(const char *first, const char *end, int64_t exponent)
{
    char spelling[DECIDING_DIGITS + 32] = "0";
    size_t length = 1;
    bool has_more = false;
    for (const char *at = first; at < end; at++) {
        if (!is_digit(*at) || (*at == '0' && length == 1))
            continue;
        if (length <= DECIDING_DIGITS) {
            spelling[length++] = *at;
        } else {
            has_more |= *at != '0';
            exponent++;
        }
    }
    snprintf(spelling + length, sizeof spelling - length, "%de%lld", has_more, (long long)exponent - 1);
    return strtof(spelling, NULL);
}

const char *number_parse_float(const char *text, char point, float *value)
{
    const char *first = text + (*text == '-' || *text == '+');
    uint64_t digits = 0;
    const char *digits_end = append_digits(first, &digits);
    int64_t digit_count = digits_end - first, exponent = 0;
    if (*digits_end == point) {
        const char *fraction = digits_end + 1;
        digits_end = append_digits(fraction, &digits);
        exponent = fraction - digits_end;
        digit_count -= exponent;
    }
    if (digit_count == 0)
        return NULL;
    const char *end = add_exponent(digits_end, &exponent);
    for (const char *at = first; digit_count > EXACT_DIGITS && (*at == '0' || *at == point); at++)
        digit_count -= *at == '0';
    float magnitude;
    if (digit_count > EXACT_DIGITS || !round_quickly(digits, exponent, &magnitude))
        magnitude = round_exactly(first, digits_end, exponent);
    *value = *text == '-' ? -magnitude : magnitude;
    return end;
}
