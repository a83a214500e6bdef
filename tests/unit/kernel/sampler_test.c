#include "chi_square.h"

#include "kernel/choice.h"
#include "kernel/warp.h"

enum { MOST_POINTS = 1024 };

/* Of 2^power points, each box of area 2^-power in each shape of grid holds exactly one. */
static void assert_stratified(uint32_t pixel, uint32_t dimension, uint32_t first, int power)
{
    for (int x_power = 0; x_power <= power; x_power++) {
        bool taken[MOST_POINTS] = {0};
        for (uint32_t done = 0; done < 1U << power; done += LANES) {
            sample_id id = sample_id_of(5, lane_uint_of(pixel), (lane_uint)lane_numbers() + first + done);
            lane_point point = sample_2d(SAMPLER_SOBOL, &id, dimension);
            lane_int cell = lane_truncate(point.y * (float)(1 << (power - x_power))) << x_power |
                            lane_truncate(point.x * (float)(1 << x_power));
            FOR_EACH_LANE (lane, mask_first((1U << power) - done)) {
                assert_false(taken[cell[lane]]);
                taken[cell[lane]] = true;
            }
        }
    }
}

static void sobol_points_are_stratified_in_every_dimension(void **state)
{
    (void)state;
    for (int purpose = 0; purpose < PURPOSE_COUNT; purpose++)
        for (int power = 1; 1 << power <= MOST_POINTS; power++) {
            uint32_t dimension = sample_dimension(power, (sample_purpose)purpose, 0);
            assert_stratified((uint32_t)purpose, dimension, 0, power);
            assert_stratified(70000, dimension, 12345U << power, power);
        }
}

static void numbers_are_never_0_or_1(void **state)
{
    (void)state;
    assert_true(unit_float(lane_uint_of(0U))[0] > 0);
    assert_true(unit_float(lane_uint_of(UINT32_MAX))[0] < 1);
}

static void no_two_draws_of_a_path_share_a_dimension(void **state)
{
    (void)state;
    enum { PER_DEPTH = PURPOSE_COUNT * 16, COUNT = 64 * PER_DEPTH };
    static uint32_t seen[COUNT];
    int repeats = 0;
    for (int i = 0; i < COUNT; i++) {
        seen[i] = sample_dimension(i / PER_DEPTH, (sample_purpose)(i % PURPOSE_COUNT),
                                   (uint32_t)(i % PER_DEPTH / PURPOSE_COUNT));
        for (int j = 0; j < i; j++)
            repeats += seen[j] == seen[i];
    }
    assert_int_equal(repeats, 0);
}

/* A number, and the one that differs from it in these ways. */
typedef struct {
    const char *name;
    uint64_t seed;
    uint32_t pixel;
    int depth;
    sample_purpose purpose;
    sampler_kind sampler;
    uint32_t drawn;
} number_pair;

static lane_vec draw_pair(void *context, lane_mask *valid)
{
    (void)valid;
    number_pair *pair = context;
    lane_uint count = (lane_uint)lane_numbers() + pair->drawn, pixel = count / 16 * 2, index = count % 16;
    pair->drawn += LANES;
    sample_id first = sample_id_of(0, pixel, index),
              second = sample_id_of(pair->seed, pixel + pair->pixel, index);
    return (lane_vec){2 * sample_1d(pair->sampler, &first, sample_dimension(0, 0, 0)) - 1,
                      2 * sample_1d(pair->sampler, &second, sample_dimension(pair->depth, pair->purpose, 0)) -
                          1,
                      {0}};
}

static lane_vec draw_independent_point(void *context, lane_mask *valid)
{
    (void)valid;
    uint32_t *drawn = context;
    sample_id id = sample_id_of(0, lane_uint_of(0U), (lane_uint)lane_numbers() + *drawn);
    *drawn += LANES;
    lane_point point = sample_2d(SAMPLER_INDEPENDENT, &id, 0);
    return (lane_vec){2 * point.x - 1, 2 * point.y - 1, {0}};
}

static lane_float even_over_square(void *context, lane_vec point)
{
    (void)context, (void)point;
    return lane_of(0.25F);
}

static void dimensions_pixels_and_seeds_are_independent(void **state)
{
    (void)state;
    number_pair pairs[] = {
        {"purposes", .purpose = FOR_LENS},
        {"depths", .depth = 1},
        {"pixels", .pixel = 1},
        {"seeds", .seed = 1},
        {"independent purposes", .purpose = FOR_LENS, .sampler = SAMPLER_INDEPENDENT},
    };
    for (size_t i = 0; i < sizeof pairs / sizeof *pairs; i++)
        assert_follows_density(pairs[i].name,
                               (sampled_density){draw_pair, even_over_square, &pairs[i], 1, 0});
    assert_follows_density("independent points",
                           (sampled_density){draw_independent_point, even_over_square, &(uint32_t){0}, 1, 0});
}

