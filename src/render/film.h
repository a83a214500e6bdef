/* The sums of each pixel's samples. They are added one by one in the order of their indices, so the sums do
 * not depend on who took the samples, or in how many passes. */
#pragma once

#include "image/image.h"
#include "kernel/kernel.h"

typedef struct {
    double sum[3];
    double misses; /* what the samples lack of full alpha */
    uint32_t samples;
} film_pixel;

typedef struct {
    int width, height;
    bool has_alpha;
    film_pixel *pixels; /* row by row from the top left */
    uint32_t first;     /* the index of each pixel's first sample: 0, except in a shard */
    double seconds;     /* that the samples took, in all the processes that worked on them */
} film;

static inline size_t film_pixel_count(const film *self)
{
    return (size_t)self->width * (size_t)self->height;
}

bool film_create(film *self, int width, int height, bool has_alpha, error *err);

typedef struct {
    uint32_t least, most; /* that a pixel has */
    uint64_t total;
} sample_counts;

sample_counts film_sample_counts(const film *self);

/* Fills a batch with the samples that a run of pixels lack to have `target` each; they must fit. The run
 * is counted along a walk of the film that keeps neighbours together. */
void film_request(const film *self, size_t first, size_t count, uint32_t target, sample_batch *batch);

/* Adds a batch's results, each capped at `clamp` if that is above 0. A result that is not finite adds
 * nothing. Returns the number of those. */
uint32_t film_add(film *self, const sample_batch *batch, float clamp);

/* A pixel with no samples yet is black. */
bool film_develop(const film *self, image **result, error *err);

void film_free(film *self);
