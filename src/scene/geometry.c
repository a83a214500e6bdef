#include "scene/geometry.h"

#include "base/memory.h"
#include "scene/transform.h"

#include <cglm/vec4.h>
#include <float.h>
#include <math.h>
#include <stdatomic.h>
#include <string.h>

bool geometry_create(geometry **result, error *err)
{
    static atomic_uint_fast64_t last_serial;
    geometry *mesh = memory_allocate(1, sizeof *mesh, err);
    if (!mesh)
        return false;
    mesh->references = 1;
    mesh->serial = atomic_fetch_add(&last_serial, 1) + 1;
    mesh->slot_count = 1;
    *result = mesh;
    return true;
}

static bool check_finite(const geometry *mesh, const float *values, size_t width, const char *what,
                         error *err)
{
    size_t count = values ? width * mesh->vertex_count : 0;
    for (size_t i = 0; i < count; i++)
        if (!isfinite(values[i]))
            return error_set(err, "the %s of vertex %zu is not finite", what, i / width + 1);
    return true;
}

static bool check_indices(const geometry *mesh, error *err)
{
#pragma GCC unroll 4
    for (size_t i = 0; i < 3 * (size_t)mesh->triangle_count; i++)
        if (mesh->indices[i] >= mesh->vertex_count)
            return error_set(err, "triangle %zu uses vertex %zu, and there are %u", i / 3 + 1,
                             (size_t)mesh->indices[i] + 1, mesh->vertex_count);
    for (size_t i = 0; mesh->slots && i < mesh->triangle_count; i++)
        if (mesh->slots[i] >= mesh->slot_count)
            return error_set(err, "triangle %zu uses a material that the mesh does not have", i + 1);
    return true;
}

void geometry_area_vector(const geometry *mesh, size_t triangle, double result[3])
{
    const float *a = geometry_corner(mesh, triangle, 0), *b = geometry_corner(mesh, triangle, 1),
                *c = geometry_corner(mesh, triangle, 2);
    double u[3] = {(double)b[0] - a[0], (double)b[1] - a[1], (double)b[2] - a[2]};
    double v[3] = {(double)c[0] - a[0], (double)c[1] - a[1], (double)c[2] - a[2]};
    /* Equal products must cancel, which a fused multiply-add would not let them. */
    double plus[3] = {u[1] * v[2], u[2] * v[0], u[0] * v[1]};
    double minus[3] = {u[2] * v[1], u[0] * v[2], u[1] * v[0]};
    for (int axis = 0; axis < 3; axis++)
        result[axis] = plus[axis] - minus[axis];
}

static bool has_area(const geometry *mesh, size_t triangle)
{
    double area[3];
    geometry_area_vector(mesh, triangle, area);
    return area[0] != 0 || area[1] != 0 || area[2] != 0;
}

/* Whether the area is far beyond what rounding to floats could make of none. It is for most triangles. */
static bool clearly_has_area(const float *a, const float *b, const float *c)
{
    float plus = (b[0] - a[0]) * (c[1] - a[1]), minus = (b[1] - a[1]) * (c[0] - a[0]);
    return fabsf(plus - minus) > 1e-5F * (fabsf(plus) + fabsf(minus)) + FLT_MIN;
}

/* The point is read as a vector of four, whose last part means nothing. */
static inline void include_point(vec4 lower, vec4 upper, const float *point)
{
    vec4 padded;
    memcpy(padded, point, sizeof padded);
    glm_vec4_minv(lower, padded, lower);
    glm_vec4_maxv(upper, padded, upper);
}

static void keep_triangles_with_area(geometry *mesh)
{
    vec4 lower = {INFINITY, INFINITY, INFINITY}, upper = {-INFINITY, -INFINITY, -INFINITY};
    size_t kept = 0;
    for (size_t triangle = 0; triangle < mesh->triangle_count; triangle++) {
        const float *a = geometry_corner(mesh, triangle, 0), *b = geometry_corner(mesh, triangle, 1),
                    *c = geometry_corner(mesh, triangle, 2);
        if (!clearly_has_area(a, b, c) && !has_area(mesh, triangle))
            continue;
        include_point(lower, upper, a);
        include_point(lower, upper, b);
        include_point(lower, upper, c);
        if (kept < triangle) {
            memcpy(&mesh->indices[3 * kept], &mesh->indices[3 * triangle], 3 * sizeof *mesh->indices);
            if (mesh->slots)
                mesh->slots[kept] = mesh->slots[triangle];
        }
        kept++;
    }
    mesh->triangle_count = (uint32_t)kept;
    for (int axis = 0; axis < 3; axis++) {
        mesh->lower[axis] = kept ? lower[axis] : 0;
        mesh->upper[axis] = kept ? upper[axis] : 0;
    }
}

bool geometry_finish(geometry *mesh, error *err)
{
    if (!check_finite(mesh, mesh->positions, 3, "position", err) ||
        !check_finite(mesh, mesh->normals, 3, "normal", err) ||
        !check_finite(mesh, mesh->uvs, 2, "uv", err) || !check_finite(mesh, mesh->colors, 3, "colour", err) ||
        !check_indices(mesh, err))
        return false;
    keep_triangles_with_area(mesh);
    for (size_t vertex = 0; mesh->normals && vertex < mesh->vertex_count; vertex++)
        vector_normalize(&mesh->normals[3 * vertex]);
    return true;
}

geometry *geometry_retain(geometry *mesh)
{
    mesh->references++;
    return mesh;
}

void geometry_release(geometry *mesh)
{
    if (!mesh || --mesh->references > 0)
        return;
    attachment_clear(&mesh->derived);
    for (size_t slot = 0; mesh->slot_names && slot < mesh->slot_count; slot++)
        memory_free(mesh->slot_names[slot]);
    memory_free(mesh->slot_names);
    memory_free(mesh->slots);
    memory_free(mesh->indices);
    memory_free(mesh->colors);
    memory_free(mesh->uvs);
    memory_free(mesh->normals);
    memory_free(mesh->positions);
    memory_free(mesh);
}
