/* What the tests of the model readers share: a scratch folder to work in, and checks on meshes. */
#pragma once

#include "base/file.h"
#include "base/memory.h"
#include "formats/mesh_file.h"

#include <ftw.h>
#include <math.h>
#include <setjmp.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cmocka.h>

/* A string literal, with any zero bytes in it. */
#define BYTES(literal) ((byte_buffer){(unsigned char *)(literal), sizeof(literal) - 1})

#define ASSERT_VALUES(actual, ...)                                                                           \
    assert_floats(actual, (const float[]){__VA_ARGS__}, sizeof((const float[]){__VA_ARGS__}) / sizeof(float))

static inline int enter_scratch_folder(void **state)
{
    static char folder[] = "/tmp/ptlua-models-XXXXXX";
    *state = folder;
    return !mkdtemp(folder) || chdir(folder) != 0;
}

static inline int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

static inline int remove_scratch_folder(void **state)
{
    return nftw(*state, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

/* False if the program is not installed, or fails. */
static inline bool run_program(char *const command[])
{
    pid_t child;
    int status;
    return posix_spawnp(&child, command[0], NULL, NULL, command, environ) == 0 &&
           waitpid(child, &status, 0) == child && status == 0;
}

static inline byte_buffer text_bytes(const char *text)
{
    return (byte_buffer){(unsigned char *)text, strlen(text)};
}

static inline void append(byte_buffer *buffer, byte_buffer more)
{
    error err;
    assert_true(bytes_append(buffer, more.data, more.size, &err));
}

static inline __attribute__((format(printf, 2, 3))) void append_text(byte_buffer *buffer, const char *format,
                                                                     ...)
{
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    assert_in_range(vsnprintf(text, sizeof text, format, arguments), 0, sizeof text - 1);
    va_end(arguments);
    append(buffer, text_bytes(text));
}

/* Without file_write, whose wait for the disk would add up. */
static inline void write_bytes(const char *path, byte_buffer contents)
{
    remove(path);
    FILE *file = fopen(path, "wb");
    assert_non_null(file);
    assert_int_equal(fwrite(contents.data, 1, contents.size, file), contents.size);
    assert_int_equal(fclose(file), 0);
}

static inline geometry *load(const char *path, byte_buffer contents)
{
    write_bytes(path, contents);
    geometry *mesh;
    error err;
    if (!mesh_file_read(&mesh, path, &err))
        fail_msg("%s", err.message);
    return mesh;
}

static inline void assert_contains(const char *message, const char *part)
{
    if (!strstr(message, part))
        fail_msg("\"%s\" lacks \"%s\"", message, part);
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

/* Unlike cmocka's own comparison, this fails on NaN. */
static inline void assert_near(double actual, double expected, double tolerance)
{
    if (!(fabs(actual - expected) <= tolerance))
        fail_msg("%.9g is not within %g of %.9g", actual, tolerance, expected);
}

static inline void assert_floats(const float *actual, const float *expected, size_t count)
{
    for (size_t i = 0; i < count; i++)
        assert_near(actual[i], expected[i], 1e-6);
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
