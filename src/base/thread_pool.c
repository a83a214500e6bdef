#include "base/thread_pool.h"

#include "base/thread.h"

#include <pthread.h>
#include <stdatomic.h>
#include <string.h>

typedef struct {
    pthread_t thread;
    bool has_work;
} worker_state;

static struct {
    pthread_mutex_t turn; /* held for the whole of a job */
    pthread_mutex_t lock; /* guards all below */
    pthread_cond_t work_posted, work_done;
    worker_state workers[THREAD_LIMIT]; /* entry 0, the caller, is unused */
    int started, busy;
    void (*work)(void *context, int worker); /* NULL tells the workers to end */
    void *context;
} pool = {.turn = PTHREAD_MUTEX_INITIALIZER,
          .lock = PTHREAD_MUTEX_INITIALIZER,
          .work_posted = PTHREAD_COND_INITIALIZER,
          .work_done = PTHREAD_COND_INITIALIZER};

static void *serve(void *argument)
{
    worker_state *self = argument;
    pthread_mutex_lock(&pool.lock);
    for (;;) {
        while (!self->has_work)
            pthread_cond_wait(&pool.work_posted, &pool.lock);
        self->has_work = false;
        if (!pool.work)
            break;
        pthread_mutex_unlock(&pool.lock);
        pool.work(pool.context, (int)(self - pool.workers));
        pthread_mutex_lock(&pool.lock);
        if (--pool.busy == 0)
            pthread_cond_signal(&pool.work_done);
    }
    pthread_mutex_unlock(&pool.lock);
    return NULL;
}

static bool start_helpers(int count, error *err)
{
    if (pool.started >= count)
        return true;
    int failure = 0;
    while (pool.started < count && !failure) {
        worker_state *next = &pool.workers[pool.started + 1];
        failure = thread_start(&next->thread, serve, next);
        pool.started += !failure;
    }
    return !failure ||
           error_set(err, "cannot start thread %d of %d: %s", pool.started + 2, count + 1, strerror(failure));
}

static void post(int helpers, void (*work)(void *context, int worker), void *context)
{
    pthread_mutex_lock(&pool.lock);
    pool.work = work;
    pool.context = context;
    pool.busy = helpers;
    for (int i = 1; i <= helpers; i++)
        pool.workers[i].has_work = true;
    pthread_cond_broadcast(&pool.work_posted);
    pthread_mutex_unlock(&pool.lock);
}

bool thread_pool_run(int threads, void (*work)(void *context, int worker), void *context, error *err)
{
    if (threads > THREAD_LIMIT)
        return error_set(err, "%d threads are over the limit of %d", threads, THREAD_LIMIT);
    if (threads <= 1) {
        work(context, 0);
        return true;
    }
    pthread_mutex_lock(&pool.turn);
    bool started = start_helpers(threads - 1, err);
    if (started) {
        post(threads - 1, work, context);
        work(context, 0);
        pthread_mutex_lock(&pool.lock);
        while (pool.busy > 0)
            pthread_cond_wait(&pool.work_done, &pool.lock);
        pthread_mutex_unlock(&pool.lock);
    }
    pthread_mutex_unlock(&pool.turn);
    return started;
}

typedef struct {
    atomic_size_t next;
    size_t count;
    void (*work)(void *context, size_t item);
    void *context;
} item_loop;

static void take_items(void *context, int worker)
{
    (void)worker;
    item_loop *loop = context;
    for (size_t item; (item = atomic_fetch_add(&loop->next, 1)) < loop->count;)
        loop->work(loop->context, item);
}

bool thread_pool_for(int threads, size_t count, void (*work)(void *context, size_t item), void *context,
                     error *err)
{
    item_loop loop = {.count = count, .work = work, .context = context};
    return thread_pool_run(count < (size_t)threads ? (int)count : threads, take_items, &loop, err);
}

void thread_pool_stop(void)
{
    pthread_mutex_lock(&pool.turn);
    post(pool.started, NULL, NULL);
    for (; pool.started > 0; pool.started--)
        pthread_join(pool.workers[pool.started].thread, NULL);
    pthread_mutex_unlock(&pool.turn);
}
