/* Picks the kernel for this processor, and keeps each thread's working memory for it. */
#pragma once

#include "kernel/kernel.h"

/* The widest that can run here, or the one that PTLUA_ISA names. */
bool dispatch_kernel(const kernel **chosen, const char **name, error *err);

typedef struct {
    sample_batch batch;
    _Alignas(64) char scratch[];
} workspace;

/* The calling thread's own, which lasts as long as the thread. NULL on failure. */
workspace *dispatch_workspace(const kernel *chosen, error *err);
