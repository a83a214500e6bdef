#include "formats/mesh_builder.h"

#include "base/memory.h"
#include "image/tone.h"
#include "scene/polygon.h"

#include <math.h>
#include <string.h>

bool mesh_builder_reserve(mesh_builder *builder, size_t index_count, error *err)
{
    if (index_count <= builder->index_room)
        return true;
    if (index_count / 3 > MESH_SIZE_LIMIT)
        return error_set(err, "it has too many triangles: the limit is %d", MESH_SIZE_LIMIT);
    if (!memory_reserve(&builder->mesh->indices, index_count, sizeof(uint32_t), err))
        return false;
    builder->index_room = index_count;
    return true;
}

bool mesh_builder_end_face(mesh_builder *builder, error *err)
{
    geometry *mesh = builder->mesh;
    size_t corner_count = builder->corner_count;
    builder->corner_count = 0;
    if (corner_count < 3)
        return true;
    size_t first = mesh->triangle_count, end = first + corner_count - 2;
    if (corner_count > 3) {
        if (!mesh_builder_reserve(builder, 3 * end, err) ||
            !memory_reserve(&builder->polygons, builder->polygon_count + 1, sizeof(waiting_polygon), err))
            return false;
        builder->polygons[builder->polygon_count++] =
            (waiting_polygon){(uint32_t)first, (uint32_t)corner_count};
        /* Until it is cut, the rest of its room repeats a corner, so that every index is one that it uses. */
        for (size_t i = 3 * first + corner_count; i < 3 * end; i++)
            mesh->indices[i] = mesh->indices[3 * first];
    }
    if (builder->slot != 0 || mesh->slots) {
        if (!memory_reserve(&mesh->slots, end, sizeof *mesh->slots, err))
            return false;
        for (size_t i = first; i < end; i++)
            mesh->slots[i] = builder->slot;
    }
    mesh->triangle_count = (uint32_t)end;
    return true;
}

bool mesh_builder_note_bad_vertex(mesh_builder *builder, uint32_t vertex, size_t place, error *err)
{
    if (!memory_reserve(&builder->bad_vertices, builder->bad_vertex_count + 1, sizeof(bad_vertex), err))
        return false;
    builder->bad_vertices[builder->bad_vertex_count++] = (bad_vertex){vertex, place};
    return true;
}

static bool check_bad_vertices(const mesh_builder *builder, error *err)
{
    const geometry *mesh = builder->mesh;
    if (builder->bad_vertex_count == 0)
        return true;
    bool *is_used = memory_allocate(mesh->vertex_count, sizeof *is_used, err);
    if (!is_used)
        return false;
    for (size_t i = 0; i < 3 * (size_t)mesh->triangle_count; i++)
        is_used[mesh->indices[i]] = true;
    const bad_vertex *bad = builder->bad_vertices, *end = bad + builder->bad_vertex_count;
    while (bad < end && !is_used[bad->vertex])
        bad++;
    memory_free(is_used);
    return bad == end || error_set(err,
                                   "%s %zu: a face uses this vertex, whose coordinates are not finite "
                                   "numbers such as -1.5 or 2e-3",
                                   builder->place_name, bad->place);
}

static void zero_non_finite(float *array, size_t count, size_t width)
{
    for (size_t i = 0; array && i < count * width; i++)
        if (!isfinite(array[i]))
            memset(array + i - i % width, 0, width * sizeof *array);
}

/* Colours run to 1, or in some files to 255. Filtering can leave the former a little over. */
static void decode_colors(float *colors, size_t count)
{
    float white = 1;
    for (size_t i = 0; i < count; i++)
        if (colors[i] >= 2 && isfinite(colors[i]))
            white = UINT8_MAX;
    for (size_t i = 0; i < count; i++)
        colors[i] = srgb_to_linear(tone_clip(colors[i] / white));
}

bool mesh_builder_finish(mesh_builder *builder, error *err)
{
    geometry *mesh = builder->mesh;
    if (!check_bad_vertices(builder, err))
        return false;
    if (builder->bad_vertex_count > 0)
        zero_non_finite(mesh->positions, mesh->vertex_count, 3);
    zero_non_finite(mesh->normals, mesh->vertex_count, 3);
    zero_non_finite(mesh->uvs, mesh->vertex_count, 2);
    if (mesh->colors)
        decode_colors(mesh->colors, 3 * (size_t)mesh->vertex_count);
    for (size_t i = 0; i < builder->polygon_count; i++) {
        uint32_t *indices = mesh->indices + 3 * (size_t)builder->polygons[i].first_triangle;
        if (!polygon_triangulate(indices, indices, builder->polygons[i].corner_count, mesh->positions, err))
            return false;
    }
    return true;
}

void mesh_builder_free(mesh_builder *builder)
{
    memory_free(builder->polygons);
    memory_free(builder->bad_vertices);
    *builder = (mesh_builder){0};
}
