/* Four sums that do not depend on the order of their terms. Each term is cut into a coarse and a fine part,
 * on grids where doubles add without rounding. That holds for totals below 2^36 and for a million terms; less
 * than 2^-48 of a term is lost. */
#pragma once

typedef double four_doubles __attribute__((vector_size(32), aligned(8), may_alias));

typedef struct {
    four_doubles coarse, fine;
} exact_sums;

static inline void exact_sums_add(exact_sums *sums, const float terms[4])
{
    four_doubles wide = {terms[0], terms[1], terms[2], terms[3]};
    /* Adding and taking away a large number rounds to its last digit. */
    four_doubles coarse = (wide + 0x1.8p36) - 0x1.8p36;
    sums->coarse += coarse;
    sums->fine += ((wide - coarse) + 0x1.8p3) - 0x1.8p3;
}

static inline double exact_sums_total(const exact_sums *sums, int which)
{
    return sums->coarse[which] + sums->fine[which];
}
