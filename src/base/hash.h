/* A fast 128-bit fingerprint of a sequence of byte strings: it tells contents apart, and is no defence
 * against forgery. Stored files are keyed by it, so its values must never change. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint64_t low, high;
} hash;

/* Folds bytes, and their count, into `state`, which starts as all zeros. */
void hash_add(hash *state, const void *bytes, size_t size);

/* For a variable or an array with no padding in it. */
#define HASH_ADD(state, value) hash_add(state, &(value), sizeof(value))

static inline bool hash_equal(hash a, hash b)
{
    return a.low == b.low && a.high == b.high;
}

/* A bijection in which every input bit moves every output bit (the finaliser of SplitMix64). */
static inline uint64_t hash_mix(uint64_t x)
{
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9U;
    x = (x ^ (x >> 27)) * 0x94d049bb133111ebU;
    return x ^ (x >> 31);
}
