/* STL lists each triangle's corners in full. Equal ones become one vertex, and the stored normals, which
 * many writers leave at 0, give way to the winding. */
#include "formats/readers.h"

#include "base/byte_order.h"
#include "base/memory.h"
#include "base/text.h"
#include "formats/key_table.h"
#include "formats/mesh_builder.h"
#include "formats/scanner.h"

#include <math.h>
#include <string.h>

enum { COUNT_OFFSET = 80, HEADER_SIZE = 84, FACET_SIZE = 50, NORMAL_SIZE = 12, DISCARD_INTERVAL = 1 << 17 };

typedef struct {
    mesh_builder builder;
    key_table vertices; /* the bits of their positions */
} stl_reader;

static bool add_corner(stl_reader *reader, const float position[3], size_t place, error *err)
{
    table_key key;
    for (size_t axis = 0; axis < 3; axis++) {
        if (!isfinite(position[axis]))
            return error_set(err, "%s %zu: a coordinate is not finite", reader->builder.place_name, place);
        float coordinate = position[axis] == 0 ? 0 : position[axis]; /* -0 has other bits */
        memcpy(&key.words[axis], &coordinate, sizeof coordinate);
    }
    uint32_t vertex;
    return key_table_add(&reader->vertices, key, &vertex, err) &&
           mesh_builder_add_corner(&reader->builder, vertex, err);
}

static size_t claimed_facets(const byte_buffer *contents)
{
    return load_little_endian(contents->data + COUNT_OFFSET, 4);
}

/* Binary files begin with "solid" too, so the size decides, or else a 0, which text does not have. */
static bool is_binary(const byte_buffer *contents)
{
    if (contents->size >= HEADER_SIZE &&
        contents->size == HEADER_SIZE + FACET_SIZE * claimed_facets(contents))
        return true;
    size_t sample = contents->size - 1 < 512 ? contents->size - 1 : 512;
    return !text_is_wide(contents) && memchr(contents->data, 0, sample);
}

static bool count_facets(const byte_buffer *contents, size_t *count, error *err)
{
    if (contents->size < HEADER_SIZE)
        return error_set(err, "offset %zu: the file ends in its header", contents->size);
    size_t claimed = claimed_facets(contents), room = contents->size - HEADER_SIZE;
    /* A writer that streams cannot go back to fill in the count. */
    *count = claimed == 0 && room % FACET_SIZE == 0 ? room / FACET_SIZE : claimed;
    bool fits = *count <= room / FACET_SIZE;
    if (fits && *count < room / FACET_SIZE)
        for (size_t at = HEADER_SIZE + FACET_SIZE * *count; fits && at < contents->size; at++)
            fits = contents->data[at] == 0;
    return fits || error_set(err, "offset %d: the header claims %zu triangles, but the file holds %zu",
                             COUNT_OFFSET, claimed, room / FACET_SIZE);
}

static bool read_binary(stl_reader *reader, const byte_buffer *contents, error *err)
{
    reader->builder.place_name = "offset";
    size_t count = 0;
    if (!count_facets(contents, &count, err) || !mesh_builder_reserve(&reader->builder, 3 * count, err))
        return false;
    for (size_t facet = 0; facet < count; facet++) {
        if (facet % DISCARD_INTERVAL == 0)
            memory_discard(contents->data, FACET_SIZE * facet);
        for (size_t corner = 0; corner < 3; corner++) {
            float position[3];
            size_t at = HEADER_SIZE + FACET_SIZE * facet + NORMAL_SIZE + sizeof position * corner;
            for (size_t axis = 0; axis < 3; axis++) {
                uint32_t bits = load_little_endian(contents->data + at + 4 * axis, 4);
                memcpy(&position[axis], &bits, sizeof bits);
            }
            if (!add_corner(reader, position, at, err))
                return false;
        }
        if (!mesh_builder_end_face(&reader->builder, err))
            return false;
    }
    return true;
}

static bool accept(scanner *text, const char *keyword)
{
    return scanner_find_word(text) && scanner_accept(text, keyword);
}

/* What follows the word "facet". */
static bool read_facet(stl_reader *reader, scanner *text, error *err)
{
    float numbers[3];
    if (accept(text, "normal"))
        for (size_t axis = 0; axis < 3 && scanner_has_word(text); axis++)
            if (!scanner_float(text, &numbers[axis], err))
                return false;
    if (!accept(text, "outer") || !accept(text, "loop"))
        return scanner_expected(text, "'outer loop'", err);
    while (accept(text, "vertex")) {
        for (size_t axis = 0; axis < 3; axis++)
            if (!scanner_float(text, &numbers[axis], err))
                return false;
        if (!add_corner(reader, numbers, text->line, err))
            return false;
    }
    if (reader->builder.corner_count < 3)
        return scanner_expected(text, "'vertex'", err);
    if (!accept(text, "endloop"))
        return scanner_expected(text, "'endloop'", err);
    if (!accept(text, "endfacet"))
        return scanner_expected(text, "'endfacet'", err);
    return mesh_builder_end_face(&reader->builder, err);
}

static bool read_text(stl_reader *reader, byte_buffer *contents, error *err)
{
    reader->builder.place_name = "line";
    if (!scanner_decode(contents, err))
        return false;
    scanner text = scanner_start(contents);
    do {
        if (!accept(&text, "solid"))
            return scanner_expected(&text, "'solid'", err);
        scanner_rest_of_line(&text);
        if (accept(&text, "color"))
            scanner_rest_of_line(&text);
        while (accept(&text, "facet"))
            if (!read_facet(reader, &text, err))
                return false;
        if (!accept(&text, "endsolid") && !(accept(&text, "end") && scanner_accept(&text, "solid")))
            return scanner_expected(&text, "'facet' or 'endsolid'", err);
        scanner_rest_of_line(&text);
    } while (scanner_find_word(&text));
    return true;
}

bool stl_parse(mesh_file *file, byte_buffer *contents, error *err)
{
    stl_reader reader = {.builder.mesh = file->mesh};
    bool done = is_binary(contents) ? read_binary(&reader, contents, err) : read_text(&reader, contents, err);
    file->mesh->positions = (float *)reader.vertices.keys;
    file->mesh->vertex_count = reader.vertices.count;
    reader.vertices.keys = NULL;
    key_table_free(&reader.vertices);
    done = done && mesh_builder_finish(&reader.builder, err);
    mesh_builder_free(&reader.builder);
    return done;
}
