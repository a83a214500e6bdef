/* Running other programs. No shell ever reads the arguments. */
#pragma once

#include "base/bytes.h"

#include <stdio.h>

typedef struct {
    int status;         /* its exit status, or 128 plus the signal that ended it */
    byte_buffer output; /* all that it wrote to standard output and standard error */
} process_result;

/* Runs `arguments[0]`, found on PATH, to its end, with nothing on its standard input; the list ends in NULL.
 * The program is ended early once `should_stop` returns true. The caller frees the output, after a failure
 * too. */
bool process_run(process_result *result, char *const *arguments, bool (*should_stop)(void), error *err);

/* The same for a function, which runs in a copy of this process and returns its exit status. The output is
 * what it writes to the stream. It has only the calling thread, so it must take no lock that another may
 * hold. */
bool process_call(process_result *result, int (*work)(FILE *output, const void *context), const void *context,
                  bool (*should_stop)(void), error *err);

/* Where process_run would find the program, if anywhere. */
bool process_find(const char *name, char *path, size_t capacity);
