/* The second half of building a BVH: merging a binary tree's nodes into wide ones so that their summed area
 * is least (Ylitie, Karras and Laine 2017, section 3.1), and laying them out depth first. */
#include "accel/bvh.h"

#include "base/memory.h"
#include "base/thread_pool.h"

#include <string.h>

enum { ITEM_LIMIT = 1 << (32 - BVH_COUNT_BITS), CHUNK = 8192 };

/* How a subtree is best spread over up to n places in a wide node: the places that its left child gets,
 * at [n - 1], or 0 to take a single place itself. */
typedef struct {
    uint8_t left_places[BVH_WIDTH];
} merge_plan;

typedef struct {
    float with_places[BVH_WIDTH];
} merge_costs;

typedef struct {
    binary_tree binary;
    merge_plan *plans;
    uint32_t *order;      /* the items' numbers, leaf by leaf */
    const geometry *mesh; /* NULL for a tree of objects */
    uint32_t *leaf_units; /* where each binary leaf goes */
    char *block;          /* NULL while measuring */
    size_t node_units, next_leaf_unit;
} layout;

static merge_costs plan_merges(const layout *out, uint32_t index)
{
    const binary_node *node = &out->binary.nodes[index];
    merge_costs best = {0};
    if (!node->children)
        return best;
    merge_costs left = plan_merges(out, node->children), right = plan_merges(out, node->children + 1);
    merge_plan *plan = &out->plans[index];
    for (int places = 2; places <= BVH_WIDTH; places++) {
        float least = INFINITY;
        int choice = places / 2;
        for (int given = 1; given < places; given++) {
            float cost = left.with_places[given - 1] + right.with_places[places - given - 1];
            choice = cost < least ? given : choice;
            least = cost < least ? cost : least;
        }
        best.with_places[places - 1] = least;
        plan->left_places[places - 1] = (uint8_t)choice;
    }
    float as_one_node = box_area(node->bounds) + best.with_places[BVH_WIDTH - 1];
    best.with_places[0] = as_one_node;
    for (int places = 2; places < BVH_WIDTH; places++)
        if (as_one_node < best.with_places[places - 1]) {
            best.with_places[places - 1] = as_one_node;
            plan->left_places[places - 1] = 0;
        }
    return best;
}

typedef struct {
    uint32_t members[BVH_WIDTH], count;
    uint32_t orders[8];
} wide_node;

/* The octants in which a ray meets `left` before `right`, judged on the axis that parts them best. */
static unsigned octants_meeting_first(box left, box right)
{
    static const unsigned backwards[3] = {0xaa, 0xcc, 0xf0};
    corner shift = (right.lower + right.upper) - (left.lower + left.upper);
    corner gap =
        corner_max(shift, -shift) / ((left.upper - left.lower) + (right.upper - right.lower) + 1e-30f);
    int axis = gap[1] > gap[0] ? 1 : 0;
    axis = gap[2] > gap[axis] ? 2 : axis;
    return shift[axis] < 0 ? backwards[axis] : ~backwards[axis];
}

/* Appends the binary nodes that stand for `index` in `places` places. */
static void spread(const layout *out, uint32_t index, int places, wide_node *wide)
{
    int left_places = out->plans[index].left_places[places - 1];
    if (left_places == 0) {
        wide->members[wide->count++] = index;
        return;
    }
    uint32_t left = out->binary.nodes[index].children, start = 4 * wide->count;
    spread(out, left, left_places, wide);
    uint32_t left_bits = 4 * wide->count - start;
    spread(out, left + 1, places - left_places, wide);
    if (!out->block) /* Measuring needs no order. */
        return;
    uint32_t right_bits = 4 * wide->count - start - left_bits;
    uint32_t left_mask = ((1U << left_bits) - 1) << start, right_mask = ((1U << right_bits) - 1)
                                                                        << (start + left_bits);
    unsigned swapped =
        octants_meeting_first(out->binary.nodes[left].bounds, out->binary.nodes[left + 1].bounds);
    for (int octant = 0; octant < 8; octant++) {
        uint32_t order = wide->orders[octant];
        if (swapped >> octant & 1)
            wide->orders[octant] = (order & ~(left_mask | right_mask)) | (order & left_mask) << right_bits |
                                   (order & right_mask) >> left_bits;
    }
}

