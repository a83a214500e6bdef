/* The process's worker threads. They start when first needed, take no signals, and sleep between jobs. */
#pragma once

#include "base/error.h"

#include <stddef.h>

enum { THREAD_LIMIT = 1024 };

/* Calls `work(context, worker)` for each worker from 0 to `threads` - 1 at once, 0 on the calling thread,
 * and returns when all have. Fails, with nothing called, if a thread cannot be started. Jobs from several
 * threads take turns; `work` must not start one. */
bool thread_pool_run(int threads, void (*work)(void *context, int worker), void *context, error *err);

/* Calls `work(context, item)` for each item below `count`, handing them out in order to idle threads. */
bool thread_pool_for(int threads, size_t count, void (*work)(void *context, size_t item), void *context,
                     error *err);

/* Ends the threads. A later job starts new ones. */
void thread_pool_stop(void);
