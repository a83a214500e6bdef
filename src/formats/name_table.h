/* Distinct names, numbered in the order in which they first came. */
#pragma once

#include "base/error.h"

#include <stddef.h>
#include <stdint.h>

/* Starts zeroed. The array and each name are blocks of base/memory.h. */
typedef struct {
    char **names;
    uint32_t count;
    uint32_t *buckets; /* a name's number plus 1, or 0 */
    size_t bucket_count;
} name_table;

/* Finds the name's number, adding a copy of the name if it is new. */
bool name_table_add(name_table *table, const char *name, size_t length, uint32_t *number, error *err);

void name_table_free(name_table *table);
