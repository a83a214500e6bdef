#include "scene/normals.h"

#include "base/memory.h"
#include "scene/transform.h"
#include "scene/vertex_normals.h"

#include <string.h>

static bool same_point(const float *a, const float *b)
{
    return a[0] == b[0] && a[1] == b[1] && a[2] == b[2];
}

static size_t hash_point(const float *point)
{
    uint64_t mixed = 0;
    for (int axis = 0; axis < 3; axis++) {
        float coordinate = point[axis] + 0.0F; /* -0 becomes 0 */
        uint32_t bits;
        memcpy(&bits, &coordinate, sizeof bits);
        mixed = hash_mix(mixed + bits);
    }
    return (size_t)mixed;
}

/* Sends each vertex to the first one at its position. A table that is sized once and copies no key is quicker
 * here than formats/key_table.h. */
static bool join_twins(const geometry *mesh, uint32_t *joint_of, error *err)
{
    size_t bucket_count = 2;
    while (bucket_count < 2 * (size_t)mesh->vertex_count)
        bucket_count *= 2;
    uint32_t *buckets = memory_allocate(bucket_count, sizeof *buckets, err); /* a vertex plus 1, or 0 */
    if (!buckets)
        return false;
    for (size_t vertex = 0; vertex < mesh->vertex_count; vertex++) {
        if (joint_of[vertex] == no_joint)
            continue;
        const float *point = &mesh->positions[3 * vertex];
        size_t at = hash_point(point) & (bucket_count - 1);
        while (buckets[at] && !same_point(point, &mesh->positions[3 * (size_t)(buckets[at] - 1)]))
            at = (at + 1) & (bucket_count - 1);
        if (!buckets[at])
            buckets[at] = (uint32_t)vertex + 1;
        joint_of[vertex] = buckets[at] - 1;
    }
    memory_free(buckets);
    return true;
}

bool normals_complete(geometry *mesh, bool weld, error *err)
{
    static const float none[3] = {0};
    uint32_t *joint_of = memory_allocate(mesh->vertex_count, sizeof *joint_of, err);
    if (!joint_of)
        return false;
    for (uint32_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        joint_of[vertex] =
            !mesh->normals || same_point(&mesh->normals[3 * (size_t)vertex], none) ? vertex : no_joint;
    bool ok = (!weld || join_twins(mesh, joint_of, err)) && vertex_normals_compute(mesh, joint_of, err);
    for (size_t vertex = 0; ok && vertex < mesh->vertex_count; vertex++)
        if (joint_of[vertex] != no_joint)
            vector_normalize(&mesh->normals[3 * vertex]);
    memory_free(joint_of);
    return ok;
}
