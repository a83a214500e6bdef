#include "formats/ply_values.h"

#include "base/byte_order.h"
#include "base/number.h"

#include <string.h>

ply_values ply_values_start(const ply_header *header, byte_buffer *contents)
{
    ply_values values = {header->encoding, scanner_start(contents), contents->data, header->size,
                         contents->size};
    values.text.at += header->size;
    values.text.line += header->line_count;
    return values;
}

const char *ply_values_place_name(const ply_values *values)
{
    return values->encoding == PLY_ASCII ? "line" : "offset";
}

bool ply_values_locate(const ply_values *values, error *err)
{
    size_t place = values->encoding == PLY_ASCII ? values->text.line : values->at;
    return error_prefix(err, "%s %zu: ", ply_values_place_name(values), place);
}

static bool next_in_text(scanner *text, ply_type type, double *value, error *err)
{
    scanner_find_word(text);
    int64_t whole;
    const char *end = type.kind == PLY_REAL ? NULL : number_parse_integer(text->at, &whole);
    if (end && scanner_ends_word(*end)) {
        text->at = end;
        *value = (double)whole;
        return true;
    }
    float real = 0;
    bool done = scanner_float(text, &real, err);
    *value = real;
    return done;
}

static uint64_t load_bits(const unsigned char *bytes, uint32_t size, bool big_endian)
{
    if (size <= 4)
        return big_endian ? load_big_endian(bytes, (int)size) : load_little_endian(bytes, (int)size);
    uint64_t bits = (uint64_t)load_big_endian(bytes, 4) << 32 | load_big_endian(bytes + 4, 4);
    return big_endian ? bits : __builtin_bswap64(bits);
}

static double decode(const unsigned char *bytes, ply_type type, bool big_endian)
{
    uint64_t bits = load_bits(bytes, type.size, big_endian);
    if (type.kind == PLY_REAL && type.size == sizeof(float)) {
        float real;
        memcpy(&real, &(uint32_t){(uint32_t)bits}, sizeof real);
        return real;
    }
    if (type.kind == PLY_REAL) {
        double real;
        memcpy(&real, &bits, sizeof real);
        return real;
    }
    if (type.kind == PLY_UNSIGNED)
        return (double)bits;
    uint64_t sign = type.size < 8 ? ((uint64_t)1 << 8 * type.size) / 2 : 0; /* to extend */
    return (double)(int64_t)((bits ^ sign) - sign);
}

bool ply_values_next(ply_values *values, ply_type type, double *value, error *err)
{
    if (values->encoding == PLY_ASCII)
        return next_in_text(&values->text, type, value, err);
    if (values->size - values->at < type.size)
        return error_set(err, "offset %zu: the file ends before all that its header declares", values->size);
    *value = decode(values->data + values->at, type, values->encoding == PLY_BIG_ENDIAN);
    values->at += type.size;
    return true;
}

bool ply_values_list_length(ply_values *values, const ply_property *list, size_t *length, error *err)
{
    double claimed = 0;
    if (!ply_values_next(values, list->length_type, &claimed, err))
        return false;
    bool fits = values->encoding == PLY_ASCII
                    ? 2 * claimed <= (double)(values->text.end - values->text.at)
                    : list->type.size * claimed <= (double)(values->size - values->at);
    *length = claimed >= 0 && fits ? (size_t)claimed : 0;
    if ((double)*length == claimed)
        return true;
    if (claimed > 0 && !fits)
        error_set(err, "the file ends before a list's %.0f values", claimed);
    else
        error_set(err, "the length of a list is negative or not whole");
    return ply_values_locate(values, err);
}

bool ply_values_end_element(ply_values *values, error *err)
{
    return values->encoding != PLY_ASCII || !scanner_has_word(&values->text) ||
           scanner_expected(&values->text, "no more values than the header declares", err);
}

bool ply_values_end_file(ply_values *values, error *err)
{
    if (values->encoding == PLY_ASCII) {
        if (!scanner_find_word(&values->text))
            return true;
    } else {
        size_t padding = values->at;
        while (padding < values->size && strchr(" \t\r\n", values->data[padding])) /* or 0 */
            padding++;
        if (padding == values->size)
            return true;
    }
    error_set(err, "the file holds more than its header declares");
    return ply_values_locate(values, err);
}
