/* The polygons of Wavefront OBJ. Lines, points, curves and groups are passed over. */
#include "formats/readers.h"

#include "base/memory.h"
#include "base/number.h"
#include "formats/mesh_builder.h"
#include "formats/obj_attributes.h"
#include "formats/scanner.h"

#include <math.h>
#include <string.h>

typedef enum { POSITIONS, UVS, NORMALS, LIST_COUNT } list_kind;

static const char *const list_names[LIST_COUNT] = {"vertex", "texture coordinate", "normal"};

/* The values of all the "v", "vt" or "vn" lines. A face may refer to one that is still to come. */
typedef struct {
    float *values;
    size_t count, room;
    size_t highest_used, line_of_highest; /* counted from 1; kept at least while it is still to come */
    bool is_used;
} vector_list;

typedef struct {
    scanner text;
    mesh_builder builder;
    vertex_split split;
    bool has_attributes;
    vector_list lists[LIST_COUNT];
    size_t color_count; /* of the vertices that have a colour so far */

    byte_buffer material; /* becomes a slot when a face uses it */
    bool has_slot;
    name_table slots, smoothing_groups, *libraries;
    uint32_t smoothing; /* the normal attribute of a corner that names none */
    bool needs_smoothing;
} obj_reader;

/* Room for one more vector, which is zeroed. */
static float *append_vector(vector_list *list, size_t width, error *err)
{
    if (list->count == list->room) {
        list->room += 1024;
        if (list->room > MESH_SIZE_LIMIT) {
            error_set(err, "it has too many vertices: the limit is %d", MESH_SIZE_LIMIT);
            return NULL;
        }
        if (!memory_reserve(&list->values, list->room, width * sizeof(float), err))
            return NULL;
    }
    return list->values + width * list->count++;
}

/* Makes the vertices up to `count` white, if they have no colour yet. */
static bool extend_colors(obj_reader *reader, size_t count, error *err)
{
    geometry *mesh = reader->builder.mesh;
    if (!memory_reserve(&mesh->colors, count, 3 * sizeof(float), err))
        return false;
    for (size_t i = 3 * reader->color_count; i < 3 * count; i++)
        mesh->colors[i] = INFINITY; /* which is white on any scale */
    reader->color_count = count;
    return true;
}

/* After the position may come a weight, which only curves use, or a colour with or without alpha. */
static bool read_color(obj_reader *reader, error *err)
{
    float color[3];
    for (size_t i = 0; i < 3; i++) {
        if (!scanner_has_word(&reader->text))
            return true;
        if (!scanner_float(&reader->text, &color[i], err))
            return false;
    }
    if (!extend_colors(reader, reader->lists[POSITIONS].count, err))
        return false;
    memcpy(reader->builder.mesh->colors + 3 * (reader->color_count - 1), color, sizeof color);
    return true;
}

static bool read_position(obj_reader *reader, error *err)
{
    scanner *text = &reader->text;
    float *position = append_vector(&reader->lists[POSITIONS], 3, err);
    if (!position)
        return false;
    bool is_good = true;
    for (size_t axis = 0; axis < 3; axis++) {
        if (!scanner_has_word(text))
            return is_good && scanner_expected(text, "three coordinates", err);
        is_good &= scanner_float(text, &position[axis], err);
    }
    if (is_good && isfinite(position[0]) && isfinite(position[1]) && isfinite(position[2]))
        return !scanner_has_word(text) || read_color(reader, err);
    return mesh_builder_note_bad_vertex(&reader->builder, (uint32_t)reader->lists[POSITIONS].count - 1,
                                        text->line, err);
}

static bool read_vector(obj_reader *reader, list_kind kind, size_t required, size_t width, error *err)
{
    float *vector = append_vector(&reader->lists[kind], width, err);
    for (size_t i = 0; vector && i < width && (i < required || scanner_has_word(&reader->text)); i++)
        if (!scanner_float(&reader->text, &vector[i], err))
            return false;
    return vector != NULL;
}

/* Turns an index as written into one counted from 1. A 0 stays, and means "none". */
static __attribute__((noinline)) bool resolve_index(obj_reader *reader, list_kind kind, int64_t written,
                                                    uint32_t *index, error *err)
{
    vector_list *list = &reader->lists[kind];
    int64_t resolved = written < 0 ? (int64_t)list->count + 1 + written : written;
    if (resolved < (written < 0 || kind == POSITIONS))
        return scanner_fail(&reader->text, err,
                            "a face uses %s %lld, but they count from 1 and there are %zu so far",
                            list_names[kind], (long long)written, list->count);
    if ((size_t)resolved > list->highest_used) {
        /* Nothing is allocated for a position that the rest of the file is too short to define. */
        size_t possible = list->count + (size_t)(reader->text.end - reader->text.at) / strlen("v 0 0 0");
        if (resolved > MESH_SIZE_LIMIT || (kind == POSITIONS && (size_t)resolved > possible))
            return scanner_fail(&reader->text, err, "a face uses %s %lld, but the file has fewer",
                                list_names[kind], (long long)written);
        list->highest_used = (size_t)resolved;
        list->line_of_highest = reader->text.line;
    }
    *index = (uint32_t)resolved;
    return true;
}

