/* Random numbers, as a function of the seed, the pixel, the sample's index and a dimension, and of nothing
 * else. They are odd multiples of 2^-24, so never 0 or 1.
 *
 * Each dimension is the first two of Sobol's sequence, with its order and its digits Owen-scrambled anew
 * (Burley 2020, "Practical hash-based Owen scrambling"). */
#pragma once

#include "kernel/lane_math.h"
#include "kernel/settings.h"

typedef struct {
    lane_uint key;            /* of the seed and the pixel */
    lane_uint reversed_index; /* the bits of the sample's index, backwards */
} sample_id;

typedef enum {
    FOR_PIXEL,
    FOR_LENS,
    FOR_MATERIAL,
    FOR_PASSING,
    FOR_LIGHT,
    FOR_ROULETTE,
    FOR_LOBE,
    FOR_DIRECTION,
    PURPOSE_COUNT
} sample_purpose;

/* `repeat` tells apart draws for one purpose at one depth. */
LANE_INLINE uint32_t sample_dimension(int depth, sample_purpose purpose, uint32_t repeat)
{
    return ((uint32_t)depth * PURPOSE_COUNT + purpose + 1) * 0x9e3779b9U + repeat * 0x632be5abU;
}

/* A bijection in which every input bit moves every output bit (the finaliser of MurmurHash3). */
LANE_INLINE lane_uint lane_hash(lane_uint x)
{
    x = (x ^ x >> 16) * 0x85ebca6bU;
    x = (x ^ x >> 13) * 0xc2b2ae35U;
    return x ^ x >> 16;
}

LANE_INLINE sample_id sample_id_of(uint64_t seed, lane_uint pixel, lane_uint index)
{
    lane_uint low = lane_hash(lane_uint_of((uint32_t)seed) + 0x9e3779b9U);
    lane_uint high = lane_hash(low ^ (uint32_t)(seed >> 32));
    return (sample_id){lane_hash(lane_hash(pixel + low) ^ high), lane_reverse_bits(index)};
}

/* Flips each bit by a hash of those below it: Owen's scrambling, of a number whose bits are backwards.
 * The form is Laine and Karras's (2011), with the constants that Nathan Vegdahl found. */
LANE_INLINE lane_uint scramble(lane_uint x, lane_uint key)
{
    x ^= x * 0x3d20adeaU;
    x = (x + key) * (key >> 16 | 1);
    x ^= x * 0x05526c56U;
    return x ^ x * 0x53a22864U;
}

/* Sobol's second dimension, bits backwards: its matrix is Pascal's triangle modulo 2. */
LANE_INLINE lane_uint sobol_second(lane_uint index)
{
    index ^= index >> 16;
    index ^= index >> 8 & 0x00ff00ffU;
    index ^= index >> 4 & 0x0f0f0f0fU;
    index ^= index >> 2 & 0x33333333U;
    return index ^ (index >> 1 & 0x55555555U);
}

LANE_INLINE lane_float unit_float(lane_uint bits)
{
    return lane_to_float((lane_int)(bits >> 8 | 1)) * 0x1p-24f;
}

LANE_INLINE lane_point sample_2d(sampler_kind sampler, const sample_id *id, uint32_t dimension)
{
    lane_uint key = lane_hash(id->key ^ dimension);
    if (sampler == SAMPLER_INDEPENDENT) {
        lane_uint first = lane_hash(lane_hash(id->reversed_index + key) ^ id->key);
        return (lane_point){unit_float(first), unit_float(lane_hash(first + key))};
    }
    lane_uint index = lane_reverse_bits(scramble(id->reversed_index, key));
    lane_uint x_key = lane_hash(id->key ^ (dimension + 0x68bc21ebU)),
              y_key = lane_hash(id->key ^ (dimension + 0x02e5be93U));
    return (lane_point){unit_float(lane_reverse_bits(scramble(index, x_key))),
                        unit_float(lane_reverse_bits(scramble(sobol_second(index), y_key)))};
}

LANE_INLINE lane_float sample_1d(sampler_kind sampler, const sample_id *id, uint32_t dimension)
{
    return sample_2d(sampler, id, dimension).x;
}

/* Where a random number fell between two thresholds, as a random number again. The digits that the choice
 * used up are replaced from a hash of another random number. */
LANE_INLINE lane_float sample_reuse(lane_float random, lane_float low, lane_float high, lane_float spare)
{
    lane_float jitter = (unit_float(lane_hash((lane_uint)spare)) - 0.5f) * 0x1p-23f;
    return lane_clamp(((random - low) + jitter) / (high - low), 0x1p-24f, 1 - 0x1p-24f);
}
