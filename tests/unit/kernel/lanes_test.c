#include "kernel_support.h"

#include "kernel/lane_fetch.h"
#include "kernel/queue.h"

enum { ROUNDS = 100000 / LANES };

/* What the C library makes of each lane times `scale`, in doubles. */
static lane_float by_libm(double (*function)(double), lane_float x, double scale)
{
    FOR_EACH_LANE (lane, MASK_ALL)
        x[lane] = (float)function(x[lane] * scale);
    return x;
}

static lane_float pairs_by_libm(double (*function)(double, double), lane_float x, lane_float y)
{
    FOR_EACH_LANE (lane, MASK_ALL)
        x[lane] = (float)function(x[lane], y[lane]);
    return x;
}

static void angles_match_libm(void **state)
{
    (void)state;
    for (int round = 0; round < ROUNDS; round++) {
        lane_float turns = round < 4 ? lane_to_float(lane_numbers() - 4 * round) / 8 : random_lanes(-3, 3);
        lane_point point = lane_on_circle(turns);
        ASSERT_LANES(MASK_ALL, point.x, by_libm(cos, turns, 2 * M_PI), 4e-7, 1);
        ASSERT_LANES(MASK_ALL, point.y, by_libm(sin, turns, 2 * M_PI), 4e-7, 1);
        lane_float size = lane_exp(random_lanes(-40, 40)), x = point.x * size, y = point.y * size;
        ASSERT_LANES(MASK_ALL, lane_turns_of(y, x), pairs_by_libm(atan2, y, x) / (2 * PI), 1e-7, 1);
    }
    ASSERT_LANES(MASK_ALL, lane_turns_of(lane_of(0), lane_of(0)), 0, 0, 0);
}

static void powers_match_libm(void **state)
{
    (void)state;
    for (int round = 0; round < ROUNDS; round++) {
        lane_float x = round % 2 ? random_lanes(-86, 87) : random_lanes(-1, 1), power = lane_exp(x);
        ASSERT_LANES(MASK_ALL, power, by_libm(exp, x, 1), 3e-7, 0);
        ASSERT_LANES(MASK_ALL, lane_log(power), by_libm(log, power, 1), 4e-7, 0);
        lane_float base = random_lanes(0.01F, 1), exponent = random_lanes(0, 10);
        ASSERT_LANES(MASK_ALL, lane_pow(base, exponent), pairs_by_libm(pow, base, exponent), 1e-5, 0);
        ASSERT_LANES(MASK_ALL, lane_floor(x), by_libm(floor, x, 1), 0, 0);
    }
    ASSERT_LANES(MASK_ALL, lane_exp(lane_of(-INFINITY)), 0, 0, 0);
    ASSERT_LANES(MASK_ALL, lane_pow(lane_of(0), lane_of(0.01F)), 0, 0, 0);
    ASSERT_LANES(MASK_ALL, lane_pow(lane_of(0), lane_of(0)), 1, 0, 0);
    ASSERT_LANES(MASK_ALL, lane_pow(lane_of(1), lane_of(1e6F)), 1, 0, 0);
}

static void a_difference_of_products_survives_cancellation(void **state)
{
    (void)state;
    for (int round = 0; round < ROUNDS; round++) {
        lane_float a = random_lanes(1, 2), b = random_lanes(-2, 2), c = random_lanes(1, 2), d = a * b / c;
        lane_float exact = {0};
        FOR_EACH_LANE (lane, MASK_ALL)
            exact[lane] = (float)((double)a[lane] * b[lane] - (double)c[lane] * d[lane]);
        ASSERT_LANES(MASK_ALL, lane_difference_of_products(a, b, c, d), exact, 0x1p-22, 0);
    }
}

static void a_nan_gives_way_in_minima_and_comparisons(void **state)
{
    (void)state;
    volatile float unknown = NAN;
    lane_float lanes = lane_of((float)unknown);
    ASSERT_LANES(MASK_ALL, lane_min(lanes, 2), 2, 0, 0);
    ASSERT_LANES(MASK_ALL, lane_max(lanes, 2), 2, 0, 0);
    assert_false(mask_any(lane_at_most(lanes, 0) | lane_at_least(lanes, 0) | lane_equal(lanes, lanes)));
}

