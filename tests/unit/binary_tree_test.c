#include "model_support.h"

#include "accel/binary_tree.h"

static box coincident(uint32_t number)
{
    (void)number;
    return (box){{0, 0, 0, 0}, {1, 1, 0, 0}};
}

static box huge_among_tiny(uint32_t number)
{
    corner start = {(float)(number % 101), (float)(number % 103), (float)(number % 107), 0};
    return (box){start * 1e-6F, (start + 1) * (number == 7 ? 1e12F : 1e-6F)};
}

/* The best split of these takes off only the largest few. */
static box ever_larger(uint32_t number)
{
    float size = ldexpf(1, (int)(number % 150) - 100);
    corner start = {0};
    start[number % 3] = size;
    return (box){start, start + size};
}

/* The tree is no deeper than `depth_limit`, and its leaves hold every item once, within their bounds. */
static void check_tree(box (*box_of)(uint32_t number), uint32_t count, bvh_method method,
                       uint32_t depth_limit)
{
    error err;
    tree_item *items = memory_allocate(count, sizeof *items, &err);
    bool *seen = memory_allocate(count, sizeof *seen, &err);
    for (uint32_t i = 0; i < count; i++)
        items[i] = tree_item_make(box_of(i), i);
    binary_tree tree;
    assert_true(binary_tree_build(&tree, items, count, 4, method, 1, &err));
    uint32_t sound = 0;
    for (const binary_node *leaf = tree.nodes; leaf < tree.nodes + tree.node_count; leaf++)
        for (uint32_t i = 0; !leaf->children && i < leaf->count; i++) {
            uint32_t number = tree_item_number(&items[leaf->first + i]);
            box own = box_of(number);
            sound += !seen[number] && leaf->count <= 4 && leaf->depth <= depth_limit &&
                     corner_largest(leaf->bounds.lower - own.lower) <= 0 &&
                     corner_largest(own.upper - leaf->bounds.upper) <= 0;
            seen[number] = true;
        }
    assert_int_equal(sound, count);
    memory_free(tree.nodes);
    memory_free(seen);
    memory_free(items);
}

static void awkward_items_give_trees_of_bounded_depth(void **state)
{
    (void)state;
    const bvh_method methods[] = {BVH_SAH, BVH_MEDIAN};
    for (int i = 0; i < 2; i++) {
        check_tree(coincident, 1000000, methods[i], 20);
        check_tree(huge_among_tiny, 50000, methods[i], 30);
        check_tree(ever_larger, 50000, methods[i], BINARY_DEPTH_LIMIT);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(awkward_items_give_trees_of_bounded_depth)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
