#include "base/index_map.h"

#include "base/hash.h"
#include "base/memory.h"

typedef struct index_map_entry {
    const void *key;
    uint32_t index;
} entry;

/* The key's entry, or the empty one where it belongs. The capacity is a power of two. */
static entry *place_of(const index_map *map, const void *key)
{
    size_t place = hash_mix((uintptr_t)key) & (map->capacity - 1);
    while (map->entries[place].key && map->entries[place].key != key)
        place = (place + 1) & (map->capacity - 1);
    return &map->entries[place];
}

bool index_map_find(const index_map *map, const void *key, uint32_t *index)
{
    if (map->count == 0)
        return false;
    const entry *found = place_of(map, key);
    if (found->key)
        *index = found->index;
    return found->key != NULL;
}

bool index_map_add(index_map *map, const void *key, uint32_t index, error *err)
{
    if (2 * map->count >= map->capacity) {
        index_map larger = {.count = map->count, .capacity = map->capacity ? 4 * map->capacity : 16};
        larger.entries = memory_allocate(larger.capacity, sizeof(entry), err);
        if (!larger.entries)
            return false;
        for (size_t i = 0; i < map->capacity; i++)
            if (map->entries[i].key)
                *place_of(&larger, map->entries[i].key) = map->entries[i];
        index_map_free(map);
        *map = larger;
    }
    *place_of(map, key) = (entry){key, index};
    map->count++;
    return true;
}

void index_map_free(index_map *map)
{
    memory_free(map->entries);
    *map = (index_map){0};
}
