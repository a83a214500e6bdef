/* Threads that take no signals, which leaves those to the thread that runs the script. */
#pragma once

#include <pthread.h>

/* Returns 0 or an errno. The caller joins the thread. */
int thread_start(pthread_t *thread, void *(*work)(void *context), void *context);
