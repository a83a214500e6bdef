/* PLY, as Greg Turk's "The PLY Polygon File Format" has it, with the strips of Stanford's scans and the
 * texture coordinates that MeshLab gives to corners. */
#include "formats/readers.h"

#include "base/memory.h"
#include "formats/mesh_builder.h"
#include "formats/ply_values.h"
#include "formats/vertex_split.h"

#include <math.h>
#include <string.h>

typedef struct {
    double *items;
    size_t count, room;
} value_list;

typedef struct {
    ply_header header;
    ply_values values;
    mesh_builder builder;
    /* The element just read. */
    float scalars[PLY_ROLE_COUNT];
    value_list corners, corner_uvs, ignored;
    /* Used if any face has texture coordinates; their bits are the attributes. */
    bool has_corner_uvs;
    vertex_split split;
} ply_reader;

static bool read_list(ply_values *values, const ply_property *property, value_list *list, error *err)
{
    if (!ply_values_list_length(values, property, &list->count, err))
        return false;
    if (list->count > list->room) {
        if (!memory_reserve(&list->items, list->count, sizeof *list->items, err))
            return false;
        list->room = list->count;
    }
    for (size_t i = 0; i < list->count; i++)
        if (!ply_values_next(values, property->type, &list->items[i], err))
            return false;
    return true;
}

static bool read_properties(ply_reader *reader, const ply_element *element, error *err)
{
    reader->corner_uvs.count = 0;
    for (size_t i = 0; i < element->property_count; i++) {
        const ply_property *property = &element->properties[i];
        if (property->is_list) {
            value_list *list = property->role == PLY_CORNERS      ? &reader->corners
                               : property->role == PLY_CORNER_UVS ? &reader->corner_uvs
                                                                  : &reader->ignored;
            if (!read_list(&reader->values, property, list, err))
                return false;
            continue;
        }
        double value;
        if (!ply_values_next(&reader->values, property->type, &value, err))
            return false;
        if (property->role >= PLY_RED && property->type.kind != PLY_REAL)
            value =
                property->type.size == 2 ? value / UINT16_MAX : (value < 0 ? value + 256 : value) / UINT8_MAX;
        reader->scalars[property->role] = (float)value;
    }
    return ply_values_end_element(&reader->values, err);
}

/* Makes the array for a vector if the element has all of its parts. */
static bool allocate_vectors(float **array, const ply_element *element, ply_role first, size_t width,
                             error *err)
{
    for (size_t i = 0; i < width; i++)
        if (!element->has[first + i])
            return true;
    return memory_reserve(array, element->count, width * sizeof(float), err);
}

static inline void store_vector(float *array, size_t vertex, const float *parts, size_t width)
{
    for (size_t i = 0; array && i < width; i++)
        array[width * vertex + i] = parts[i];
}

static bool is_finite(const float position[3])
{
    return isfinite(position[0]) && isfinite(position[1]) && isfinite(position[2]);
}

static bool is_native(const ply_reader *reader)
{
    return reader->header.encoding ==
           (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? PLY_BIG_ENDIAN : PLY_LITTLE_ENDIAN);
}

/* Most large files hold positions and triangles just as memory does. The two functions that copy these
 * return how many they took, and leave anything unusual or wrong to the general code. */
static size_t copy_plain_vertices(ply_reader *reader, const ply_element *element)
{
    if (!is_native(reader) || element->property_count != 3)
        return 0;
    for (size_t i = 0; i < 3; i++) {
        const ply_property *property = &element->properties[i];
        if (property->role != PLY_X + i || property->type.kind != PLY_REAL ||
            property->type.size != sizeof(float))
            return 0;
    }
    ply_values *values = &reader->values;
    float *positions = reader->builder.mesh->positions;
    const size_t size = 3 * sizeof(float);
    size_t count = 0;
    if (element->count <= (values->size - values->at) / size) {
        memcpy(positions, values->data + values->at, element->count * size);
        while (count < element->count && is_finite(positions + 3 * count))
            count++;
    }
    values->at += count * size;
    return count;
}

static size_t copy_plain_triangles(ply_reader *reader, const ply_element *element, size_t wanted)
{
    const ply_property *list = element->properties;
    if (!is_native(reader) || reader->has_corner_uvs || element->property_count != 1 ||
        list->length_type.size != 1 || list->type.kind == PLY_REAL || list->type.size != sizeof(uint32_t))
        return 0;
    geometry *mesh = reader->builder.mesh;
    const size_t size = 1 + 3 * sizeof(uint32_t);
    size_t in_file = (reader->values.size - reader->values.at) / size;
    size_t limit = wanted < in_file ? wanted : in_file, count = 0;
    const unsigned char *face = reader->values.data + reader->values.at;
    uint32_t *triangle = mesh->indices + 3 * (size_t)mesh->triangle_count;
    const uint32_t vertex_count = reader->header.vertex_count;
    for (; count < limit && face[0] == 3; count++, face += size, triangle += 3) {
        memcpy(triangle, face + 1, size - 1);
        if (triangle[0] >= vertex_count || triangle[1] >= vertex_count || triangle[2] >= vertex_count)
            break;
    }
    reader->values.at += count * size;
    mesh->triangle_count += (uint32_t)count;
    return count;
}

