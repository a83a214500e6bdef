/* Decimal numbers in text, read the same in every locale. The text must end in a 0. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* Reads a number such as "-.5", "+1", "2." or "1e-3" as the nearest float, which is infinite if it is too
 * large. `point` is '.' or ','. Returns where it ends, or NULL if none starts at `text`; "nan" and "inf" are
 * not numbers. */
const char *number_parse_float(const char *text, char point, float *value);

/* The same for a whole number with an optional sign. One of more than 18 digits reads as ±INT64_MAX. */
static inline const char *number_parse_integer(const char *text, int64_t *value)
{
    const char *digits = text + (*text == '-' || *text == '+');
    const char *end = digits;
    uint64_t magnitude = 0;
    for (; *end >= '0' && *end <= '9'; end++)
        magnitude = magnitude * 10 + (uint64_t)(*end - '0');
    if (end - digits > 18)
        magnitude = INT64_MAX;
    *value = *text == '-' ? -(int64_t)magnitude : (int64_t)magnitude;
    return end > digits ? end : NULL;
}
