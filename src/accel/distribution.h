/* Tables for choosing among n things in proportion to their weights, with one random number.
 *
 * Thing i is chosen when thresholds[i] <= u < thresholds[i + 1]. The thresholds are multiples of the step
 * of the kernel's random numbers, so the difference of two is exactly the chance of that choice. */
#pragma once

#include "base/error.h"

#include <stddef.h>
#include <stdint.h>

enum { RANDOM_STEPS = 1 << 23 };

/* Several rows of equal length, each a choice of its own. */
typedef struct {
    uint32_t count;
    uint32_t buckets;  /* a power of two */
    float *thresholds; /* count + 1 a row */
    int32_t *guides;   /* buckets + 1 a row: the choice for u = j / buckets, which narrows the search */
} distribution;

bool distribution_create(distribution *table, uint32_t count, uint32_t rows, error *err);

/* Every weight above 0 gets a chance, however small it is, and no other does unless all are 0. */
void distribution_fill(distribution *table, uint32_t row, const double *weights);

static inline float distribution_chance(const distribution *table, uint32_t row, uint32_t index)
{
    const float *thresholds = &table->thresholds[(size_t)row * (table->count + 1) + index];
    return thresholds[1] - thresholds[0];
}

void distribution_free(distribution *table);
