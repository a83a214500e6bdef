/* Pearson's test of a sampling routine against its own density: a million samples are counted in cells,
 * and the density is integrated over each. */
#pragma once

#include "kernel_support.h"

typedef struct {
    /* Gives directions, or points in x and y. Clears the lanes of `valid` whose samples failed. */
    lane_vec (*draw)(void *context, lane_mask *valid);
    lane_float (*density)(void *context, lane_vec point);
    void *context;
    float half_width; /* of the square that holds the points; 0 for directions */
    float lowest_z;   /* of the directions */
} sampled_density;

enum {
    CHI_SAMPLES = 1 << 20,
    CHI_SIDE = 24,
    CHI_CELLS = CHI_SIDE * CHI_SIDE,
    CHI_STEPS = 48, /* along a cell's side, to integrate it */
    CHI_CASES = 48, /* in all the programs, for Šidák's correction */
};

static inline void count_samples(const sampled_density *subject, double counts[CHI_CELLS])
{
    for (int first = 0; first < CHI_SAMPLES; first += LANES) {
        lane_mask valid = MASK_ALL;
        lane_vec point = subject->draw(subject->context, &valid);
        lane_float u = 0.5F + lane_turns_of(point.y, point.x), v = (1 - point.z) / (1 - subject->lowest_z);
        if (subject->half_width > 0) {
            u = 0.5F + 0.5F * point.x / subject->half_width;
            v = 0.5F + 0.5F * point.y / subject->half_width;
        } else {
            ASSERT_LANES(valid, vec_length(point), 1, 1e-4, 0);
        }
        ASSERT_LANES(valid, u, 0.5F, 0.50001, 1);
        ASSERT_LANES(valid, v, 0.5F, 0.50001, 1);
        lane_int cell = lane_truncate(lane_clamp(v * CHI_SIDE, 0, CHI_SIDE - 1)) * CHI_SIDE +
                        lane_truncate(lane_clamp(u * CHI_SIDE, 0, CHI_SIDE - 1));
        FOR_EACH_LANE (lane, valid)
            counts[cell[lane]]++;
    }
}

static inline double expected_count(const sampled_density *subject, int column, int row)
{
    float width = 2 * subject->half_width, height = 1 - subject->lowest_z;
    lane_float sums = {0};
    for (int i = 0; i < CHI_STEPS * CHI_STEPS; i += LANES) {
        lane_point jitter = random_points();
        lane_int across = column * CHI_STEPS + i % CHI_STEPS + lane_numbers();
        int down = row * CHI_STEPS + i / CHI_STEPS;
        lane_float u = (lane_to_float(across) + jitter.x) / (CHI_SIDE * CHI_STEPS) - 0.5F;
        lane_float v = ((float)down + jitter.y) / (CHI_SIDE * CHI_STEPS);
        sums += subject->density(subject->context, width > 0 ? (lane_vec){u * width, (v - 0.5F) * width, {0}}
                                                             : direction_at(1 - v * height, u));
    }
    double sum = 0, area = width > 0 ? width * width : 2 * M_PI * height;
    FOR_EACH_LANE (lane, MASK_ALL)
        sum += sums[lane];
    return sum * area * CHI_SAMPLES / (CHI_CELLS * CHI_STEPS * CHI_STEPS);
}

/* The chance that samples of the density would fit it as badly as these. */
static inline double chi_square_chance(const sampled_density *subject)
{
    double counts[CHI_CELLS] = {0}, statistic = 0, cells = 1, pooled_count = 0, pooled_expected = 0;
    count_samples(subject, counts);
    for (int cell = 0; cell < CHI_CELLS; cell++) {
        double expected = expected_count(subject, cell % CHI_SIDE, cell / CHI_SIDE);
        if (expected < 20) {
            pooled_count += counts[cell];
            pooled_expected += expected;
        } else {
            statistic += pow(counts[cell] - expected, 2) / expected;
            cells++;
        }
    }
    statistic += pow(pooled_count - pooled_expected, 2) / fmax(pooled_expected, 20);
    assert_true(cells > 40);
    /* The cube root of the statistic is close to normal (Wilson and Hilferty 1931). */
    double variance = 2 / (9 * cells);
    return 0.5 * erfc((cbrt(statistic / cells) - (1 - variance)) / sqrt(2 * variance));
}

/* With this limit for each case, a right renderer fails any of them with a chance of 0.01. */
static inline double chi_square_limit(void)
{
    return 1 - pow(1 - 0.01, 1.0 / CHI_CASES);
}

static inline void assert_follows_density(const char *name, sampled_density subject)
{
    double chance = chi_square_chance(&subject);
    if (!(chance > chi_square_limit()))
        fail_msg("%s: the samples do not follow the density (p = %g)", name, chance);
}
