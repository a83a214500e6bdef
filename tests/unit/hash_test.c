#include "base/hash.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

static hash hash_texts(const char *first, const char *second)
{
    hash state = {0};
    hash_add(&state, first, strlen(first));
    if (second)
        hash_add(&state, second, strlen(second));
    return state;
}

/* Stored files are keyed by these values. */
static void never_changes(void **state)
{
    (void)state;
    assert_int_equal(hash_mix(0x9e3779b97f4a7c15U), 0xe220a8397b1dcdafU); /* SplitMix64's first from seed 0 */
    hash expected = {0x604addb3bdf4c193U, 0x2e992ba8f9135c31U};
    assert_true(hash_equal(hash_texts("a physically based path tracer", NULL), expected));
}

static void tells_order_boundaries_and_lengths_apart(void **state)
{
    (void)state;
    assert_false(hash_equal(hash_texts("ab", "c"), hash_texts("c", "ab")));
    assert_false(hash_equal(hash_texts("ab", "c"), hash_texts("a", "bc")));
    assert_false(hash_equal(hash_texts("abc", ""), hash_texts("abc", NULL)));
    static const char zeros[40];
    hash seen[sizeof zeros] = {{0}};
    for (size_t size = 0; size < sizeof zeros; size++) {
        hash_add(&seen[size], zeros, size);
        for (size_t shorter = 0; shorter < size; shorter++)
            assert_false(hash_equal(seen[size], seen[shorter]));
    }
}

static void spreads_every_bit_over_both_halves(void **state)
{
    (void)state;
    unsigned char bytes[37] = {0};
    hash plain = {0};
    HASH_ADD(&plain, bytes);
    for (size_t bit = 0; bit < 8 * sizeof bytes; bit++) {
        hash flipped = {0};
        bytes[bit / 8] = (unsigned char)(1 << bit % 8);
        HASH_ADD(&flipped, bytes);
        bytes[bit / 8] = 0;
        /* Of 64 fair coins, 32 differ, with a standard deviation of 4. */
        assert_in_range(__builtin_popcountll(plain.low ^ flipped.low), 32 - 5 * 4, 32 + 5 * 4);
        assert_in_range(__builtin_popcountll(plain.high ^ flipped.high), 32 - 5 * 4, 32 + 5 * 4);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(never_changes),
        cmocka_unit_test(tells_order_boundaries_and_lengths_apart),
        cmocka_unit_test(spreads_every_bit_over_both_halves),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
