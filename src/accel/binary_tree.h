/* The first half of building a BVH: splitting a set of boxes in two, again and again. */
#pragma once

#include "accel/box.h"
#include "accel/bvh_method.h"
#include "base/error.h"

/* The box of one primitive. Its number rides in the lower corner's spare float. */
typedef box tree_item;

static inline tree_item tree_item_make(box bounds, uint32_t number)
{
    corner_bits lower = (corner_bits)bounds.lower;
    lower[3] = (int32_t)number;
    return (tree_item){(corner)lower, bounds.upper};
}

static inline uint32_t tree_item_number(const tree_item *item)
{
    return (uint32_t)((corner_bits)item->lower)[3];
}

typedef struct {
    box bounds;
    uint32_t first, count; /* its run of the items */
    uint32_t children;     /* the first of two neighbours, both later than this node; 0 for a leaf */
    uint32_t depth;
} binary_node;

enum { BINARY_DEPTH_LIMIT = 64 };

typedef struct {
    binary_node *nodes; /* the root is first; free with memory_free() */
    uint32_t node_count;
} binary_tree;

/* Reorders one or more items into leaves of at most `leaf_size`, a power of two. The tree's shape does not
 * depend on `threads`, and its depth is within the limit whatever the items. */
bool binary_tree_build(binary_tree *tree, tree_item *items, uint32_t count, uint32_t leaf_size,
                       bvh_method method, int threads, error *err);
