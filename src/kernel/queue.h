/* A queue is one or more arrays of lane structs, and a count of the lanes in use. Appending only the lanes
 * that are still alive keeps every vector but the last full. The last one's spare lanes repeat real
 * entries, so they are safe to compute with. */
#pragma once

#include "kernel/lane_shuffle.h"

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
        lane_store_where(place.vacant, &first[i], moved);
        second[i] = moved;
    }
}
