/* Splits are chosen by the surface area heuristic over bins of centres (Wald 2007, "On fast construction
 * of SAH-based bounding volume hierarchies"), or at the median. */
#include "accel/binary_tree.h"

#include "base/memory.h"
#include "base/thread_pool.h"

#include <stdatomic.h>

enum {
    BIN_LIMIT = 32,
    /* Below this depth only halving is allowed, which ends within the limit for 2^28 items. */
    DEEPEST_SAH_SPLIT = BINARY_DEPTH_LIMIT - 29,
    SMALLEST_SHARED_NODE = 4096,
    PARTITION_BLOCK = 64,
    /* For a large node, one item in so many chooses the plane. */
    SAMPLE_STEP = 8,
    SMALLEST_SAMPLE = 256,
    SMALLEST_TRIANGLE_SAMPLE = 64, /* So few would make a tree of lights noisier. */
    LARGEST_SAMPLE = 2048,
};

typedef struct {
    tree_item *items;
    binary_node *nodes;
    atomic_uint node_count;
    uint32_t leaf_size;
    bvh_method method;
    uint32_t level_start; /* the nodes from here on are not yet split */
    uint32_t shared_size; /* larger nodes are split a level at a time, smaller ones by one thread */
} builder;

/* With the number cleared: as a float it is a denormal, and arithmetic on those is slow. */
static box bounds_of(const tree_item *item)
{
    return (box){(corner)((corner_bits)item->lower & (corner_bits){-1, -1, -1, 0}), item->upper};
}

/* Twice the centre, which sorts the same. */
static corner center_of(box bounds)
{
    return bounds.lower + bounds.upper;
}

static box bounds_of_run(const tree_item *items, uint32_t count)
{
    box bounds = box_empty();
    for (uint32_t i = 0; i < count; i++)
        bounds = box_union(bounds, bounds_of(&items[i]));
    return bounds;
}

static void swap_items(tree_item *a, tree_item *b)
{
    tree_item held = *a;
    *a = *b;
    *b = held;
}

typedef struct {
    uint32_t left_count; /* 0 when there is no split */
    box left, right;
} split;

typedef struct {
    corner start, scale;
    int count;
} binning;

static corner_bits bins_of(const binning *bins, box bounds)
{
    return __builtin_convertvector((center_of(bounds) - bins->start) * bins->scale, corner_bits);
}

static binning make_bins(box centers, uint32_t item_count)
{
    binning bins = {.start = centers.lower};
    bins.count = item_count / 8 + 6 < BIN_LIMIT ? (int)(item_count / 8 + 6) : BIN_LIMIT;
    corner extent = centers.upper - centers.lower;
    for (int axis = 0; axis < 3; axis++)
        bins.scale[axis] = extent[axis] > 1e-30f ? 0.999f * (float)bins.count / extent[axis] : 0;
    return bins;
}

typedef struct {
    binning bins;
    int axis, first_right_bin;
    float cost;
    split result;
} sah_plane;

static bool is_left(const sah_plane *plane, const tree_item *item)
{
    int axis = plane->axis;
    float center = item->lower[axis] + item->upper[axis];
    return (center - plane->bins.start[axis]) * plane->bins.scale[axis] < (float)plane->first_right_bin;
}

/* Lists the misplaced items of a block at each end, then swaps them in pairs: no branch depends on an
 * item (Edelkamp and Weiss 2016, BlockQuicksort). Returns the number on the left. */
static uint32_t partition(tree_item *items, uint32_t count, const sah_plane *plane)
{
    uint32_t strays[2][PARTITION_BLOCK], waiting[2] = {0, 0}, low = 0, high = count;
    while (high - low >= 2 * PARTITION_BLOCK) {
        for (int side = 0; side < 2; side++) {
            if (waiting[side] > 0)
                continue;
            uint32_t found = 0, first = side ? high - PARTITION_BLOCK : low;
            for (uint32_t i = first; i < first + PARTITION_BLOCK; i++) {
                strays[side][found] = i;
                found += is_left(plane, &items[i]) == side;
            }
            waiting[side] = found;
        }
        while (waiting[0] > 0 && waiting[1] > 0)
            swap_items(&items[strays[0][--waiting[0]]], &items[strays[1][--waiting[1]]]);
        low += waiting[0] == 0 ? PARTITION_BLOCK : 0;
        high -= waiting[1] == 0 ? PARTITION_BLOCK : 0;
    }
    for (uint32_t i = low; i < high; i++) {
        bool goes_left = is_left(plane, &items[i]);
        swap_items(&items[low], &items[i]);
        low += goes_left;
    }
    return low;
}

