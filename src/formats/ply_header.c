#include "formats/ply_header.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"
#include "formats/mesh_builder.h"
#include "formats/scanner.h"

#include <string.h>

static bool read_type(scanner *text, ply_type *type, error *err)
{
    static const struct {
        const char *name, *other_name;
        ply_type type;
    } types[] = {
        {"char", "int8", {PLY_SIGNED, 1}},   {"uchar", "uint8", {PLY_UNSIGNED, 1}},
        {"short", "int16", {PLY_SIGNED, 2}}, {"ushort", "uint16", {PLY_UNSIGNED, 2}},
        {"int", "int32", {PLY_SIGNED, 4}},   {"uint", "uint32", {PLY_UNSIGNED, 4}},
        {"int64", "int64", {PLY_SIGNED, 8}}, {"uint64", "uint64", {PLY_UNSIGNED, 8}},
        {"float", "float32", {PLY_REAL, 4}}, {"double", "float64", {PLY_REAL, 8}},
    };
    for (size_t i = 0; i < sizeof types / sizeof *types; i++) {
        *type = types[i].type;
        if (scanner_accept(text, types[i].name) || scanner_accept(text, types[i].other_name))
            return true;
    }
    return scanner_expected(text, "a type such as 'float' or 'uchar'", err);
}

static ply_role read_role(scanner *text, const ply_element *element, bool is_list)
{
    static const char *const names[PLY_ROLE_COUNT][5] = {
        [PLY_X] = {"x"},
        [PLY_Y] = {"y"},
        [PLY_Z] = {"z"},
        [PLY_NORMAL_X] = {"nx", "normal_x"},
        [PLY_NORMAL_Y] = {"ny", "normal_y"},
        [PLY_NORMAL_Z] = {"nz", "normal_z"},
        [PLY_U] = {"u", "s", "texture_u", "texture_s"},
        [PLY_V] = {"v", "t", "texture_v", "texture_t"},
        [PLY_RED] = {"red", "r", "diffuse_red"},
        [PLY_GREEN] = {"green", "g", "diffuse_green"},
        [PLY_BLUE] = {"blue", "b", "diffuse_blue"},
        [PLY_CORNERS] = {"vertex_indices", "vertex_index"},
        [PLY_CORNER_UVS] = {"texcoord"},
    };
    if (element->kind == PLY_OTHER || is_list == (element->kind == PLY_VERTICES))
        return PLY_IGNORED;
    for (int role = is_list ? PLY_CORNERS : PLY_X; role < (is_list ? PLY_ROLE_COUNT : PLY_CORNERS); role++)
        for (const char *const *name = names[role]; *name; name++)
            if (!element->has[role] && scanner_accept(text, *name))
                return (ply_role)role;
    return PLY_IGNORED;
}

static bool read_property(ply_header *header, scanner *text, error *err)
{
    if (header->element_count == 0)
        return scanner_fail(text, err, "a property comes before any element");
    ply_element *element = &header->elements[header->element_count - 1];
    ply_property property = {.is_list = scanner_accept(text, "list")};
    if ((property.is_list && !read_type(text, &property.length_type, err)) ||
        !read_type(text, &property.type, err) ||
        !memory_reserve(&element->properties, element->property_count + 1, sizeof property, err))
        return false;
    property.role = read_role(text, element, property.is_list);
    element->has[property.role] = true;
    element->properties[element->property_count++] = property;
    return true;
}

static bool read_element(ply_header *header, scanner *text, error *err)
{
    ply_element element = {.line = text->line};
    if (scanner_accept(text, "vertex"))
        element.kind = PLY_VERTICES;
    else if (scanner_accept(text, "face"))
        element.kind = PLY_FACES;
    else if (scanner_accept(text, "tristrips"))
        element.kind = PLY_STRIPS;
    else
        scanner_word(text);
    scanner_has_word(text);
    int64_t count;
    const char *end = number_parse_integer(text->at, &count);
    if (!end || !scanner_ends_word(*end) || count < 0)
        return scanner_expected(text, "the number of elements", err);
    element.count = (size_t)count;
    if (!memory_reserve(&header->elements, header->element_count + 1, sizeof element, err))
        return false;
    header->elements[header->element_count++] = element;
    return true;
}

static bool read_encoding(ply_header *header, scanner *text, error *err)
{
    static const char *const names[] = {"ascii", "binary_little_endian", "binary_big_endian"};
    for (int encoding = PLY_ASCII; encoding <= PLY_BIG_ENDIAN; encoding++) {
        header->encoding = (ply_encoding)encoding;
        if (scanner_accept(text, names[encoding]))
            return true;
    }
    return scanner_expected(text, "'ascii', 'binary_little_endian' or 'binary_big_endian'", err);
}

