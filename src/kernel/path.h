/* The path integrator, which docs/estimators.md derives. The Whitted integrator is the same, except that a
 * ray from a matte surface only looks for lights, and that glass sends a ray each way. */
#pragma once

#include "kernel/wave.h"

void trace_paths(wave *self, const render_setup *setup, sample_batch *batch) PER_ISA(trace_paths);

/* Takes a queue whose hits are in `self->hits` into the buckets. `layer` counts the panes that these rays
 * have gone through, and `passing` takes those that pass another. */
void arrive_paths(wave *self, path_queue *queue, uint32_t layer, path_queue *passing) PER_ISA(arrive_paths);

/* Takes a bucket's full vectors, or with `all` its last one too, into the shadow queue and `self->next`. */
void scatter_bucket(wave *self, bsdf_kind kind, bool all) PER_ISA(scatter_bucket);
