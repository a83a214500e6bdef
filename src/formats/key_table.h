/* Distinct triples of 32-bit words, numbered in the order in which they first came. */
#pragma once

#include "base/error.h"

#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint32_t words[3];
} table_key;

/* Starts zeroed. The arrays are blocks of base/memory.h. */
typedef struct {
    table_key *keys;
    uint32_t count;
    uint32_t *buckets; /* a key's number plus 1, or 0 */
    size_t bucket_count;
} key_table;

/* Finds the key's number, which is below 2^31, adding the key if it is new. */
bool key_table_add(key_table *table, table_key key, uint32_t *number, error *err);

void key_table_free(key_table *table);
