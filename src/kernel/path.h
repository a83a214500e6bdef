/* The path integrator. docs/estimators.md derives it. */
#pragma once

#include "kernel/wave.h"

void trace_paths(wave *self, const render_setup *setup, sample_batch *batch) PER_ISA(trace_paths);

/* Samples the lights at a vector of points of one model, and adds those that go on to `self->next`. */
void scatter_paths(wave *self, const bsdf_model *model, const vertex_lanes *vertex,
                   const crossing_lanes *crossing, const path_lanes *path, lane_mask mask)
    PER_ISA(scatter_paths);
