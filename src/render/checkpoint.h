/* A film in a file. docs/checkpoint-format.md defines the format, which every later release must read. */
#pragma once

#include "base/bytes.h"
#include "render/film.h"
#include "render/identity.h"

/* A file that has been read and found to fit. Starts as {0}. */
typedef struct {
    byte_buffer contents;
    uint32_t first; /* the index of each pixel's first sample */
    uint32_t most;  /* the samples of the pixel that has most */
} checkpoint;

bool checkpoint_write(const char *path, const render_identity *identity, const film *source, error *err);

/* Refuses, by name, a file that is damaged, from a newer release, or of another render than the one with this
 * identity and film. Where there is no file it succeeds, and the contents stay empty. */
bool checkpoint_read(checkpoint *result, const char *path, const render_identity *identity,
                     const film *target, error *err);

/* Adds the stored samples to each pixel whose own end just where those begin, so that none counts twice. */
void checkpoint_add_to(const checkpoint *self, film *target);

void checkpoint_free(checkpoint *self);
