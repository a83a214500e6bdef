/* Remembers a number for each address, so that what is shared is converted once. All zeros is empty. */
#pragma once

#include "base/error.h"

#include <stddef.h>
#include <stdint.h>

typedef struct {
    struct index_map_entry *entries;
    size_t count, capacity;
} index_map;

bool index_map_find(const index_map *map, const void *key, uint32_t *index);

/* `key` is not NULL, and not yet in the map. */
bool index_map_add(index_map *map, const void *key, uint32_t index, error *err);

void index_map_free(index_map *map);