/* Scans have bare positions, so no account of their uses is kept until a corner has more. */
static bool add_corner(obj_reader *reader, vertex_use use, error *err)
{
    mesh_builder *builder = &reader->builder;
    uint32_t vertex = use.position;
    if (!reader->has_attributes && (use.attributes[0] || use.attributes[1])) {
        reader->has_attributes = true;
        for (size_t i = 0; i < 3 * (size_t)builder->mesh->triangle_count + builder->corner_count; i++)
            if (!vertex_split_add(&reader->split, (vertex_use){.position = builder->mesh->indices[i]},
                                  &vertex, err))
                return false;
    }
    return (!reader->has_attributes || vertex_split_add(&reader->split, use, &vertex, err)) &&
           mesh_builder_add_corner(builder, vertex, err);
}

/* Returns the end of the index at `at`, which may be empty, or NULL on failure. */
static inline const char *read_index(obj_reader *reader, list_kind kind, const char *at, uint32_t *index,
                                     error *err)
{
    const char *end = scanner_short_number(at, index);
    if (end && *index > 0 && *index <= reader->lists[kind].count)
        return end;
    int64_t written;
    end = number_parse_integer(at, &written);
    if (!end)
        return at;
    return resolve_index(reader, kind, written, index, err) ? end : NULL;
}

/* One of "v", "v/vt", "v//vn" and "v/vt/vn". */
static bool read_corner(obj_reader *reader, error *err)
{
    uint32_t indices[LIST_COUNT] = {0};
    const char *at = read_index(reader, POSITIONS, reader->text.at, &indices[POSITIONS], err);
    for (list_kind kind = UVS; at && *at == '/' && kind < LIST_COUNT; kind++) {
        at = read_index(reader, kind, at + 1, &indices[kind], err);
        reader->lists[kind].is_used |= indices[kind] > 0;
    }
    if (!at)
        return false;
    if (indices[POSITIONS] == 0 || !scanner_ends_word(*at))
        return scanner_expected(&reader->text, "a corner such as 1, 1/2, 1//3 or 1/2/3", err);
    reader->text.at = at;
    uint32_t normal = indices[NORMALS] ? indices[NORMALS] : reader->smoothing;
    reader->needs_smoothing |= normal >= obj_smoothing_flag;
    return add_corner(reader, (vertex_use){indices[POSITIONS] - 1, {indices[UVS], normal}}, err);
}

/* Most faces of a large file are three bare indices, in the material of the face before. */
static bool take_plain_triangle(obj_reader *reader)
{
    geometry *mesh = reader->builder.mesh;
    size_t first = 3 * (size_t)mesh->triangle_count;
    if (reader->has_attributes || reader->smoothing || !reader->has_slot || mesh->slots ||
        reader->builder.slot || first + 3 > reader->builder.index_room)
        return false;
    const char *at = reader->text.at;
    for (size_t corner = 0; corner < 3; corner++) {
        uint32_t index;
        at = *at == ' ' ? scanner_short_number(at + 1, &index) : NULL;
        if (!at || index == 0 || index > reader->lists[POSITIONS].count)
            return false;
        mesh->indices[first + corner] = index - 1;
    }
    if (*at != '\n')
        return false;
    reader->text.at = at;
    mesh->triangle_count++;
    return true;
}

static bool read_face(obj_reader *reader, error *err)
{
    if (take_plain_triangle(reader))
        return true;
    while (scanner_has_word(&reader->text))
        if (!read_corner(reader, err))
            return false;
    if (reader->builder.corner_count < 3 && reader->text.at == reader->text.end)
        return scanner_expected(&reader->text, "three corners", err);
    const char *name = reader->material.data ? (const char *)reader->material.data : "";
    if (!reader->has_slot &&
        !name_table_add(&reader->slots, name, reader->material.size, &reader->builder.slot, err))
        return false;
    reader->has_slot = true;
    return mesh_builder_end_face(&reader->builder, err);
}

static bool read_material(obj_reader *reader, error *err)
{
    text_span name = scanner_rest_of_line(&reader->text);
    reader->has_slot = false;
    reader->material.size = 0;
    return bytes_append(&reader->material, name.start, name.length, err);
}

