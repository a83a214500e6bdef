#include "base/thread_pool.h"

#include <pthread.h>

#include <setjmp.h>
#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdint.h>

#include <cmocka.h>

enum { WORKERS = 7, ITEMS = 1000 };

typedef struct {
    pthread_barrier_t everyone;
    pthread_t threads[WORKERS];
    bool takes_signals[WORKERS];
} meeting;

/* Returns only if all the workers run at once. */
static void meet(void *context, int worker)
{
    meeting *record = context;
    sigset_t blocked;
    pthread_sigmask(SIG_BLOCK, NULL, &blocked);
    record->takes_signals[worker] = !sigismember(&blocked, SIGINT);
    record->threads[worker] = pthread_self();
    pthread_barrier_wait(&record->everyone);
}

static void runs_all_workers_at_once_and_leaves_signals_to_the_caller(void **state)
{
    (void)state;
    static const int counts[] = {1, 2, WORKERS, 3};
    for (size_t i = 0; i < sizeof counts / sizeof *counts; i++) {
        error err;
        meeting record = {0};
        pthread_barrier_init(&record.everyone, NULL, (unsigned)counts[i]);
        assert_true(thread_pool_run(counts[i], meet, &record, &err));
        pthread_barrier_destroy(&record.everyone);
        for (int worker = 0; worker < WORKERS; worker++) {
            assert_int_equal(record.threads[worker] != 0, worker < counts[i]);
            assert_int_equal(pthread_equal(record.threads[worker], pthread_self()) != 0, worker == 0);
            assert_int_equal(record.takes_signals[worker], worker == 0);
        }
    }
}

static void visit(void *context, size_t item)
{
    ((int *)context)[item]++;
}

static bool visits_each_once(int threads, size_t count)
{
    error err;
    int visits[ITEMS + 1] = {0};
    bool right = thread_pool_for(threads, count, visit, visits, &err);
    for (size_t item = 0; item <= ITEMS; item++)
        right &= visits[item] == (item < count);
    return right;
}

static void hands_out_each_item_once(void **state)
{
    (void)state;
    static const size_t counts[] = {0, 1, 2, WORKERS - 1, ITEMS};
    for (int threads = 1; threads <= WORKERS; threads++)
        for (size_t i = 0; i < sizeof counts / sizeof *counts; i++)
            assert_true(visits_each_once(threads, counts[i]));
}

static void *post_jobs(void *failures)
{
    for (int job = 0; job < 50; job++)
        if (!visits_each_once(2 + job % 3, ITEMS))
            atomic_fetch_add((atomic_int *)failures, 1);
    return NULL;
}

static void lets_callers_take_turns(void **state)
{
    (void)state;
    atomic_int failures = 0;
    pthread_t other;
    assert_int_equal(pthread_create(&other, NULL, post_jobs, &failures), 0);
    post_jobs(&failures);
    pthread_join(other, NULL);
    assert_int_equal(failures, 0);
}

static void refuses_too_many_threads(void **state)
{
    (void)state;
    error err;
    meeting record = {0};
    assert_false(thread_pool_run(THREAD_LIMIT + 1, meet, &record, &err));
    assert_string_equal(err.message, "1025 threads are over the limit of 1024");
    assert_true(record.threads[0] == 0);
}

static void starts_again_after_a_stop(void **state)
{
    (void)state;
    for (int round = 0; round < 20; round++) {
        assert_true(visits_each_once(3, ITEMS));
        thread_pool_stop();
        thread_pool_stop();
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(runs_all_workers_at_once_and_leaves_signals_to_the_caller),
        cmocka_unit_test(hands_out_each_item_once),
        cmocka_unit_test(lets_callers_take_turns),
        cmocka_unit_test(refuses_too_many_threads),
        cmocka_unit_test(starts_again_after_a_stop),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
