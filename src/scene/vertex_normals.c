#include "scene/vertex_normals.h"

#include "base/memory.h"

#include <math.h>
#include <string.h>

/* Of the two edges that leave a corner. */
static double edge_dot(const geometry *mesh, size_t triangle, size_t corner)
{
    const float *tip = geometry_corner(mesh, triangle, corner);
    const float *next = geometry_corner(mesh, triangle, (corner + 1) % 3);
    const float *previous = geometry_corner(mesh, triangle, (corner + 2) % 3);
    double dot = 0;
    for (size_t axis = 0; axis < 3; axis++)
        dot += ((double)next[axis] - tip[axis]) * ((double)previous[axis] - tip[axis]);
    return dot;
}

static void add_triangle(float *sums, const geometry *mesh, size_t triangle, const uint32_t *joint_of)
{
    double area[3];
    geometry_area_vector(mesh, triangle, area);
    double length = sqrt(area[0] * area[0] + area[1] * area[1] + area[2] * area[2]);
    for (size_t corner = 0; corner < 3 && length > 0; corner++) {
        size_t joint = joint_of[mesh->indices[3 * triangle + corner]];
        if (joint == no_joint)
            continue;
        double weight = atan2(length, edge_dot(mesh, triangle, corner)) / length;
        for (size_t axis = 0; axis < 3; axis++)
            sums[3 * joint + axis] += (float)(weight * area[axis]);
    }
}

bool vertex_normals_compute(geometry *mesh, const uint32_t *joint_of, error *err)
{
    const size_t size = 3 * sizeof(float);
    if (!memory_reserve(&mesh->normals, mesh->vertex_count, size, err))
        return false;
    float *sums = memory_allocate(mesh->vertex_count, size, err);
    if (!sums)
        return false;
    for (size_t triangle = 0; triangle < mesh->triangle_count; triangle++)
        add_triangle(sums, mesh, triangle, joint_of);
    for (size_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        if (joint_of[vertex] != no_joint)
            memcpy(mesh->normals + 3 * vertex, sums + 3 * (size_t)joint_of[vertex], size);
    memory_free(sums);
    return true;
}