/* A leaf is tested in one go, so a set costs as many leaves as it fills. */
static float set_cost(box bounds, uint32_t count, uint32_t leaf_size)
{
    uint32_t leaves = (count + leaf_size - 1) >> __builtin_ctz(leaf_size);
    return box_area(bounds) * (float)leaves;
}

static sah_plane find_sah_plane(const tree_item *items, uint32_t count, box centers, uint32_t leaf_size)
{
    sah_plane best = {.bins = make_bins(centers, count), .cost = INFINITY};
    box bounds[3][BIN_LIMIT];
    uint32_t counts[3][BIN_LIMIT];
    for (int axis = 0; axis < 3; axis++)
        for (int bin = 0; bin < best.bins.count; bin++) {
            bounds[axis][bin] = box_empty();
            counts[axis][bin] = 0;
        }
    for (uint32_t i = 0; i < count; i++) {
        box item = bounds_of(&items[i]);
        corner_bits bin = bins_of(&best.bins, item);
#pragma GCC unroll 3
        for (int axis = 0; axis < 3; axis++) {
            bounds[axis][bin[axis]] = box_union(bounds[axis][bin[axis]], item);
            counts[axis][bin[axis]]++;
        }
    }
    for (int axis = 0; axis < 3; axis++) {
        box right[BIN_LIMIT + 1], left = box_empty();
        right[best.bins.count] = box_empty();
        for (int bin = best.bins.count - 1; bin > 0; bin--)
            right[bin] = box_union(right[bin + 1], bounds[axis][bin]);
        uint32_t left_count = 0;
        for (int bin = 1; bin < best.bins.count; bin++) {
            left = box_union(left, bounds[axis][bin - 1]);
            left_count += counts[axis][bin - 1];
            float cost =
                set_cost(left, left_count, leaf_size) + set_cost(right[bin], count - left_count, leaf_size);
            if (cost < best.cost && left_count > 0 && left_count < count) {
                best.axis = axis;
                best.first_right_bin = bin;
                best.cost = cost;
                best.result = (split){left_count, left, right[bin]};
            }
        }
    }
    return best;
}

static box centers_of_run(const tree_item *items, uint32_t count)
{
    box centers = box_empty();
    for (uint32_t i = 0; i < count; i++)
        centers = box_with_point(centers, center_of(bounds_of(&items[i])));
    return centers;
}

/* A few items stay together unless they are far apart. */
static bool is_sparse(const tree_item *items, const binary_node *node)
{
    float covered = 0;
    for (uint32_t i = 0; i < node->count; i++)
        covered += box_area(bounds_of(&items[i]));
    return covered < 0.5f * box_area(node->bounds);
}

/* A sample misses an item that is far larger than the rest, but `node->bounds` then shows that there is one.
 */
__attribute__((noinline)) /* or every level of the recursion would hold a sample */
static split
split_by_sample(const builder *build, const binary_node *node)
{
    tree_item *items = build->items + node->first, sample[LARGEST_SAMPLE];
    uint32_t size = node->count / SAMPLE_STEP < LARGEST_SAMPLE ? node->count / SAMPLE_STEP : LARGEST_SAMPLE;
    for (uint32_t i = 0; i < size; i++)
        sample[i] = items[(uint64_t)(i * 0x9e3779b9U) * node->count >> 32];
    if (box_area(bounds_of_run(sample, size)) < 0.75f * box_area(node->bounds))
        return (split){0};
    sah_plane plane = find_sah_plane(sample, size, centers_of_run(sample, size), 1);
    uint32_t left = plane.result.left_count > 0 ? partition(items, node->count, &plane) : 0;
    return (split){left, bounds_of_run(items, left), bounds_of_run(items + left, node->count - left)};
}

