/* Optional libraries, opened when first used, so that they cost nothing at start-up and may be absent.
 *
 *     #define ZLIB_FUNCTIONS(F) F(compress) F(uncompress)
 *     LIBRARY_DEFINE(zlib, ZLIB_FUNCTIONS, .name = "zlib", .files = {ZLIB_LIBRARY}, .remedy = "...");
 *
 *     if (!library_load(&zlib_library, err))
 *         return false;
 *     zlib.compress(...);
 *
 * The Makefile's `optional_library` defines a macro such as ZLIB_LIBRARY where it finds the headers. Without
 * the macro, a user of the library compiles to a call of library_left_out. */
#pragma once

#include "base/error.h"

#include <stddef.h>

enum { LIBRARY_FILE_LIMIT = 4 };

typedef struct {
    const char *name;   /* as users know it */
    const char *remedy; /* how to get it, as a clause: "install libassimp5" */
    /* Tried in order, skipping NULL. A path that does not open is also tried by its last part alone, which
     * the system looks up. */
    const char *files[LIBRARY_FILE_LIMIT];
    const char *const *function_names; /* ends with NULL */
    void *functions;                   /* a pointer for each name */
    bool loaded;
} library;

#define LIBRARY_POINTER(function) __typeof__(function) *(function);
#define LIBRARY_NAME(function) #function,

/* Defines `table`, a struct with a pointer to each listed function, typed by its declaration, and
 * `table_library`, whose other fields follow the list. */
#define LIBRARY_DEFINE(table, FUNCTIONS, ...)                                                                \
    static struct {                                                                                          \
        FUNCTIONS(LIBRARY_POINTER)                                                                           \
    }(table);                                                                                                \
    static const char *const table##_names[] = {FUNCTIONS(LIBRARY_NAME) NULL};                               \
    static library table##_library = {.function_names = table##_names, .functions = &(table), __VA_ARGS__}

/* Fills the table of functions, which stays valid until the process ends. Any thread may call it, before each
 * use. A failure names the library, the cause and the remedy, and a later call tries again. */
bool library_load(library *wanted, error *err);

/* The error of a build that did not find the library's headers, which are in this Debian package. */
bool library_left_out(const char *name, const char *package, error *err);
