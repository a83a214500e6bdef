/* Which light to sample from a point. */
#pragma once

#include "accel/light_table.h"
#include "kernel/choice.h"

/* A point that asks for light. The tree passes over lights behind it. */
typedef struct {
    lane_vec position;
    lane_int
        facing; /* its normal, ten bits an axis, so that a path can carry it cheaply; 0 if it has no back */
} receiver_lanes;

LANE_INLINE lane_int pack_facing(lane_vec normal)
{
    return (lane_truncate(normal.x * 511) & 1023) | (lane_truncate(normal.y * 511) & 1023) << 10 |
           (lane_truncate(normal.z * 511) & 1023) << 20;
}

/* The chance is 0 where no light can reach the point. */
lane_choice light_tree_choose(const light_tree *tree, const receiver_lanes *receiver, lane_point random)
    PER_ISA(light_tree_choose);

lane_float light_tree_chance(const light_tree *tree, const receiver_lanes *receiver, lane_int light,
                             lane_mask mask) PER_ISA(light_tree_chance);

/* How many lights each point samples. */
static inline uint32_t light_choice_rounds(const light_table *table)
{
    return table->weighing == WEIGH_ALL || table->choice.count == 0 ? table->choice.count : 1;
}

/* Takes the choice from `random.x`, so that each light's own samples stay evenly spread. */
LANE_INLINE lane_choice light_choose(const light_table *table, const receiver_lanes *receiver, uint32_t round,
                                     lane_point random)
{
    if (table->weighing == WEIGH_ALL || table->choice.count == 1)
        return (lane_choice){lane_int_of((int32_t)round), lane_of(1), random.x};
    if (table->tree.nodes)
        return light_tree_choose(&table->tree, receiver, random);
    return choose_from(&table->choice, lane_int_of(0), random.x, random.y);
}

/* `mask` is not empty. */
LANE_INLINE lane_float light_chance(const light_table *table, const receiver_lanes *receiver, lane_int light,
                                    lane_mask mask)
{
    if (table->tree.nodes)
        return light_tree_chance(&table->tree, receiver, light, mask);
    lane_records lights = records_at(table->records, light, mask);
    return FETCH(&lights, light_record, position).w;
}
