/* What many tests share: a scratch folder to work in, bytes, and checks on numbers and messages. */
#pragma once

#include "base/file.h"
#include "base/memory.h"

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
    static char folder[] = "/tmp/ptlua-test-XXXXXX";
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

static inline void assert_contains(const char *message, const char *part)
{
    if (!strstr(message, part))
        fail_msg("\"%s\" lacks \"%s\"", message, part);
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
