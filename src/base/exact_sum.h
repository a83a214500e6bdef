/* A sum that does not depend on the order of its terms. Each term is cut into a coarse and a fine part, on
 * grids where doubles add without rounding. That holds for totals below 2^36 and for a million terms; less
 * than 2^-48 of a term is lost. */
#pragma once

typedef struct {
    double coarse, fine;
} exact_sum;

static inline void exact_sum_add(exact_sum *sum, double term)
{
    /* Adding and taking away a large number rounds to its last digit. */
    double coarse = (term + 0x1.8p36) - 0x1.8p36;
    sum->coarse += coarse;
    sum->fine += ((term - coarse) + 0x1.8p3) - 0x1.8p3;
}

static inline double exact_sum_total(exact_sum sum)
{
    return sum.coarse + sum.fine;
}
