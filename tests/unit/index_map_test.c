#include "base/index_map.h"

#include "base/memory.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>

#include <cmocka.h>

enum { KEY_COUNT = 5000 };

static char keys[2 * KEY_COUNT];

static void finds_what_was_added_and_nothing_else(void **state)
{
    (void)state;
    error err;
    index_map map = {0};
    uint32_t index;
    for (uint32_t i = 0; i < KEY_COUNT; i++) {
        assert_false(index_map_find(&map, &keys[2 * i], &index));
        assert_true(index_map_add(&map, &keys[2 * i], 3 * i, &err));
    }
    assert_int_equal(map.count, KEY_COUNT);
    for (uint32_t i = 0; i < KEY_COUNT; i++) {
        index = 7;
        assert_false(index_map_find(&map, &keys[2 * i + 1], &index));
        assert_int_equal(index, 7);
        assert_true(index_map_find(&map, &keys[2 * i], &index));
        assert_int_equal(index, 3 * i);
    }
    index_map_free(&map);
    assert_int_equal(memory_in_use(), 0);
}

static void is_empty_and_usable_once_freed(void **state)
{
    (void)state;
    error err;
    index_map map = {0};
    uint32_t index;
    for (uint32_t round = 1; round <= 2; round++) {
        assert_true(index_map_add(&map, keys, round, &err));
        assert_true(index_map_find(&map, keys, &index) && index == round);
        index_map_free(&map);
        assert_false(index_map_find(&map, keys, &index));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(finds_what_was_added_and_nothing_else),
        cmocka_unit_test(is_empty_and_usable_once_freed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
