/* Which light to sample from a point. */
#pragma once

#include "accel/light_table.h"
#include "kernel/choice.h"

/* How many lights each point samples. */
static inline uint32_t light_choice_rounds(const light_table *table)
{
    return table->weighing == WEIGH_ALL || table->choice.count == 0 ? table->choice.count : 1;
}

/* Takes the choice from `random.x`, so that each light's own samples stay evenly spread. */
LANE_INLINE lane_choice light_choose(const light_table *table, uint32_t round, lane_point random)
{
    if (table->weighing == WEIGH_ALL || table->choice.count == 1)
        return (lane_choice){lane_int_of((int32_t)round), lane_of(1), random.x};
    return choose_from(&table->choice, lane_int_of(0), random.x, random.y);
}

/* `mask` is not empty. */
LANE_INLINE lane_float light_chance(const light_table *table, lane_int light, lane_mask mask)
{
    lane_records lights = records_at(table->records, light, mask);
    return FETCH(&lights, light_record, position).w;
}
