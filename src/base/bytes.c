#include "base/bytes.h"

#include "base/memory.h"

#include <string.h>

bool bytes_append(byte_buffer *buffer, const void *data, size_t size, error *err)
{
    if (!memory_reserve(&buffer->data, buffer->size + size + 1, 1, err))
        return false;
    if (size > 0)
        memcpy(buffer->data + buffer->size, data, size);
    buffer->size += size;
    buffer->data[buffer->size] = 0;
    return true;
}

void bytes_free(byte_buffer *buffer)
{
    memory_free(buffer->data);
    *buffer = (byte_buffer){0};
}