static bool read_library(obj_reader *reader, error *err)
{
    text_span names = scanner_rest_of_line(&reader->text);
    uint32_t number;
    return names.length == 0 || name_table_add(reader->libraries, names.start, names.length, &number, err);
}

static bool read_smoothing_group(obj_reader *reader, error *err)
{
    scanner *text = &reader->text;
    reader->smoothing = 0;
    if (!scanner_has_word(text) || scanner_accept(text, "off") || scanner_accept(text, "0"))
        return true;
    text_span name = scanner_word(text);
    if (!name_table_add(&reader->smoothing_groups, name.start, name.length, &reader->smoothing, err))
        return false;
    reader->smoothing |= obj_smoothing_flag;
    return true;
}

/* Exporters add statements of their own, so unknown ones are passed over. But losing a vertex to a missing or
 * exotic blank would shift all the later ones, and binary data is no statement. */
static bool skip_statement(scanner *text, error *err)
{
    const unsigned char *word = (const unsigned char *)text->at;
    size_t keyword =
        word[0] == 'v' && (word[1] == 't' || word[1] == 'n') ? 2 : word[0] == 'v' || word[0] == 'f';
    bool is_suspect = word[keyword] >= 0x80 || (keyword > 0 ? word[keyword] < 'A' : word[0] < ' ');
    return !is_suspect || scanner_expected(text, "a statement such as 'v' or 'f'", err);
}

static bool read_statement(obj_reader *reader, error *err)
{
    scanner *text = &reader->text;
    if (!scanner_has_statement(text))
        return true;
    if (scanner_accept(text, "f"))
        return read_face(reader, err);
    if (scanner_accept(text, "v"))
        return read_position(reader, err);
    if (scanner_accept(text, "vt"))
        return read_vector(reader, UVS, 1, 2, err);
    if (scanner_accept(text, "vn"))
        return read_vector(reader, NORMALS, 3, 3, err);
    if (scanner_accept(text, "s"))
        return read_smoothing_group(reader, err);
    if (scanner_accept(text, "usemtl"))
        return read_material(reader, err);
    if (scanner_accept(text, "mtllib"))
        return read_library(reader, err);
    return skip_statement(text, err);
}

/* Some exporters number texture coordinates or normals that they never write; then there are just none. */
static bool check_indices(const obj_reader *reader, error *err)
{
    for (list_kind kind = POSITIONS; kind < LIST_COUNT; kind++) {
        const vector_list *list = &reader->lists[kind];
        if (list->highest_used > list->count && (kind == POSITIONS || list->count > 0))
            return error_set(err, "line %zu: a face uses %s %zu, but the file has %zu", list->line_of_highest,
                             list_names[kind], list->highest_used, list->count);
    }
    return true;
}

static bool assemble(obj_reader *reader, error *err)
{
    geometry *mesh = reader->builder.mesh;
    vector_list *lists = reader->lists;
    mesh->positions = lists[POSITIONS].values;
    mesh->vertex_count = (uint32_t)lists[POSITIONS].count;
    lists[POSITIONS].values = NULL;
    if (mesh->colors && !extend_colors(reader, mesh->vertex_count, err))
        return false;
    if (reader->material.data && reader->slots.count > 0) {
        mesh->slot_names = reader->slots.names;
        mesh->slot_count = reader->slots.count;
        reader->slots.names = NULL;
        reader->slots.count = 0;
    }
    const float *uvs = lists[UVS].is_used ? lists[UVS].values : NULL;
    const float *normals = lists[NORMALS].is_used ? lists[NORMALS].values : NULL;
    return vertex_split_apply(&reader->split, mesh, err) &&
           obj_gather_attributes(mesh, &reader->split, uvs, normals, err) &&
           mesh_builder_finish(&reader->builder, err) &&
           (!reader->needs_smoothing || obj_smooth_groups(mesh, &reader->split, err));
}

bool obj_parse(mesh_file *file, byte_buffer *contents, error *err)
{
    if (!scanner_decode(contents, err))
        return false;
    scanner_join_continued_lines(contents);
    obj_reader reader = {.text = scanner_start(contents),
                         .builder = {.mesh = file->mesh, .place_name = "line"},
                         .libraries = &file->material_libraries};
    bool done;
    do
        done = read_statement(&reader, err);
    while (done && scanner_next_line(&reader.text));
    bytes_free(contents);
    done = done && check_indices(&reader, err) && assemble(&reader, err);

    mesh_builder_free(&reader.builder);
    vertex_split_free(&reader.split);
    for (list_kind kind = POSITIONS; kind < LIST_COUNT; kind++)
        memory_free(reader.lists[kind].values);
    bytes_free(&reader.material);
    name_table_free(&reader.slots);
    name_table_free(&reader.smoothing_groups);
    return done;
}
