/* Failures travel up as a false return and a message for the user. */
#pragma once

#include <stdbool.h>

typedef struct {
    char message[1024];
} error;

/* Writes the message and returns false, so that a caller can `return error_set(...)`. */
bool error_set(error *err, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Puts context, such as a file name, before the message already there. Returns false. */
bool error_prefix(error *err, const char *format, ...) __attribute__((format(printf, 2, 3)));

#ifdef __clang_analyzer__
/* The analyser reads one file at a time, so it has to be told what these return. */
#define error_set(...) (error_set(__VA_ARGS__), false)
#define error_prefix(...) (error_prefix(__VA_ARGS__), false)
#endif