static bool read_vertices(ply_reader *reader, const ply_element *element, error *err)
{
    geometry *mesh = reader->builder.mesh;
    if (!allocate_vectors(&mesh->positions, element, PLY_X, 3, err) ||
        !allocate_vectors(&mesh->normals, element, PLY_NORMAL_X, 3, err) ||
        !allocate_vectors(&mesh->uvs, element, PLY_U, 2, err) ||
        !allocate_vectors(&mesh->colors, element, PLY_RED, 3, err))
        return false;
    mesh->vertex_count = reader->header.vertex_count;
    for (size_t i = copy_plain_vertices(reader, element); i < element->count; i++) {
        size_t offset = reader->values.at;
        if (!read_properties(reader, element, err))
            return false;
        store_vector(mesh->positions, i, reader->scalars + PLY_X, 3);
        store_vector(mesh->normals, i, reader->scalars + PLY_NORMAL_X, 3);
        store_vector(mesh->uvs, i, reader->scalars + PLY_U, 2);
        store_vector(mesh->colors, i, reader->scalars + PLY_RED, 3);
        size_t place = reader->header.encoding == PLY_ASCII ? reader->values.text.line : offset;
        if (!is_finite(reader->scalars + PLY_X) &&
            !mesh_builder_note_bad_vertex(&reader->builder, (uint32_t)i, place, err))
            return false;
    }
    return true;
}

static bool add_corner(ply_reader *reader, size_t corner, error *err)
{
    double index = reader->corners.items[corner];
    uint32_t vertex = index >= 0 && index < reader->header.vertex_count ? (uint32_t)index : UINT32_MAX;
    if (vertex == UINT32_MAX || vertex != index) {
        error_set(err, "a face uses vertex %.15g, but there are %u, counted from 0", index,
                  reader->header.vertex_count);
        return ply_values_locate(&reader->values, err);
    }
    if (reader->has_corner_uvs) {
        vertex_use use = {.position = vertex};
        for (size_t i = 0; i < 2 && reader->corner_uvs.count == 2 * reader->corners.count; i++)
            memcpy(&use.attributes[i], &(float){(float)reader->corner_uvs.items[2 * corner + i]},
                   sizeof(float));
        if (!vertex_split_add(&reader->split, use, &vertex, err))
            return false;
    }
    return mesh_builder_add_corner(&reader->builder, vertex, err);
}

static bool read_faces(ply_reader *reader, const ply_element *element, error *err)
{
    for (size_t left = element->count; left > 0; left--) {
        if (!mesh_builder_reserve(&reader->builder, 3 * (reader->builder.mesh->triangle_count + left), err))
            return false;
        left -= copy_plain_triangles(reader, element, left);
        if (left == 0)
            break;
        if (!read_properties(reader, element, err))
            return false;
        for (size_t corner = 0; corner < reader->corners.count; corner++)
            if (!add_corner(reader, corner, err))
                return false;
        if (!mesh_builder_end_face(&reader->builder, err))
            return false;
    }
    return true;
}

/* An index of -1 starts a new strip. Every other triangle of a strip is listed backwards. */
static bool add_strips(ply_reader *reader, error *err)
{
    size_t length = 0;
    for (size_t i = 0; i < reader->corners.count; i++) {
        double index = reader->corners.items[i];
        length = index == -1 || index == UINT32_MAX ? 0 : length + 1;
        if (length < 3)
            continue;
        size_t backwards = length % 2 == 0;
        if (!add_corner(reader, i - 2 + backwards, err) || !add_corner(reader, i - 1 - backwards, err) ||
            !add_corner(reader, i, err) || !mesh_builder_end_face(&reader->builder, err))
            return false;
    }
    return true;
}

static bool read_element(ply_reader *reader, const ply_element *element, error *err)
{
    if (element->count == 0 || element->property_count == 0)
        return true;
    if (element->kind == PLY_VERTICES)
        return read_vertices(reader, element, err);
    if (element->kind == PLY_FACES)
        return read_faces(reader, element, err);
    for (size_t i = 0; i < element->count; i++)
        if (!read_properties(reader, element, err) ||
            (element->kind == PLY_STRIPS && !add_strips(reader, err)))
            return false;
    return true;
}

static bool apply_corner_uvs(vertex_split *split, geometry *mesh, error *err)
{
    if (!vertex_split_apply(split, mesh, err) ||
        !memory_reserve(&mesh->uvs, mesh->vertex_count, 2 * sizeof(float), err))
        return false;
    for (uint32_t i = 0; i < mesh->vertex_count; i++) {
        vertex_use use = vertex_split_use(split, i);
        memcpy(mesh->uvs + 2 * (size_t)i, use.attributes, sizeof use.attributes);
    }
    return true;
}

static bool read_mesh(ply_reader *reader, byte_buffer *contents, error *err)
{
    const ply_header *header = &reader->header;
    if (!ply_header_read(&reader->header, contents, err))
        return false;
    reader->values = ply_values_start(header, contents);
    reader->builder.place_name = ply_values_place_name(&reader->values);
    for (size_t i = 0; i < header->element_count; i++)
        reader->has_corner_uvs |= header->elements[i].has[PLY_CORNER_UVS];
    for (size_t i = 0; i < header->element_count; i++)
        if (!read_element(reader, &header->elements[i], err))
            return false;
    if (!ply_values_end_file(&reader->values, err))
        return false;
    bytes_free(contents);
    if (reader->has_corner_uvs && !apply_corner_uvs(&reader->split, reader->builder.mesh, err))
        return false;
    return mesh_builder_finish(&reader->builder, err);
}

bool ply_parse(mesh_file *file, byte_buffer *contents, error *err)
{
    ply_reader reader = {.builder.mesh = file->mesh};
    bool done = read_mesh(&reader, contents, err);
    ply_header_free(&reader.header);
    mesh_builder_free(&reader.builder);
    vertex_split_free(&reader.split);
    memory_free(reader.corners.items);
    memory_free(reader.corner_uvs.items);
    memory_free(reader.ignored.items);
    return done;
}
