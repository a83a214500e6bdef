#include "scene/placement.h"

#include "base/index_map.h"
#include "base/memory.h"

/* About what a compiled scene spends on each placement. */
enum { PLACEMENT_COST = 512 };

enum { PREFETCH_DISTANCE = 8 };

typedef struct {
    double placements; /* a double, since groups that share groups multiply */
    int height;        /* of the groups from here down; 0 while it is being measured */
} extent;

/* Each group is measured once, however often it is used, so a refusal takes no longer than the script did. */
typedef struct {
    index_map numbers;
    extent *extents;
    uint32_t count;
} survey;

static bool refuse_depth(error *err)
{
    return error_set(err, "groups are nested deeper than the limit of %d", GROUP_DEPTH_LIMIT);
}

/* The usual instance: a group that only places one shape. It is quicker to measure again than to look up. */
static bool is_wrapper(const node *group)
{
    return group->child_count == 1 && group->children[0]->kind != NODE_GROUP;
}

/* Nodes lie all over the heap, so a long list of them would be one cache miss after another. */
static const node *fetch_child(const node *group, size_t index)
{
    if (index + 2 * (size_t)PREFETCH_DISTANCE < group->child_count) {
        const node *far = group->children[index + 2 * (size_t)PREFETCH_DISTANCE];
        __builtin_prefetch(far);
        __builtin_prefetch(&far->child_count);
        __builtin_prefetch(group->children[index + PREFETCH_DISTANCE]->children);
    }
    return group->children[index];
}

/* `depth` counts the groups above `item`. */
static bool measure(survey *groups, const node *item, int depth, extent *result, error *err)
{
    *result = (extent){.placements = item->kind != NODE_GROUP};
    if (item->kind == NODE_MESH && !item->geometry)
        return error_set(err, "one of the shapes has been closed");
    if (item->kind != NODE_GROUP)
        return true;
    if (is_wrapper(item) && depth <= GROUP_DEPTH_LIMIT) {
        bool is_sound = measure(groups, item->children[0], depth + 1, result, err);
        result->height++;
        return is_sound;
    }
    uint32_t number;
    if (groups->extents && index_map_find(&groups->numbers, item, &number)) {
        *result = groups->extents[number];
        if (result->height == 0)
            return error_set(err, "a group contains itself: groups cannot form a cycle");
        return depth + result->height - 1 <= GROUP_DEPTH_LIMIT || refuse_depth(err);
    }
    if (depth > GROUP_DEPTH_LIMIT)
        return refuse_depth(err);
    number = groups->count++;
    if (!memory_reserve(&groups->extents, groups->count, sizeof(extent), err) ||
        !index_map_add(&groups->numbers, item, number, err))
        return false;
    for (size_t i = 0; i < item->child_count; i++) {
        extent child;
        if (!measure(groups, fetch_child(item, i), depth + 1, &child, err))
            return false;
        result->placements += child.placements;
        result->height = child.height > result->height ? child.height : result->height;
    }
    result->height++;
    groups->extents[number] = *result;
    return true;
}

/* Returns where the list ends. */
static placement *unroll(const survey *groups, const node *item, const placement *outer, placement *next)
{
    placement here = {item, item->material ? item->material : outer->material,
                      transform_compose(&outer->to_world, &item->transform)};
    if (item->kind != NODE_GROUP) {
        *next = here;
        return next + 1;
    }
    uint32_t number;
    if (is_wrapper(item) || (groups->extents && index_map_find(&groups->numbers, item, &number) &&
                             groups->extents[number].placements > 0))
        for (size_t i = 0; i < item->child_count; i++)
            next = unroll(groups, fetch_child(item, i), &here, next);
    return next;
}

static bool check_count(double count, error *err)
{
    size_t limit = memory_limit() / PLACEMENT_COST;
    limit = limit < INT32_MAX ? limit : INT32_MAX;
    if (count <= (double)limit)
        return true;
    return error_set(err, "the groups place %.10g shapes, and the limit in this memory is %zu", count, limit);
}

bool placement_list(const node *root, const transform *outer, placement **list, size_t *count, error *err)
{
    survey groups = {0};
    extent whole;
    *list = NULL;
    *count = 0;
    if (measure(&groups, root, 0, &whole, err) && check_count(whole.placements, err))
        *list = memory_allocate((size_t)whole.placements, sizeof **list, err);
    if (*list)
        *count = (size_t)(unroll(&groups, root, &(placement){.to_world = *outer}, *list) - *list);
    index_map_free(&groups.numbers);
    memory_free(groups.extents);
    return *list != NULL;
}
