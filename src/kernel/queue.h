/* A queue is one or more arrays of lane structs, and a count of the lanes in use. Appending only the lanes
 * that are still alive keeps every vector but the last full. The last one's spare lanes repeat real
 * entries, so they are safe to compute with. */
#pragma once

#include "kernel/lanes.h"

#include <stddef.h>

/* The length of an array for so many entries: appending writes to the block after the last. */
#define QUEUE_BLOCKS(entries) ((entries) / LANES + 2)

LANE_INLINE uint32_t queue_blocks_used(uint32_t count)
{
    return (count + LANES - 1) / LANES;
}

/* The lanes of a block that hold entries. */
LANE_INLINE lane_mask queue_lanes_used(uint32_t count, uint32_t block)
{
    return mask_first(count - block * LANES);
}

/* Where some lanes are to go: lane i of a block takes the lane that `source` names. */
typedef struct {
    lane_int source;
    lane_mask vacant; /* in the first of the two blocks */
    uint32_t block;
} queue_place;

/* The numbers of a mask's lanes, and after them the first again. */
LANE_INLINE lane_int list_lanes(lane_mask mask)
{
    int32_t first = __builtin_ctz(mask_bits(mask));
#if LANES == 16
    return (lane_int)_mm512_mask_compress_epi32((__m512i)lane_int_of(first), mask, (__m512i)lane_numbers());
#elif LANES == 8
    uint32_t numbers = _pext_u32(0x76543210, _pdep_u32(mask_bits(mask), 0x11111111) * 15);
    return lane_int_select(mask_first(mask_count(mask)),
                           lane_int_of((int32_t)numbers) >> 4 * lane_numbers() & 7, first);
#else
    int32_t numbers[LANES + 1] = {first, first, first, first, first}, count = 0;
    for (int32_t lane = 0; lane < LANES; lane++) {
        numbers[count] = lane;
        count -= mask[lane];
    }
    numbers[count] = first;
    return (lane_int){numbers[0], numbers[1], numbers[2], numbers[3]};
#endif
}

LANE_INLINE lane_int lane_permute(lane_int values, lane_int source)
{
#if LANES == 16
    return (lane_int)_mm512_permutexvar_epi32((__m512i)source, (__m512i)values);
#elif LANES == 8
    return (lane_int)_mm256_permutevar8x32_epi32((__m256i)values, (__m256i)source);
#else
    return (lane_int){values[source[0]], values[source[1]], values[source[2]], values[source[3]]};
#endif
}

/* Makes room for the lanes of `mask`, which has at least one. */
LANE_INLINE queue_place queue_extend(uint32_t *count, lane_mask mask)
{
    int32_t taken = (int32_t)(*count % LANES);
    queue_place place = {lane_permute(list_lanes(mask), (lane_numbers() - taken) & (LANES - 1)),
                         lane_int_at_least(lane_numbers(), taken), *count / LANES};
    *count += mask_count(mask);
    return place;
}

/* Puts the chosen lanes of `*value` in their place in one of the queue's arrays. */
#define QUEUE_PUT(place, array, value)                                                                       \
    put_lanes(place, &(array)[(place).block], value, sizeof(1 ? (array)[0] : *(value)))

LANE_INLINE void put_lanes(queue_place place, void *block, const void *value, size_t size)
{
    size_t rows = size / sizeof(lane_row);
    lane_row *first = block, *second = first + rows;
#pragma GCC unroll 32
    for (size_t i = 0; i < rows; i++) {
        lane_int moved = lane_permute(((const lane_row *)value)[i], place.source);
#if LANES == 16
        _mm512_mask_store_epi32(&first[i], place.vacant, (__m512i)moved);
#else
        first[i] = lane_int_select(place.vacant, moved, (lane_int)first[i]);
#endif
        second[i] = moved;
    }
}
