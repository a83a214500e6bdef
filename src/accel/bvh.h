/* A bounding volume hierarchy with eight children a node, in one block of memory. */
#pragma once

#include "accel/binary_tree.h"
#include "scene/geometry.h"

enum { BVH_WIDTH = 8 };

/* A link's low four bits are 0 for a node, and a leaf's number of primitives otherwise. The rest is where
 * it starts in the block, in units of BVH_UNIT bytes; in a tree of objects, a leaf's is the object. */
typedef uint32_t bvh_link;
enum { BVH_UNIT = 32, BVH_COUNT_BITS = 4, BVH_COUNT_MASK = 15 };

typedef struct {
    _Alignas(64) float planes[3][2][BVH_WIDTH]; /* [axis][lower, upper][child]; inside out for no child */
    bvh_link children[BVH_WIDTH];
    /* For each octant of directions, the children from back to front, four bits each from the lowest. */
    uint32_t orders[8];
} bvh_node;

/* A leaf of n triangles is ten rows of n words: x, y and z of each first vertex, the same of the second
 * and the third, and the triangles' numbers in their geometry. */
enum { LEAF_NUMBER_ROW = 9, LEAF_ROWS = 10 };

typedef struct {
    char *block; /* NULL when the tree is empty */
    bvh_link root;
    box bounds;  /* padded */
    float grain; /* the width of a typical primitive */
} bvh;

/* The links that a traversal can have waiting. */
enum { BVH_STACK_LIMIT = (BVH_WIDTH - 1) * BINARY_DEPTH_LIMIT + 1 };

static inline const void *bvh_follow(const char *block, bvh_link link)
{
    return block + (size_t)(link & ~(bvh_link)BVH_COUNT_MASK) * (BVH_UNIT >> BVH_COUNT_BITS);
}

bool bvh_build_triangles(bvh *tree, const geometry *mesh, bvh_method method, int threads, error *err);

/* Over one or more items, which it reorders. Each leaf is the number of one. */
bool bvh_build_objects(bvh *tree, tree_item *items, uint32_t count, bvh_method method, int threads,
                       error *err);

/* The tree of a whole mesh: built on first use, and kept with the geometry. NULL on failure. */
const bvh *bvh_of_geometry(geometry *mesh, bvh_method method, int threads, error *err);

/* Holds the transformed mesh, more tightly than its transformed box does. */
box bvh_bounds_under(const bvh *tree, const transform *map);

void bvh_free(bvh *tree);
