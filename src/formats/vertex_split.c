#include "formats/vertex_split.h"

#include "base/memory.h"

#include <string.h>

/* Marks a provisional index as the number of a copy. */
static const uint32_t copy_flag = 1U << 31;

bool vertex_split_add(vertex_split *split, vertex_use use, uint32_t *index, error *err)
{
    if (use.position >= split->first_count) {
        size_t count = (size_t)use.position + 256;
        if (!memory_reserve(&split->first, count, sizeof *split->first, err))
            return false;
        split->first_count = count;
    }
    first_use *first = &split->first[use.position];
    if (!first->is_used)
        *first = (first_use){true, {use.attributes[0], use.attributes[1]}};
    *index = use.position;
    if (first->attributes[0] == use.attributes[0] && first->attributes[1] == use.attributes[1])
        return true;
    table_key key = {{use.position, use.attributes[0], use.attributes[1]}};
    if (!key_table_add(&split->copies, key, index, err))
        return false;
    *index |= copy_flag;
    return true;
}

static bool append_copies(const vertex_split *split, float **array, size_t width, error *err)
{
    if (!*array)
        return true;
    size_t item_size = width * sizeof(float), first = split->position_count;
    if (!memory_reserve(array, first + split->copies.count, item_size, err))
        return false;
    for (size_t i = 0; i < split->copies.count; i++)
        memcpy(*array + width * (first + i), *array + width * split->copies.keys[i].words[0], item_size);
    return true;
}

bool vertex_split_apply(vertex_split *split, geometry *mesh, error *err)
{
    split->position_count = mesh->vertex_count;
    if (split->copies.count == 0)
        return true;
    if (!append_copies(split, &mesh->positions, 3, err) || !append_copies(split, &mesh->normals, 3, err) ||
        !append_copies(split, &mesh->uvs, 2, err) || !append_copies(split, &mesh->colors, 3, err))
        return false;
    mesh->vertex_count += split->copies.count;
    for (size_t i = 0; i < 3 * (size_t)mesh->triangle_count; i++)
        if (mesh->indices[i] & copy_flag)
            mesh->indices[i] = split->position_count + (mesh->indices[i] & ~copy_flag);
    return true;
}

vertex_use vertex_split_use(const vertex_split *split, uint32_t vertex)
{
    if (vertex >= split->position_count) {
        const uint32_t *words = split->copies.keys[vertex - split->position_count].words;
        return (vertex_use){words[0], {words[1], words[2]}};
    }
    first_use first = vertex < split->first_count ? split->first[vertex] : (first_use){0};
    return (vertex_use){vertex, {first.attributes[0], first.attributes[1]}};
}

void vertex_split_free(vertex_split *split)
{
    memory_free(split->first);
    key_table_free(&split->copies);
    *split = (vertex_split){0};
}