static bool read_lines(ply_header *header, scanner *text, error *err)
{
    if (!scanner_find_word(text) || !scanner_accept(text, "ply"))
        return scanner_expected(text, "'ply'", err);
    bool has_encoding = false;
    /* Any other line is a comment, which old exporters do not always mark as one. */
    while (scanner_next_line(text)) {
        bool done = true;
        if (scanner_accept(text, "format"))
            done = has_encoding = read_encoding(header, text, err);
        else if (scanner_accept(text, "element"))
            done = read_element(header, text, err);
        else if (scanner_accept(text, "property"))
            done = read_property(header, text, err);
        else if (scanner_accept(text, "end_header"))
            return has_encoding || scanner_fail(text, err, "the header has no 'format' line");
        if (!done)
            return false;
    }
    return scanner_expected(text, "'end_header'", err);
}

/* Where the data starts; the file's size if the header has no end. After a CR, a byte 0x0A is data if the
 * header's lines end in CR alone. */
static size_t find_data(const byte_buffer *contents)
{
    const char *start = (const char *)contents->data, *end = start + contents->size;
    const char *first_break = start + strcspn(start, "\r\n");
    bool has_bare_returns = first_break[0] == '\r' && first_break[1] != '\n';
    for (const char *at = first_break; at < end; at += strcspn(at, "\r\n")) {
        at += 1 + strspn(at + 1, " \t");
        if (strncmp(at, "end_header", strlen("end_header")) == 0) {
            at += strcspn(at, "\r\n");
            at += at[0] == '\r' && at[1] == '\n' && !has_bare_returns ? 2 : at < end;
            return (size_t)(at - start);
        }
    }
    return contents->size;
}

static bool check_element(ply_header *header, const ply_element *element, size_t *room, error *err)
{
    size_t smallest = 0;
    for (size_t i = 0; i < element->property_count; i++) {
        const ply_property *property = &element->properties[i];
        ply_type first = property->is_list ? property->length_type : property->type;
        smallest += header->encoding == PLY_ASCII ? strlen("0 ") : first.size;
    }
    if (smallest > 0 && element->count > *room / smallest)
        return error_set(err, "the header claims %zu elements, but the file has room for at most %zu",
                         element->count, *room / smallest);
    *room -= element->count * smallest;
    if (element->kind == PLY_OTHER || element->count == 0)
        return true;
    if (element->count > MESH_SIZE_LIMIT)
        return error_set(err, "there are %zu elements, and the limit is %d", element->count, MESH_SIZE_LIMIT);
    if (element->kind != PLY_VERTICES)
        return element->has[PLY_CORNERS] || error_set(err, "the faces have no list named 'vertex_indices'");
    if (header->vertex_count > 0)
        return error_set(err, "vertices are declared twice");
    header->vertex_count = (uint32_t)element->count;
    return (element->has[PLY_X] && element->has[PLY_Y] && element->has[PLY_Z]) ||
           error_set(err, "the vertices lack one of the properties x, y and z");
}

static bool check_elements(ply_header *header, size_t data_size, error *err)
{
    bool has_faces = false;
    for (size_t i = 0; i < header->element_count; i++) {
        const ply_element *element = &header->elements[i];
        has_faces |= (element->kind == PLY_FACES || element->kind == PLY_STRIPS) && element->count > 0;
    }
    if (!has_faces)
        return error_set(err, "it has no faces, only points or lines");
    size_t room = data_size + (header->encoding == PLY_ASCII); /* the last line need not end */
    for (size_t i = 0; i < header->element_count; i++)
        if (!check_element(header, &header->elements[i], &room, err))
            return error_prefix(err, "line %zu: ", header->elements[i].line);
    return true;
}

bool ply_header_read(ply_header *header, byte_buffer *contents, error *err)
{
    *header = (ply_header){0};
    if (text_is_wide(contents) && !scanner_decode(contents, err))
        return false;
    /* What follows may be binary, so a copy of the header is decoded alone. */
    byte_buffer lines = {0};
    bool done = bytes_append(&lines, contents->data, find_data(contents), err) && scanner_decode(&lines, err);
    if (done) {
        scanner text = scanner_start(&lines);
        done = read_lines(header, &text, err);
        header->line_count = text.line;
    }
    bytes_free(&lines);
    if (!done || (header->encoding == PLY_ASCII && !scanner_decode(contents, err)))
        return false;
    header->size = find_data(contents);
    return check_elements(header, contents->size - header->size, err);
}

void ply_header_free(ply_header *header)
{
    for (size_t i = 0; i < header->element_count; i++)
        memory_free(header->elements[i].properties);
    memory_free(header->elements);
    *header = (ply_header){0};
}