static bvh_link place_leaf(layout *out, uint32_t index)
{
    const binary_node *leaf = &out->binary.nodes[index];
    if (!out->mesh)
        return out->order[leaf->first] << BVH_COUNT_BITS | 1;
    out->leaf_units[index] = (uint32_t)out->next_leaf_unit;
    out->next_leaf_unit += (sizeof(float) * LEAF_ROWS * leaf->count + BVH_UNIT - 1) / BVH_UNIT;
    return out->leaf_units[index] << BVH_COUNT_BITS | leaf->count;
}

static bvh_link place_subtree(layout *out, uint32_t index)
{
    if (!out->binary.nodes[index].children)
        return place_leaf(out, index);
    size_t unit = out->node_units;
    out->node_units += sizeof(bvh_node) / BVH_UNIT;
    wide_node wide = {0};
    for (int octant = 0; octant < 8; octant++)
        wide.orders[octant] = 0x76543210;
    spread(out, index, BVH_WIDTH, &wide);
    bvh_link links[BVH_WIDTH] = {0};
    for (uint32_t child = 0; child < wide.count; child++)
        links[child] = place_subtree(out, wide.members[child]);
    if (out->block) {
        bvh_node *node = (bvh_node *)(out->block + unit * BVH_UNIT);
        memcpy(node->children, links, sizeof links);
        memcpy(node->orders, wide.orders, sizeof wide.orders);
        for (uint32_t child = 0; child < BVH_WIDTH; child++) {
            box bounds =
                child < wide.count ? box_padded(out->binary.nodes[wide.members[child]].bounds) : box_empty();
            for (int axis = 0; axis < 3; axis++) {
                node->planes[axis][0][child] = bounds.lower[axis];
                node->planes[axis][1][child] = bounds.upper[axis];
            }
        }
    }
    return (bvh_link)unit << BVH_COUNT_BITS;
}

static size_t chunk_count(size_t items)
{
    return (items + CHUNK - 1) / CHUNK;
}

static size_t chunk_end(size_t chunk, size_t items)
{
    return (chunk + 1) * CHUNK < items ? (chunk + 1) * CHUNK : items;
}

static void fill_leaves(void *context, size_t chunk)
{
    const layout *out = context;
    for (size_t index = chunk * CHUNK; index < chunk_end(chunk, out->binary.node_count); index++) {
        const binary_node *leaf = &out->binary.nodes[index];
        float *rows = (float *)(out->block + (size_t)out->leaf_units[index] * BVH_UNIT);
        for (size_t i = 0; !leaf->children && i < leaf->count; i++) {
            uint32_t triangle = out->order[leaf->first + i];
            for (size_t vertex = 0; vertex < 3; vertex++) {
                const float *position = geometry_corner(out->mesh, triangle, vertex);
                for (size_t axis = 0; axis < 3; axis++)
                    rows[(3 * vertex + axis) * leaf->count + i] = position[axis];
            }
            memcpy(&rows[(size_t)LEAF_NUMBER_ROW * leaf->count + i], &triangle, sizeof triangle);
        }
    }
}

static bool lay_out(bvh *tree, layout *out, int threads, error *err)
{
    out->plans = memory_allocate(out->binary.node_count, sizeof(merge_plan), err);
    out->leaf_units = memory_allocate(out->binary.node_count, sizeof(uint32_t), err);
    if (!out->plans || !out->leaf_units)
        return false;
    plan_merges(out, 0);
    place_subtree(out, 0);
    size_t units = out->node_units + out->next_leaf_unit;
    if (units >= ITEM_LIMIT)
        return error_set(err, "a mesh's BVH would be over the limit of 8 GB: split the mesh");
    out->block = memory_allocate(units, BVH_UNIT, err);
    if (!out->block)
        return false;
    out->next_leaf_unit = out->node_units; /* Nodes come first, so that each starts on a cache line. */
    out->node_units = 0;
    const binary_node *root = &out->binary.nodes[0];
    *tree = (bvh){out->block, place_subtree(out, 0), box_padded(root->bounds),
                  sqrtf(2 * box_area(root->bounds) / (float)root->count)};
    return !out->mesh || thread_pool_for(threads, chunk_count(out->binary.node_count), fill_leaves, out, err);
}

