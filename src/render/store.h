/* What a render keeps on disk: its checkpoint, and the parts that shards leave in CHECKPOINT.parts.
 *
 * Each file holds, for each pixel, one unbroken run of sample indices. A shard takes a range of the indices
 * that the checkpoint lacks. The render that gathers goes through the parts in order: it samples up to where
 * the next begins, and adds it. So a part that is missing, unfinished or made twice needs no special care. */
#pragma once

#include "render/checkpoint.h"

#include <limits.h>

typedef struct {
    uint32_t first, end;
} sample_range;

/* Starts as {0}, which is a store that has no parts to add. */
typedef struct {
    render_identity identity;
    char path[PATH_MAX];   /* where this process saves its film */
    char folder[PATH_MAX]; /* of the parts */
    sample_range *parts;   /* as their names say, in order */
    size_t part_count, parts_read;
    checkpoint next_part; /* read ahead, so that a wrong one is refused before any work on its account */
} store;

/* Loads the work so far into a black film, and sets `*goal` to the samples a pixel that it should come to
 * hold: `options->spp`, or a shard's share of them. */
bool store_open(store *self, film *target, uint32_t *goal, const scene *source, const camera *view,
                const render_options *options, error *err);

/* The samples that every pixel needs before the next part can be added; UINT32_MAX if there is none. */
uint32_t store_next_part(const store *self);

/* Adds that part, and reads the next that has any use below `goal`. */
bool store_add_part(store *self, film *target, uint32_t goal, error *err);

/* Writes the film, and then removes the parts that it covers. */
bool store_save(store *self, const film *source, error *err);

void store_free(store *self);
