#include "scene/primitives.h"

#include "base/memory.h"

#include <math.h>
#include <string.h>

/* `corners` has four points a quad, counter-clockwise. */
static bool join_quads(geometry **result, const void *corners, uint32_t count, error *err)
{
    static const float quad_uvs[8] = {0, 0, 1, 0, 1, 1, 0, 1};
    static const uint32_t quad_indices[6] = {0, 1, 2, 0, 2, 3};
    geometry *mesh;
    if (!geometry_create(&mesh, err))
        return false;
    mesh->vertex_count = 4 * count;
    mesh->triangle_count = 2 * count;
    mesh->positions = memory_allocate(mesh->vertex_count, sizeof(float[3]), err);
    mesh->uvs = memory_allocate(count, sizeof quad_uvs, err);
    mesh->indices = memory_allocate(count, sizeof quad_indices, err);
    if (mesh->positions && mesh->uvs && mesh->indices) {
        memcpy(mesh->positions, corners, mesh->vertex_count * sizeof(float[3]));
        for (uint32_t quad = 0; quad < count; quad++) {
            memcpy(&mesh->uvs[8 * quad], quad_uvs, sizeof quad_uvs);
            for (uint32_t i = 0; i < 6; i++)
                mesh->indices[6 * quad + i] = 4 * quad + quad_indices[i];
        }
        if (geometry_finish(mesh, err)) {
            *result = mesh;
            return true;
        }
    }
    geometry_release(mesh);
    return false;
}

bool primitive_quad(geometry **result, const float corner[3], const float u[3], const float v[3], error *err)
{
    float corners[4][3];
    for (int axis = 0; axis < 3; axis++) {
        corners[0][axis] = corner[axis];
        corners[1][axis] = corner[axis] + u[axis];
        corners[2][axis] = corner[axis] + u[axis] + v[axis];
        corners[3][axis] = corner[axis] + v[axis];
    }
    return join_quads(result, corners, 1, err);
}

bool primitive_box(geometry **result, const float first[3], const float second[3], error *err)
{
    /* Bits 0, 1 and 2 of a corner's number pick the upper x, y and z. */
    static const int faces[6][4] = {{5, 1, 3, 7}, {0, 4, 6, 2}, {6, 7, 3, 2},
                                    {0, 1, 5, 4}, {4, 5, 7, 6}, {1, 0, 2, 3}};
    float corners[6][4][3];
    for (int face = 0; face < 6; face++)
        for (int i = 0; i < 4; i++)
            for (int axis = 0; axis < 3; axis++)
                corners[face][i][axis] = faces[face][i] >> axis & 1 ? fmaxf(first[axis], second[axis])
                                                                    : fminf(first[axis], second[axis]);
    return join_quads(result, corners, 6, err);
}
