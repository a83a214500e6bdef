#include "formats/key_table.h"

#include "base/memory.h"

#include <string.h>

static uint64_t hash_of(table_key key)
{
    uint64_t hash = 0;
    for (size_t i = 0; i < 3; i++) {
        hash = (hash ^ key.words[i]) * 0x9E3779B97F4A7C15;
        hash ^= hash >> 32;
    }
    return hash;
}

/* Doubles the room. The buckets stay at most half full. */
static bool grow(key_table *table, error *err)
{
    if (table->count > INT32_MAX)
        return error_set(err, "it has too many vertices: the limit is %d", INT32_MAX);
    size_t bucket_count = table->bucket_count ? 2 * table->bucket_count : 64;
    if (!memory_reserve(&table->keys, bucket_count / 2, sizeof *table->keys, err))
        return false;
    uint32_t *buckets = memory_allocate(bucket_count, sizeof *buckets, err);
    if (!buckets)
        return false;
    memory_free(table->buckets);
    table->buckets = buckets;
    table->bucket_count = bucket_count;
    for (uint32_t i = 0; i < table->count; i++) {
        uint64_t hash = hash_of(table->keys[i]);
        while (buckets[hash & (bucket_count - 1)] != 0)
            hash++;
        buckets[hash & (bucket_count - 1)] = i + 1;
    }
    return true;
}

bool key_table_add(key_table *table, table_key key, uint32_t *number, error *err)
{
    if (table->count == table->bucket_count / 2 && !grow(table, err))
        return false;
    for (uint64_t hash = hash_of(key);; hash++) {
        uint32_t *bucket = &table->buckets[hash & (table->bucket_count - 1)];
        if (*bucket == 0) {
            table->keys[table->count] = key;
            *bucket = ++table->count;
        } else if (memcmp(&table->keys[*bucket - 1], &key, sizeof key) != 0) {
            continue;
        }
        *number = *bucket - 1;
        return true;
    }
}

void key_table_free(key_table *table)
{
    memory_free(table->keys);
    memory_free(table->buckets);
    *table = (key_table){0};
}