static bool sort_into_leaves(layout *out, tree_item *items, uint32_t count, bvh_method method, int threads,
                             error *err)
{
    if (count >= ITEM_LIMIT)
        return error_set(err, "%u primitives are over a BVH's limit of %d", count, ITEM_LIMIT);
    out->order = memory_allocate(count, sizeof(uint32_t), err);
    if (!out->order ||
        !binary_tree_build(&out->binary, items, count, out->mesh ? BVH_WIDTH : 1, method, threads, err))
        return false;
    for (uint32_t i = 0; i < count; i++)
        out->order[i] = tree_item_number(&items[i]);
    return true;
}

/* Frees the scaffolding, and after a failure the tree. */
static bool finish(bvh *tree, layout *out, bool built)
{
    memory_free(out->binary.nodes);
    memory_free(out->plans);
    memory_free(out->order);
    memory_free(out->leaf_units);
    if (!built)
        bvh_free(tree);
    return built;
}

bool bvh_build_objects(bvh *tree, tree_item *items, uint32_t count, bvh_method method, int threads,
                       error *err)
{
    *tree = (bvh){0};
    layout out = {0};
    bool built =
        sort_into_leaves(&out, items, count, method, threads, err) && lay_out(tree, &out, threads, err);
    return finish(tree, &out, built);
}

typedef struct {
    const geometry *mesh;
    tree_item *items;
    uint32_t count;
} triangle_items;

static void bound_triangles(void *context, size_t chunk)
{
    const triangle_items *list = context;
    for (size_t triangle = chunk * CHUNK; triangle < chunk_end(chunk, list->count); triangle++) {
        box bounds = box_empty();
        for (size_t vertex = 0; vertex < 3; vertex++)
            bounds = box_with_point(bounds, corner_at(geometry_corner(list->mesh, triangle, vertex)));
        list->items[triangle] = tree_item_make(bounds, (uint32_t)triangle);
    }
}

bool bvh_build_triangles(bvh *tree, const geometry *mesh, bvh_method method, int threads, error *err)
{
    *tree = (bvh){0};
    uint32_t triangle_count = mesh->triangle_count;
    if (triangle_count == 0)
        return true;
    layout out = {.mesh = mesh};
    triangle_items list = {mesh, memory_allocate(triangle_count, sizeof(tree_item), err), triangle_count};
    bool sorted = list.items &&
                  thread_pool_for(threads, chunk_count(list.count), bound_triangles, &list, err) &&
                  sort_into_leaves(&out, list.items, list.count, method, threads, err);
    memory_free(list.items); /* before the block is made, to keep the peak low */
    return finish(tree, &out, sorted && lay_out(tree, &out, threads, err));
}

static void free_trees(void *data)
{
    bvh *trees = data;
    for (int method = 0; method < BVH_METHOD_COUNT; method++)
        bvh_free(&trees[method]);
    memory_free(trees);
}

const bvh *bvh_of_geometry(geometry *mesh, bvh_method method, int threads, error *err)
{
    if (!mesh->derived.data)
        mesh->derived = (attachment){memory_allocate(BVH_METHOD_COUNT, sizeof(bvh), err), free_trees};
    bvh *trees = mesh->derived.data;
    if (!trees)
        return NULL;
    bool ready = trees[method].block || bvh_build_triangles(&trees[method], mesh, method, threads, err);
    return ready ? &trees[method] : NULL;
}

box bvh_bounds_under(const bvh *tree, const transform *map)
{
    if (!tree->block || tree->root & BVH_COUNT_MASK)
        return box_transformed(tree->bounds, map);
    const bvh_node *root = bvh_follow(tree->block, tree->root);
    box bounds = box_empty();
    for (int child = 0; child < BVH_WIDTH && root->planes[0][0][child] <= root->planes[0][1][child];
         child++) {
        box part = {{root->planes[0][0][child], root->planes[1][0][child], root->planes[2][0][child]},
                    {root->planes[0][1][child], root->planes[1][1][child], root->planes[2][1][child]}};
        bounds = box_union(bounds, box_transformed(part, map));
    }
    return bounds;
}

void bvh_free(bvh *tree)
{
    memory_free(tree->block);
    *tree = (bvh){0};
}