static void frames_are_orthonormal_and_right_handed(void **state)
{
    (void)state;
    for (int round = 0; round < ROUNDS; round++) {
        lane_frame frame = frame_around(round < 2 ? direction_at(lane_of(round ? 1 : -1), lane_of(0))
                                                  : vec_normalize(random_directions(-1, 1)));
        ASSERT_LANES(MASK_ALL, vec_length(frame.x), 1, 1e-6, 1);
        ASSERT_LANES(MASK_ALL, vec_dot(frame.x, frame.y), 0, 1e-6, 1);
        ASSERT_LANES(MASK_ALL, vec_length(vec_sub(vec_cross(frame.x, frame.y), frame.z)), 0, 2e-6, 1);
    }
}

static void bits_are_reversed(void **state)
{
    (void)state;
    for (uint32_t first = 0; first < 32; first += LANES) {
        lane_uint bit = (lane_uint)lane_numbers() + first, one = lane_uint_of(1U);
        lane_uint reversed = lane_reverse_bits(one << bit), expected = one << (31 - bit);
        assert_memory_equal(&reversed, &expected, sizeof expected);
    }
}

static void records_are_fetched_and_added_to_by_lane(void **state)
{
    (void)state;
    for (int round = 0; round < 100; round++) {
        float table[8][4], expected[8][4];
        for (int i = 0; i < 32; i++)
            table[i / 4][i % 4] = expected[i / 4][i % 4] = (float)i;
        lane_int row = lane_truncate(random_lanes(0, round % 4 ? 8 : 1));
        lane_mask mask = lane_less(random_lanes(0, 1), 0.7F) | mask_first(1);
        lane_records records = records_at(table, lane_int_select(mask, row, INT32_MIN), mask);
        lane_quad quad = fetch_quad(&records, 0);
        lane_float words[4] = {quad.xyz.x, quad.xyz.y, quad.xyz.z, quad.w};
        for (int word = 0; word < 4; word++) {
            ASSERT_LANES(mask, words[word], lane_to_float(4 * row + word), 0, 0);
            FOR_EACH_LANE (lane, MASK_ALL)
                expected[row[lane]][word] += words[word][lane];
        }
        ASSERT_LANES(MASK_ALL, lane_gather(table, row), lane_to_float(row), 0, 0);
        lane_add_to_rows(table, row, quad);
        assert_memory_equal(table, expected, sizeof table);
    }
}

/* Every mask is appended, at every fill of the last block. */
static void queues_keep_their_order_and_pad_with_real_entries(void **state)
{
    (void)state;
    for (uint32_t bits = 1; bits < 1U << LANES; bits++)
        for (uint32_t before = 1; before <= LANES; before += bits < 256 ? 1 : 5) {
            lane_point queue[QUEUE_BLOCKS(2 * LANES)] = {0};
            lane_mask masks[2] = {mask_first(before),
                                  lane_int_equal(lane_int_of((int32_t)bits) >> lane_numbers() & 1, 1)};
            float expected[2 * LANES];
            uint32_t count = 0, listed = 0;
            uint64_t appended = 0;
            for (int i = 0; i < 2; i++) {
                lane_float numbers = lane_to_float(lane_numbers() + i * LANES + 1);
                queue_place place = queue_extend(&count, masks[i]);
                QUEUE_PUT(place, queue, (&(lane_point){numbers, -numbers}));
                FOR_EACH_LANE (lane, masks[i]) {
                    expected[listed++] = numbers[lane];
                    appended |= (uint64_t)1 << (int)numbers[lane];
                }
            }
            assert_int_equal(count, listed);
            for (uint32_t i = 0; i < queue_blocks_used(count) * LANES; i++) {
                float x = queue[i / LANES].x[i % LANES], y = queue[i / LANES].y[i % LANES];
                bool is_used = mask_bits(queue_lanes_used(count, i / LANES)) >> i % LANES & 1;
                if (x != -y || is_used != (i < count) ||
                    (is_used ? x != expected[i] : !(appended >> (int)x & 1)))
                    fail_msg("entry %u is wrong after %u entries and mask %x", i, before, bits);
            }
        }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(angles_match_libm),
        cmocka_unit_test(powers_match_libm),
        cmocka_unit_test(a_difference_of_products_survives_cancellation),
        cmocka_unit_test(a_nan_gives_way_in_minima_and_comparisons),
        cmocka_unit_test(frames_are_orthonormal_and_right_handed),
        cmocka_unit_test(bits_are_reversed),
        cmocka_unit_test(records_are_fetched_and_added_to_by_lane),
        cmocka_unit_test(queues_keep_their_order_and_pad_with_real_entries),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
