/* Data that a later stage derives from an object, such as a mesh's BVH, and that lives as long as it. */
#pragma once

#include <stddef.h>

typedef struct {
    void *data;
    void (*destroy)(void *data);
} attachment;

static inline void attachment_clear(attachment *attached)
{
    if (attached->data)
        attached->destroy(attached->data);
    attached->data = NULL;
}
