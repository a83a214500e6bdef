#include "base/hash.h"

#include <string.h>

/* For a given block this permutes the state, so a difference, once in, cannot fade. */
static hash absorb(hash state, const uint64_t block[2])
{
    uint64_t low = hash_mix(state.low ^ block[0]);
    uint64_t high = hash_mix((state.high ^ block[1]) + 0x9e3779b97f4a7c15U);
    return (hash){low + high, low + 2 * high};
}

void hash_add(hash *state, const void *bytes, size_t size)
{
    const unsigned char *next = bytes;
    uint64_t block[2] = {size, 0};
    hash folded = absorb(*state, block);
    for (; size >= sizeof block; size -= sizeof block, next += sizeof block) {
        memcpy(block, next, sizeof block);
        folded = absorb(folded, block);
    }
    if (size > 0) {
        memset(block, 0, sizeof block);
        memcpy(block, next, size);
        folded = absorb(folded, block);
    }
    *state = folded;
}
