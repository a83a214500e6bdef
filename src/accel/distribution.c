#include "accel/distribution.h"

#include "base/memory.h"

bool distribution_create(distribution *table, uint32_t count, uint32_t rows, error *err)
{
    *table = (distribution){.count = count, .buckets = 1};
    while (2 * table->buckets <= count)
        table->buckets *= 2;
    table->thresholds = memory_allocate((size_t)rows * (count + 1), sizeof(float), err);
    table->guides = memory_allocate((size_t)rows * (table->buckets + 1), sizeof(int32_t), err);
    return table->thresholds && table->guides;
}

void distribution_fill(distribution *table, uint32_t row, const double *weights)
{
    double total = 0;
    uint32_t possible = 0;
    for (uint32_t i = 0; i < table->count; i++) {
        total += weights[i];
        possible += weights[i] > 0;
    }
    /* Each possible choice gets one step, and the weights share the rest. */
    float *thresholds = &table->thresholds[(size_t)row * (table->count + 1)];
    double sum = 0, steps_a_weight = total > 0 ? (RANDOM_STEPS - possible) / total : 0;
    for (uint32_t i = 0, granted = 0; i < table->count; i++) {
        sum += weights[i];
        granted += weights[i] > 0;
        thresholds[i + 1] = (float)(granted + (uint32_t)(sum * steps_a_weight + 0.5)) / RANDOM_STEPS;
    }
    thresholds[table->count] = 1;

    int32_t *guides = &table->guides[(size_t)row * (table->buckets + 1)];
    float bucket_width = 1 / (float)table->buckets;
    for (uint32_t bucket = 0, choice = 0; bucket <= table->buckets; bucket++) {
        while (choice + 1 < table->count && thresholds[choice + 1] <= (float)bucket * bucket_width)
            choice++;
        guides[bucket] = (int32_t)choice;
    }
}

void distribution_free(distribution *table)
{
    memory_free(table->thresholds);
    memory_free(table->guides);
    *table = (distribution){0};
}
