/* Nested tables of strings and numbers as a stream, for passing plain data from one process to another.
 * An entry is a tag, a key ended by a zero ("" appends to the table), and what the tag calls for:
 *     '{'  entries, up to a '}' that has no key
 *     's'  a count in 8 bytes, and as many bytes
 *     'n'  a count in 8 bytes, and as many doubles */
#pragma once

#include <stdint.h>
#include <stdio.h>

static inline void records_tag(FILE *output, char tag, const char *key)
{
    fprintf(output, "%c%s%c", tag, key, 0);
}

static inline void records_open(FILE *output, const char *key)
{
    records_tag(output, '{', key);
}

static inline void records_close(FILE *output)
{
    fputc('}', output);
}

/* The caller writes the `count` items. */
static inline void records_announce(FILE *output, char tag, const char *key, uint64_t count)
{
    records_tag(output, tag, key);
    fwrite(&count, sizeof count, 1, output);
}

static inline void records_bytes(FILE *output, const char *key, const void *bytes, size_t size)
{
    records_announce(output, 's', key, size);
    fwrite(bytes, 1, size, output);
}

static inline void records_numbers(FILE *output, const char *key, const double *numbers, size_t count)
{
    records_announce(output, 'n', key, count);
    fwrite(numbers, sizeof *numbers, count, output);
}

#define RECORDS_NUMBERS(output, key, ...)                                                                    \
    records_numbers(output, key, (const double[]){__VA_ARGS__},                                              \
                    sizeof((const double[]){__VA_ARGS__}) / sizeof(double))
