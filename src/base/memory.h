/* Counted, aligned allocation. Every block is zeroed, starts on a cache line, and is followed by
 * MEMORY_SLACK readable bytes, so that a vector load may run past its end. */
#pragma once

#include "base/error.h"

#include <stddef.h>

enum { MEMORY_ALIGNMENT = 64, MEMORY_SLACK = 64 };

/* Room for `count` items, or NULL and a message. A request beyond memory_limit() is refused untried. */
void *memory_allocate(size_t count, size_t item_size, error *err);

/* Makes the array at `*pointer_to_array` (NULL at first) hold at least `count` items, growing it
 * geometrically and keeping its contents. On failure the array is as it was. */
bool memory_reserve(void *pointer_to_array, size_t count, size_t item_size, error *err);

/* Frees a block of the functions above; NULL is fine. */
void memory_free(void *block);

/* Says that a block's first `size` bytes will not be used again. Those of a large one go back to the system.
 */
void memory_discard(void *block, size_t size);

/* The bytes now allocated here, by all threads. */
size_t memory_in_use(void);

/* The most that the process can hope to hold: the machine's memory, its cgroup's, or its address space. */
size_t memory_limit(void);
