#include "base/memory.h"

#include "base/bytes.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

#include <cmocka.h>

static void gives_aligned_zeroed_counted_blocks(void **state)
{
    (void)state;
    /* Each side of the size at which blocks leave the heap, and of a huge page. */
    static const size_t sizes[] = {0, 1, 63, 4096, (1 << 20) - 1, 1 << 20, (2 << 20) - 64, (2 << 20) + 1};
    error err;
    for (size_t i = 0; i < 2 * sizeof sizes / sizeof *sizes; i++) {
        size_t size = sizes[i / 2], dirty = 0;
        unsigned char *block = memory_allocate(size, 1, &err);
        assert_non_null(block);
        assert_int_equal((uintptr_t)block % MEMORY_ALIGNMENT, 0);
        assert_int_equal(memory_in_use(), size);
        for (size_t at = 0; at < size + MEMORY_SLACK; at++)
            dirty += block[at] != 0;
        assert_int_equal(dirty, 0);
        memset(block, 0xff, size); /* The next block may be this one again. */
        memory_free(block);
        assert_int_equal(memory_in_use(), 0);
    }
    memory_free(NULL);
}

static void refuses_what_cannot_fit(void **state)
{
    (void)state;
    error err;
    assert_null(memory_allocate(memory_limit(), 1, &err));
    assert_non_null(strstr(err.message, "not enough memory"));
    assert_null(memory_allocate(SIZE_MAX / 2 + 2, 2, &err)); /* The product wraps round to 2. */
    assert_null(memory_allocate(SIZE_MAX, 1, &err));
    assert_int_equal(memory_in_use(), 0);
}

static void heeds_the_address_space_limit(void **state)
{
    (void)state;
    if (getenv("PTLUA_SANITIZER"))
        skip();
    struct rlimit before;
    assert_int_equal(getrlimit(RLIMIT_AS, &before), 0);
    assert_int_equal(setrlimit(RLIMIT_AS, &(struct rlimit){500000000, before.rlim_max}), 0);
    error err;
    void *first = memory_allocate(300, 1000000, &err), *second = memory_allocate(300, 1000000, &err);
    setrlimit(RLIMIT_AS, &before);
    assert_non_null(first);
    assert_null(second);
    assert_string_equal(err.message, "not enough memory: 300 MB more are needed, and the limit is 500 MB");
    memory_free(first);
}

static void grows_an_array_geometrically_and_keeps_its_items(void **state)
{
    (void)state;
    enum { COUNT = 500000 };
    error err;
    uint32_t *array = NULL, moves = 0, wrong = 0;
    for (uint32_t i = 0; i < COUNT; i++) {
        uintptr_t before = (uintptr_t)array;
        assert_true(memory_reserve(&array, i + 1, sizeof *array, &err));
        moves += (uintptr_t)array != before;
        wrong += array[i] != 0;
        array[i] = i;
    }
    assert_in_range(moves, 1, 40);
    assert_false(memory_reserve(&array, SIZE_MAX / 8, sizeof *array, &err));
    for (uint32_t i = 0; i < COUNT; i++)
        wrong += array[i] != i;
    assert_int_equal(wrong, 0);
    memory_free(array);
    assert_int_equal(memory_in_use(), 0);
}

static void keeps_a_byte_buffer_terminated(void **state)
{
    (void)state;
    error err;
    byte_buffer buffer = {0};
    assert_true(bytes_append(&buffer, NULL, 0, &err));
    assert_string_equal((char *)buffer.data, "");
    assert_true(bytes_append(&buffer, "path?", 4, &err) && bytes_append(&buffer, " tracer", 7, &err));
    assert_string_equal((char *)buffer.data, "path tracer");
    assert_int_equal(buffer.size, 11);
    bytes_free(&buffer);
    assert_true(!buffer.data && buffer.size == 0 && memory_in_use() == 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(gives_aligned_zeroed_counted_blocks),
        cmocka_unit_test(refuses_what_cannot_fit),
        cmocka_unit_test(heeds_the_address_space_limit),
        cmocka_unit_test(grows_an_array_geometrically_and_keeps_its_items),
        cmocka_unit_test(keeps_a_byte_buffer_terminated),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
