/* A growing run of bytes in memory. */
#pragma once

#include "base/error.h"

#include <stddef.h>

/* Starts as {0}. Once it holds anything, a zero byte follows the data, so text in it is a C string. */
typedef struct {
    unsigned char *data;
    size_t size;
} byte_buffer;

/* On failure the buffer is as it was. */
bool bytes_append(byte_buffer *buffer, const void *data, size_t size, error *err);

/* Leaves the buffer empty and ready for use. */
void bytes_free(byte_buffer *buffer);
