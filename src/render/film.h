/* The sums of each pixel's samples. They are added one by one in the order of their indices, and splats are
 * summed exactly, so the sums do not depend on who took the samples, or in how many passes. */
#pragma once

#include "base/exact_sum.h"
#include "image/image.h"
#include "kernel/kernel.h"

typedef struct {
    double sum[3];
    double misses; /* what the samples lack of full alpha */
    uint32_t samples;
} film_pixel;

/* What a film may keep for each pixel besides. Each is made of doubles alone. */
typedef enum {
    PLANE_SQUARES, /* double[3]: of the samples */
    PLANE_LENGTHS, /* double: their scattering points */
    PLANE_SPLATS,  /* exact_sums: red, green and blue, and the light paths traced with this pixel's samples */
    PLANE_SPLAT_SQUARES, /* exact_sums */
    PLANE_NOISE,         /* noise_record */
    PLANE_COUNT
} film_plane;

/* See noise.h. */
typedef struct {
    double samples, mean[3]; /* at the last check */
    double scatter[3];       /* of the means between checks */

    double error; /* of the pixel, as its neighbourhood suggests */
} noise_record;

typedef struct {
    int width, height;
    bool has_alpha;
    film_pixel *pixels;        /* row by row from the top left */
    void *planes[PLANE_COUNT]; /* NULL unless asked for */
    atomic_bool *splat_locks;
    uint32_t first; /* the index of each pixel's first sample: 0, except in a shard */
    double seconds; /* that the samples took, in all the processes that worked on them */
} film;

static inline size_t film_pixel_count(const film *self)
{
    return (size_t)self->width * (size_t)self->height;
}

/* The bytes for a pixel. */
size_t film_plane_size(film_plane plane);

/* `planes` has a bit for each that is wanted. The film is to be freed even after a failure. */
bool film_create(film *self, int width, int height, bool has_alpha, unsigned planes, error *err);

typedef struct {
    uint32_t least, most; /* that a pixel has */
    uint64_t total;
} sample_counts;

sample_counts film_sample_counts(const film *self);

/* Fills a batch with the samples that a run of pixels lack to have `target` each; they must fit. The run
 * is counted along a walk of the film that keeps neighbours together. */
void film_request(const film *self, size_t first, size_t count, uint32_t target, sample_batch *batch);

/* The same for the pixels of a list, each x + 65536 y. */
void film_request_listed(const film *self, const uint32_t *places, size_t count, uint32_t target,
                         sample_batch *batch);

/* Adds a batch's results, each capped at `clamp` if that is above 0. A result that is not finite adds
 * nothing. Returns the number of those. Threads may add at once, if their batches share no pixel. */
uint32_t film_add(film *self, const sample_batch *batch, float clamp);

/* What a splat counts for; 0 if there are none. */
double film_splat_weight(const film *self);

void film_pixel_value(const film *self, size_t pixel, double splat_weight, double value[3]);

/* A pixel with no samples yet is black. */
bool film_develop(const film *self, image **result, error *err);

void film_free(film *self);
