/* What the tests of geometry share: making, reading and checking meshes. */
#pragma once

#include "formats/mesh_file.h"
#include "support.h"

static inline geometry *load(const char *path, byte_buffer contents)
{
    write_bytes(path, contents);
    geometry *mesh;
    error err;
    if (!mesh_file_read(&mesh, path, &err))
        fail_msg("%s", err.message);
    return mesh;
}

/* The message names the file and holds `cause`, and nothing is left behind. */
static inline void assert_refused(const char *path, byte_buffer contents, const char *cause)
{
    write_bytes(path, contents);
    size_t memory_before = memory_in_use();
    geometry *mesh;
    error err;
    if (mesh_file_read(&mesh, path, &err))
        fail_msg("%zu bytes were read, instead of \"%s\"", contents.size, cause);
    assert_null(mesh);
    assert_int_equal(memory_in_use(), memory_before);
    assert_contains(err.message, path);
    assert_contains(err.message, cause);
}

/* Unfinished, with three vertices of its own for each triangle. */
static inline geometry *separate_triangles(uint32_t count)
{
    error err;
    geometry *mesh;
    assert_true(geometry_create(&mesh, &err));
    mesh->triangle_count = count;
    mesh->vertex_count = 3 * count;
    mesh->positions = memory_allocate(count, sizeof(float[9]), &err);
    mesh->indices = memory_allocate(count, sizeof(uint32_t[3]), &err);
    for (uint32_t i = 0; i < 3 * count; i++)
        mesh->indices[i] = i;
    return mesh;
}

static inline double area_of(const geometry *mesh)
{
    double area = 0;
    for (size_t i = 0; i < mesh->triangle_count; i++) {
        double twice[3];
        geometry_area_vector(mesh, i, twice);
        area += sqrt(twice[0] * twice[0] + twice[1] * twice[1] + twice[2] * twice[2]) / 2;
    }
    return area;
}

/* Checks the number of triangles and their area, and releases the mesh. */
static inline void assert_shape(geometry *mesh, uint32_t triangle_count, double area)
{
    assert_int_equal(mesh->triangle_count, triangle_count);
    assert_near(area_of(mesh), area, 1e-6 * area);
    geometry_release(mesh);
}

/* Checks each triangle's corners, in order, and releases the mesh. */
static inline void assert_triangles(geometry *mesh, const float (*corners)[3], size_t triangle_count)
{
    assert_int_equal(mesh->triangle_count, triangle_count);
    for (size_t i = 0; i < 3 * triangle_count; i++)
        assert_memory_equal(geometry_corner(mesh, i / 3, i % 3), corners[i], sizeof corners[i]);
    geometry_release(mesh);
}
