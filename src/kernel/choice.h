/* Choosing from the tables of accel/distribution.h. */
#pragma once

#include "accel/distribution.h"
#include "kernel/lane_fetch.h"
#include "kernel/sampler.h"

/* The last index from `low` to `high` whose threshold is at most `random`. */
LANE_INLINE lane_int search_thresholds(const float *thresholds, lane_int low, lane_int high,
                                       lane_float random)
{
    for (lane_mask open; mask_any(open = lane_int_less(low, high));) {
        lane_int middle = (low + high + 1) >> 1;
        lane_mask fits = lane_at_most(lane_gather(thresholds, middle), random);
        low = lane_int_select(open & fits, middle, low);
        high = lane_int_select(open & mask_not(fits), middle - 1, high);
    }
    return low;
}

typedef struct {
    lane_int index;
    lane_float chance;
    lane_float random; /* what is left of the random number, to use again */
} lane_choice;

/* `spare` is as for sample_reuse(). */
LANE_INLINE lane_choice choose_from(const distribution *table, lane_int row, lane_float random,
                                    lane_float spare)
{
    lane_int bucket = row * (int32_t)(table->buckets + 1) + lane_truncate(random * (float)table->buckets);
    lane_records guides = records_at(table->guides, bucket, MASK_ALL);
    lane_vec range = fetch_quad(&guides, 0).xyz;
    lane_int first = row * (int32_t)(table->count + 1);
    lane_int found =
        search_thresholds(table->thresholds, first + (lane_int)range.x, first + (lane_int)range.y, random);
    lane_records thresholds = records_at(table->thresholds, found, MASK_ALL);
    lane_vec limits = fetch_quad(&thresholds, 0).xyz;
    return (lane_choice){found - first, limits.y - limits.x, sample_reuse(random, limits.x, limits.y, spare)};
}
