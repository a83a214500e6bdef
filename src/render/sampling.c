#include "render/sampling.h"

#include "base/cpu.h"
#include "base/memory.h"
#include "base/thread_pool.h"
#include "render/dispatch.h"

#include <pthread.h>

enum { SMALLEST_BATCH = 256 }; /* Less work than this is not worth waking a thread for. */

void sampling_plan(sampling *self, uint32_t spp, uint32_t target, const uint32_t *places, size_t count)
{
    self->target = target;
    self->places = places;
    self->pixel_count = places ? count : film_pixel_count(self->film);
    self->next_pixel = 0;
    double even_share = (double)self->pixel_count * spp / (4.0 * self->threads);
    double batch = self->threads == 1 ? BATCH_SIZE : fmin(fmax(even_share, SMALLEST_BATCH), BATCH_SIZE);
    self->run_length = (size_t)fmax(batch / fmax(spp, 1), 1);
}

typedef struct {
    sampling *pass;
    double deadline;
    pthread_mutex_t lock; /* guards the pass's counts, and the failure */
    bool has_failed;
    error *err;
} shift;

static void add_tally(path_tally *total, const path_tally *part)
{
    total->rays += part->rays;
    total->shadow_rays += part->shadow_rays;
    total->scattering_points += part->scattering_points;
    for (int i = 0; i < PATH_LENGTH_BINS; i++)
        total->reaching[i] += part->reaching[i];
}

static bool request_next_run(sampling *pass, sample_batch *batch)
{
    size_t first = atomic_fetch_add(&pass->next_pixel, pass->run_length);
    if (first >= pass->pixel_count)
        return false;
    size_t left = pass->pixel_count - first, count = left < pass->run_length ? left : pass->run_length;
    if (pass->places)
        film_request_listed(pass->film, pass->places + first, count, pass->target, batch);
    else
        film_request(pass->film, first, count, pass->target, batch);
    return true;
}

static bool take_runs(const shift *job, workspace *space, uint64_t *invalid, error *err)
{
    sampling *pass = job->pass;
    sample_batch *batch = &space->batch;
    batch->tally = (path_tally){0};
    while (request_next_run(pass, batch)) {
        pass->kernel->sample(space->scratch, pass->setup, batch);
        if (batch->lacks_memory || setup_is_stopped(pass->setup))
            break;
        *invalid += film_add(pass->film, batch, pass->setup->settings.clamp);
        if (cpu_clock() > job->deadline)
            break;
    }
    memory_free(batch->splats);
    batch->splats = NULL;
    return !batch->lacks_memory || error_set(err, "not enough memory for light paths this long");
}

static void work(void *context, int worker)
{
    (void)worker;
    shift *job = context;
    error err;
    uint64_t invalid = 0;
    workspace *space = dispatch_workspace(job->pass->kernel, &err);
    bool ok = space && take_runs(job, space, &invalid, &err);
    pthread_mutex_lock(&job->lock);
    if (ok)
        add_tally(&job->pass->tally, &space->batch.tally);
    else
        *job->err = err;
    job->has_failed |= !ok;
    job->pass->invalid_samples += invalid;
    pthread_mutex_unlock(&job->lock);
}

bool sampling_run(sampling *self, double deadline, error *err)
{
    shift job = {self, deadline, PTHREAD_MUTEX_INITIALIZER, .err = err};
    size_t runs = (self->pixel_count - self->next_pixel + self->run_length - 1) / self->run_length;
    bool ok = thread_pool_run(runs < (size_t)self->threads ? (int)runs : self->threads, work, &job, err) &&
              !job.has_failed;
    pthread_mutex_destroy(&job.lock);
    if (!ok || setup_is_stopped(self->setup))
        self->next_pixel = 0; /* The batches that were dropped have left holes in the pass. */
    return ok;
}
