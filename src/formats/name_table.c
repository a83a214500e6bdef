#include "formats/name_table.h"

#include "base/hash.h"
#include "base/memory.h"

#include <string.h>

/* The name's bucket, or the empty one where it belongs. */
static uint32_t *find_bucket(const name_table *table, const char *name, size_t length)
{
    hash mixed = {0};
    hash_add(&mixed, name, length);
    for (uint64_t place = mixed.low;; place++) {
        uint32_t *bucket = &table->buckets[place & (table->bucket_count - 1)];
        if (*bucket == 0)
            return bucket;
        const char *other = table->names[*bucket - 1];
        if (strncmp(other, name, length) == 0 && other[length] == '\0')
            return bucket;
    }
}

static bool grow(name_table *table, error *err)
{
    size_t bucket_count = table->bucket_count ? 2 * table->bucket_count : 16;
    uint32_t *buckets = memory_allocate(bucket_count, sizeof *buckets, err);
    if (!buckets)
        return false;
    memory_free(table->buckets);
    table->buckets = buckets;
    table->bucket_count = bucket_count;
    for (uint32_t i = 0; i < table->count; i++)
        *find_bucket(table, table->names[i], strlen(table->names[i])) = i + 1;
    return true;
}

bool name_table_add(name_table *table, const char *name, size_t length, uint32_t *number, error *err)
{
    length = strnlen(name, length);
    if (table->count >= table->bucket_count / 2 && !grow(table, err))
        return false;
    uint32_t *bucket = find_bucket(table, name, length);
    if (*bucket == 0) {
        if (!memory_reserve(&table->names, (size_t)table->count + 1, sizeof *table->names, err))
            return false;
        char *copy = memory_allocate(length + 1, 1, err);
        if (!copy)
            return false;
        table->names[table->count] = memcpy(copy, name, length);
        *bucket = ++table->count;
    }
    *number = *bucket - 1;
    return true;
}

void name_table_free(name_table *table)
{
    for (uint32_t i = 0; i < table->count; i++)
        memory_free(table->names[i]);
    memory_free(table->names);
    memory_free(table->buckets);
    *table = (name_table){0};
}