typedef enum { DISC, TRIANGLE, GAUSSIAN, COSINE, CAP, SPHERE, TILTED_COSINE } warp_kind;

static lane_vec draw_warp(void *context, lane_mask *valid)
{
    (void)valid;
    warp_kind kind = *(warp_kind *)context;
    lane_point random = random_points();
    if (kind == CAP || kind == SPHERE)
        return warp_to_cap(random, lane_of(kind == CAP ? 0.25F : 2));
    if (kind >= COSINE)
        return warp_to_cosine(random);
    lane_float radius;
    lane_point point = kind == DISC       ? warp_to_disc(random, &radius)
                       : kind == TRIANGLE ? warp_to_triangle(random)
                                          : warp_to_gaussian(random);
    return (lane_vec){point.x, point.y, {0}};
}

static lane_float warp_density(void *context, lane_vec point)
{
    lane_float squared = point.x * point.x + point.y * point.y;
    switch (*(warp_kind *)context) {
    case DISC:
        return lane_select(lane_less(squared, 1), 1 / PI, 0);
    case TRIANGLE:
        return lane_select(lane_greater(lane_min(point.x, point.y), 0) & lane_less(point.x + point.y, 1), 2,
                           0);
    case GAUSSIAN:
        return lane_select(lane_less(squared, 16), lane_exp(-squared / 2) / (2 * PI * (1 - expf(-8))), 0);
    case COSINE:
        return point.z / PI;
    case CAP:
        return lane_of(2 / PI);
    case SPHERE:
        return lane_of(0.25F / PI);
    default:
        return point.z / PI * (1 + 0.04F * point.x);
    }
}

static void warps_follow_their_densities(void **state)
{
    (void)state;
    const struct {
        const char *name;
        float half_width, lowest_z;
    } warps[] = {{"disc", 1, 0},   {"triangle", 1, 0}, {"gaussian", 4, 0},
                 {"cosine", 0, 0}, {"cap", 0, 0.75F},  {"sphere", 0, -1}};
    for (warp_kind kind = DISC; kind <= SPHERE; kind++)
        assert_follows_density(
            warps[kind].name,
            (sampled_density){draw_warp, warp_density, &kind, warps[kind].half_width, warps[kind].lowest_z});
}

static void the_test_rejects_a_density_that_is_slightly_wrong(void **state)
{
    (void)state;
    sampled_density wrong = {draw_warp, warp_density, &(warp_kind){TILTED_COSINE}, 0, 0};
    assert_true(chi_square_chance(&wrong) < chi_square_limit());
}

/* By every number that the sampler can give. */
static void a_table_chooses_with_exactly_the_chances_that_it_reports(void **state)
{
    (void)state;
    const double weights[] = {0, 5, 1e-30, 0, 0, 2, 0.001, 1, 0};
    enum { COUNT = sizeof weights / sizeof *weights };
    distribution table;
    error err;
    assert_true(distribution_create(&table, COUNT, 1, &err));
    distribution_fill(&table, 0, weights);
    uint32_t counts[COUNT] = {0};
    for (uint32_t first = 0; first < RANDOM_STEPS; first += LANES) {
        lane_float random = unit_float(((lane_uint)lane_numbers() + first) << 9);
        lane_choice choice = choose_from(&table, lane_int_of(0), random, random);
        ASSERT_LANES(MASK_ALL, choice.chance,
                     lane_gather(table.thresholds, choice.index + 1) -
                         lane_gather(table.thresholds, choice.index),
                     0, 0);
        FOR_EACH_LANE (lane, MASK_ALL)
            counts[choice.index[lane]]++;
    }
    for (uint32_t i = 0; i < COUNT; i++) {
        assert_int_equal(counts[i] > 0, weights[i] > 0);
        assert_near((double)counts[i] / RANDOM_STEPS, distribution_chance(&table, 0, i), 0);
        assert_near(distribution_chance(&table, 0, i), weights[i] / 8.001, 1e-6);
    }
    distribution_free(&table);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sobol_points_are_stratified_in_every_dimension),
        cmocka_unit_test(numbers_are_never_0_or_1),
        cmocka_unit_test(no_two_draws_of_a_path_share_a_dimension),
        cmocka_unit_test(dimensions_pixels_and_seeds_are_independent),
        cmocka_unit_test(warps_follow_their_densities),
        cmocka_unit_test(the_test_rejects_a_density_that_is_slightly_wrong),
        cmocka_unit_test(a_table_chooses_with_exactly_the_chances_that_it_reports),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