static split split_by_sah(const builder *build, const binary_node *node)
{
    tree_item *items = build->items + node->first;
    uint32_t smallest_sample = build->leaf_size > 1 ? SMALLEST_TRIANGLE_SAMPLE : SMALLEST_SAMPLE;
    split sampled = node->count >= SAMPLE_STEP * smallest_sample ? split_by_sample(build, node) : (split){0};
    if (sampled.left_count > 0)
        return sampled;
    bool fits = node->count <= build->leaf_size;
    if (fits && !is_sparse(items, node))
        return (split){0};
    sah_plane plane =
        find_sah_plane(items, node->count, centers_of_run(items, node->count), build->leaf_size);
    if (plane.result.left_count == 0 || (fits && plane.cost > 0.5f * box_area(node->bounds)))
        return (split){0};
    partition(items, node->count, &plane);
    return plane.result;
}

/* Hoare's selection: afterwards no item before `middle` has its centre beyond one after it. */
static void select_middle(tree_item *items, int64_t count, int64_t middle, int axis)
{
    uint64_t random = 1;
    for (int64_t low = 0, high = count - 1; low < high;) {
        random = random * 6364136223846793005U + 1;
        float pivot = center_of(bounds_of(&items[low + (int64_t)(random >> 33) % (high - low + 1)]))[axis];
        int64_t i = low, j = high;
        while (i <= j) {
            while (center_of(bounds_of(&items[i]))[axis] < pivot)
                i++;
            while (center_of(bounds_of(&items[j]))[axis] > pivot)
                j--;
            if (i <= j)
                swap_items(&items[i++], &items[j--]);
        }
        if (j < middle)
            low = i;
        if (middle < i)
            high = j;
    }
}

static split split_in_half(const builder *build, const binary_node *node)
{
    tree_item *items = build->items + node->first;
    uint32_t half = node->count / 2;
    if (build->method == BVH_NONE) /* Boxes that never shrink send every ray to every leaf. */
        return (split){half, node->bounds, node->bounds};
    box centers = centers_of_run(items, node->count);
    corner extent = centers.upper - centers.lower;
    int widest = extent[1] > extent[0] ? 1 : 0;
    select_middle(items, node->count, half, extent[2] > extent[widest] ? 2 : widest);
    return (split){half, bounds_of_run(items, half), bounds_of_run(items + half, node->count - half)};
}

static void split_node(builder *build, binary_node *node)
{
    split halves = {0};
    if (build->method == BVH_SAH && node->count > 1 && node->depth < DEEPEST_SAH_SPLIT)
        halves = split_by_sah(build, node);
    if (halves.left_count == 0 && node->count > build->leaf_size)
        halves = split_in_half(build, node);
    if (halves.left_count == 0)
        return;
    node->children = atomic_fetch_add_explicit(&build->node_count, 2, memory_order_relaxed);
    build->nodes[node->children] =
        (binary_node){halves.left, node->first, halves.left_count, 0, node->depth + 1};
    build->nodes[node->children + 1] = (binary_node){halves.right, node->first + halves.left_count,
                                                     node->count - halves.left_count, 0, node->depth + 1};
}

static void split_subtree(builder *build, binary_node *node)
{
    split_node(build, node);
    for (uint32_t side = 0; node->children && side < 2; side++)
        split_subtree(build, &build->nodes[node->children + side]);
}

static void split_if_large(void *context, size_t item)
{
    builder *build = context;
    binary_node *node = &build->nodes[build->level_start + item];
    if (node->count > build->shared_size)
        split_node(build, node);
}

static void finish_if_small(void *context, size_t item)
{
    builder *build = context;
    if (build->nodes[item].count <= build->shared_size)
        split_subtree(build, &build->nodes[item]);
}

bool binary_tree_build(binary_tree *tree, tree_item *items, uint32_t count, uint32_t leaf_size,
                       bvh_method method, int threads, error *err)
{
    builder build = {.items = items, .node_count = 1, .leaf_size = leaf_size, .method = method};
    build.shared_size = count / (16 * (uint32_t)threads) + SMALLEST_SHARED_NODE;
    build.nodes = memory_allocate(2 * (size_t)count, sizeof(binary_node), err);
    if (!build.nodes)
        return false;
    build.nodes[0] = (binary_node){.bounds = bounds_of_run(items, count), .count = count};

    bool built = true;
    for (uint32_t end; built && (end = build.node_count) > build.level_start; build.level_start = end)
        built = thread_pool_for(threads, end - build.level_start, split_if_large, &build, err);
    if (!built || !thread_pool_for(threads, build.node_count, finish_if_small, &build, err)) {
        memory_free(build.nodes);
        return false;
    }
    *tree = (binary_tree){build.nodes, build.node_count};
    return true;
}
