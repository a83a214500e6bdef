/* Descending the light tree. A guess may be as rough as it likes, provided that it is above 0 wherever the
 * light can be, and that choosing a light and finding its chance make the same guess. */
#include "kernel/light_choice.h"

typedef struct {
    lane_vec position, normal;
    lane_float slack; /* how far the true normal may be from `normal` */
} viewpoint;

LANE_INLINE viewpoint viewpoint_of(const receiver_lanes *receiver)
{
    lane_uint bits = (lane_uint)receiver->facing;
    lane_vec steps = {lane_to_float((lane_int)(bits << 22) >> 22),
                      lane_to_float((lane_int)(bits << 12) >> 22),
                      lane_to_float((lane_int)(bits << 2) >> 22)};
    return (viewpoint){receiver->position, vec_scale(steps, lane_of(1 / 511.f)),
                       lane_select(lane_int_equal(receiver->facing, 0), 1, 2 / 511.f)};
}

/* Within 4%: halving a float's bits about halves its logarithm. */
LANE_INLINE lane_float rough_inverse_sqrt(lane_float x)
{
    return (lane_float)(0x5f375a86U - ((lane_uint)x >> 1));
}

/* The irradiance that a cluster may give: its intensity, over a squared distance, times the largest
 * cosines that there may be at both ends. */
LANE_INLINE lane_float guess_irradiance(const viewpoint *view, lane_quad center, lane_vec half_size,
                                        lane_quad axis)
{
    lane_vec offset = vec_sub(center.xyz, view->position), apart = vec_abs(offset);
    lane_vec farthest = vec_add(apart, half_size), gap = vec_sub(apart, half_size);
    gap = (lane_vec){lane_max(gap.x, 0), lane_max(gap.y, 0), lane_max(gap.z, 0)};
    /* Lights spread over a box act as if at a distance between the nearest and the typical one. */
    lane_float size = vec_dot(half_size, half_size) + 1e-30f, reach = vec_dot(farthest, farthest) + 1e-30f;
    lane_float inverse_squared = rough_inverse_sqrt(vec_dot(gap, gap) + size * (1 / 32.f)) *
                                 rough_inverse_sqrt(vec_dot(offset, offset) + size * (1 / 3.f));
    lane_float inverse = inverse_squared * rough_inverse_sqrt(inverse_squared);
    reach *= 1.05f * rough_inverse_sqrt(reach);

    lane_float above =
        vec_dot(view->normal, offset) + vec_dot(vec_abs(view->normal), half_size) + view->slack * reach;
    lane_float ahead = vec_dot(vec_abs(axis.xyz), half_size) - vec_dot(axis.xyz, offset) + axis.w * reach;
    lane_float share =
        lane_clamp(above * inverse, 0, 1) * lane_clamp(ahead * inverse, 0, 1) * inverse_squared;
    return lane_min(center.w * lane_select(lane_less(half_size.x, 0), 1, share), 1e37f);
}

/* One step down the tree. */
typedef struct {
    lane_float guesses[LIGHT_TREE_WIDTH], total;
    lane_int links[LIGHT_TREE_WIDTH];
} fork_lanes;

LANE_INLINE void weigh_children(const lane_records *nodes, const viewpoint *view, fork_lanes *fork)
{
    fork->total = lane_of(0);
    for (size_t i = 0; i < LIGHT_TREE_WIDTH; i++) {
        size_t word = i * sizeof(light_cluster) / sizeof(float);
        lane_quad half_size = fetch_quad(nodes, word + 4);
        fork->guesses[i] =
            guess_irradiance(view, fetch_quad(nodes, word), half_size.xyz, fetch_quad(nodes, word + 8));
        fork->links[i] = (lane_int)half_size.w;
        fork->total += fork->guesses[i];
    }
}

lane_choice light_tree_choose(const light_tree *tree, const receiver_lanes *receiver, lane_point random)
{
    viewpoint view = viewpoint_of(receiver);
    lane_int link = {0};
    lane_float chance = lane_of(1), left = random.x;
    for (lane_mask open = MASK_ALL; mask_any(open); open = lane_int_at_least(link, 0)) {
        lane_records nodes = records_at(tree->nodes, link, open);
        fork_lanes fork;
        weigh_children(&nodes, &view, &fork);
        lane_float target = left * fork.total, passed = lane_of(0), guess = lane_of(0), before = lane_of(0);
        lane_int next = lane_int_of(~0);
        for (int i = 0; i < LIGHT_TREE_WIDTH; i++) {
            lane_mask reached = lane_at_least(target, passed) & lane_greater(fork.guesses[i], 0);
            next = lane_int_select(reached, fork.links[i], next);
            guess = lane_select(reached, fork.guesses[i], guess);
            before = lane_select(reached, passed, before);
            passed += fork.guesses[i];
        }
        link = lane_int_select(open, next, link);
        chance = lane_select(open, chance * lane_max(guess / fork.total, 0), chance);
        left = lane_select(open, lane_clamp((target - before) / guess, 0, 1), left);
    }
    /* Replaces the digits that the descent has used up. */
    left += unit_float(lane_hash((lane_uint)random.y)) * lane_min(0x1p-23f / chance, 1);
    return (lane_choice){~link, chance, lane_clamp(left - lane_floor(left), 0x1p-24f, 1 - 0x1p-24f)};
}

lane_float light_tree_chance(const light_tree *tree, const receiver_lanes *receiver, lane_int light,
                             lane_mask mask)
{
    viewpoint view = viewpoint_of(receiver);
    lane_int rank = (lane_int)lane_gather(tree->ranks, lane_int_select(mask, light, 0)), link = {0};
    lane_mask open = mask & lane_int_at_least(rank, 0);
    lane_float chance = lane_select(open, 1, 0);
    for (; mask_any(open); open &= lane_int_at_least(link, 0)) {
        lane_records nodes = records_at(tree->nodes, link, open);
        fork_lanes fork;
        weigh_children(&nodes, &view, &fork);
        lane_quad firsts = FETCH(&nodes, light_node, first_ranks);
        lane_float first_ranks[LIGHT_TREE_WIDTH] = {firsts.xyz.x, firsts.xyz.y, firsts.xyz.z, firsts.w},
                   guess = {0};
        for (int i = 0; i < LIGHT_TREE_WIDTH; i++) {
            lane_mask reached = lane_int_at_least(rank, (lane_int)first_ranks[i]);
            link = lane_int_select(reached, fork.links[i], link);
            guess = lane_select(reached, fork.guesses[i], guess);
        }
        chance = lane_select(open, chance * lane_max(guess / fork.total, 0), chance);
    }
    return chance;
}
