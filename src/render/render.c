/* A render is a series of passes, each of which brings every pixel to a higher number of samples. A pass
 * is cut into runs of pixels that fill a batch, and the threads take those in turn. */
#include "render/render.h"

#include "base/cpu.h"
#include "base/file.h"
#include "base/memory.h"
#include "base/thread_pool.h"
#include "render/dispatch.h"
#include "render/film.h"
#include "render/setup.h"
#include "render/store.h"

#include <pthread.h>
#include <stdatomic.h>

static const double step_seconds = 0.1, watched_pass_seconds = 0.1, pass_seconds = 2;

enum {
    FIRST_PASS_SAMPLES = 1 << 22,
    SMALLEST_BATCH = 256, /* Less work than this is not worth waking a thread for. */
    EFFICIENT_PASS_SPP = 16,
};

struct render {
    render_setup setup;
    render_options options;
    const kernel *kernel;
    film film;
    render_stats stats;
    path_tally tally;

    store files;
    sample_counts loaded; /* the film's, when it last took samples from a file */
    uint64_t inherited;   /* the samples in the film that this render did not trace */
    bool has_unsaved_work;
    double saved_at;

    uint32_t goal;   /* the samples that each pixel is to have in the end */
    uint32_t target; /* the samples that each pixel will have after this pass */
    size_t run_length;
    atomic_size_t next_pixel;
    double deadline;
    bool is_done;

    pthread_mutex_t lock; /* guards `stats`, `tally` and the failure during a step */
    bool has_failed;
    error failure;
};

static double power_of_two_below(double value)
{
    return exp2(floor(log2(fmax(value, 1))));
}

/* Whether less is left than half a sample for each pixel would take. This goes by the film alone, so that the
 * rerun of a finished render comes to the same answer. */
static bool is_out_of_time(const render *job)
{
    double left = job->options.time - job->film.seconds;
    return job->options.time > 0 && job->stats.spp > 0 && left < 0.5 * job->film.seconds / job->stats.spp;
}

/* A pass that an earlier process left unfinished is finished even if fewer samples are asked for, so that the
 * picture is that of an unbroken render. */
static double samples_wanted(const render *job)
{
    double goal = fmax(is_out_of_time(job) ? 0 : job->goal, job->loaded.most);
    return fmax(fmin(goal, store_next_part(&job->files)) - job->stats.spp, 0);
}

static bool can_add_part(const render *job)
{
    return store_next_part(&job->files) <= (uint32_t)job->stats.spp;
}

/* The samples for each pixel in the next pass, or 0 if there is none. Passes double at first, so that an
 * early picture is even, and since Sobol's points are at their best in powers of two. */
static uint32_t next_pass_spp(const render *job)
{
    const render_options *options = &job->options;
    double reached = job->stats.spp, wanted = fmin(samples_wanted(job), BATCH_SIZE);
    bool is_paced = options->watched || options->time > 0 || options->checkpoint;
    if (job->stats.samples == 0)
        return (uint32_t)fmin(
            wanted,
            is_paced ? 1 : power_of_two_below(FIRST_PASS_SAMPLES / (double)film_pixel_count(&job->film)));
    double spp_a_second =
        (double)job->stats.samples / (double)film_pixel_count(&job->film) / fmax(job->stats.seconds, 1e-9);
    double affordable = options->watched ? spp_a_second * watched_pass_seconds
                                         : fmax(spp_a_second * pass_seconds, EFFICIENT_PASS_SPP);
    if (options->time > 0)
        affordable = fmin(affordable, 0.75 * (options->time - job->film.seconds) * spp_a_second);
    return (uint32_t)fmin(wanted, power_of_two_below(fmin(affordable, reached)));
}

static void plan_pass(render *job)
{
    uint32_t spp = next_pass_spp(job);
    job->is_done = spp == 0 && !can_add_part(job);
    job->target = (uint32_t)job->stats.spp + spp;
    job->next_pixel = 0;
    double even_share = (double)film_pixel_count(&job->film) * spp / (4.0 * job->stats.threads);
    double batch = job->stats.threads == 1 ? BATCH_SIZE : fmin(fmax(even_share, SMALLEST_BATCH), BATCH_SIZE);
    job->run_length = (size_t)fmax(batch / fmax(spp, 1), 1);
}

static void add_tally(path_tally *total, const path_tally *part)
{
    total->rays += part->rays;
    total->shadow_rays += part->shadow_rays;
    total->scattering_points += part->scattering_points;
    for (int i = 0; i < PATH_LENGTH_BINS; i++)
        total->reaching[i] += part->reaching[i];
}

static void work(void *context, int worker)
{
    (void)worker;
    render *job = context;
    error err;
    workspace *space = dispatch_workspace(job->kernel, &err);
    size_t pixels = film_pixel_count(&job->film), first;
    uint64_t invalid = 0;
    if (space)
        space->batch.tally = (path_tally){0};
    while (space && (first = atomic_fetch_add(&job->next_pixel, job->run_length)) < pixels) {
        film_request(&job->film, first, pixels - first < job->run_length ? pixels - first : job->run_length,
                     job->target, &space->batch);
        job->kernel->sample(space->scratch, &job->setup, &space->batch);
        if (setup_is_stopped(&job->setup))
            break;
        invalid += film_add(&job->film, &space->batch, job->setup.settings.clamp);
        if (cpu_clock() > job->deadline)
            break;
    }
    pthread_mutex_lock(&job->lock);
    if (space)
        add_tally(&job->tally, &space->batch.tally);
    else
        job->failure = err;
    job->has_failed |= !space;
    job->stats.invalid_samples += invalid;
    pthread_mutex_unlock(&job->lock);
}

static void count_loaded_samples(render *job)
{
    job->loaded = film_sample_counts(&job->film);
    job->inherited = job->loaded.total - job->stats.samples;
    job->stats.spp = (int)job->loaded.least;
}

static bool resume(render *job, const scene *source, const camera *view, error *err)
{
    if (!store_open(&job->files, &job->film, &job->goal, source, view, &job->options, err))
        return false;
    count_loaded_samples(job);
    plan_pass(job);
    return job->is_done || file_check_writable(job->files.path, err);
}

static bool add_part(render *job, error *err)
{
    job->has_unsaved_work = true;
    bool ok = store_add_part(&job->files, &job->film, job->goal, err);
    count_loaded_samples(job);
    plan_pass(job);
    return ok;
}

bool render_check_options(const render_options *options, error *err)
{
    path_settings settings;
    return setup_settings(&settings, options, err);
}

bool render_start(render **result, world **compiled, const scene *source, bool scene_changed,
                  const camera *view, const render_options *options, error *err)
{
    double started = cpu_clock();
    render *job = memory_allocate(1, sizeof *job, err);
    if (!job)
        return false;
    pthread_mutex_init(&job->lock, NULL);
    job->options = *options;
    job->goal = (uint32_t)options->spp;
    job->setup.stop = options->stop;
    world_style style = {options->bvh, options->path.integrator == INTEGRATOR_WHITTED};
    job->stats.threads = options->threads > 0 ? options->threads : cpu_thread_count();
    if (!dispatch_kernel(&job->kernel, &job->stats.isa, err) ||
        !setup_settings(&job->setup.settings, options, err) ||
        !film_create(&job->film, options->width, options->height, options->path.transparent, err) ||
        (options->checkpoint && !resume(job, source, view, err)) ||
        !setup_world(compiled, source, scene_changed, style, job->stats.threads, err) ||
        !setup_lights(*compiled, &job->setup.settings, err)) {
        render_free(job);
        return false;
    }
    job->kernel->fit_energy(&(*compiled)->materials);
    job->setup.compiled = *compiled;
    setup_camera(&job->setup, view, (*compiled)->origin, options->width, options->height);
    job->stats.triangles = (*compiled)->shapes.triangle_count;
    job->saved_at = cpu_clock();
    job->stats.build_seconds = job->saved_at - started;
    plan_pass(job);
    *result = job;
    return true;
}

const char *render_warning(const render *job)
{
    return setup_warning(&job->setup);
}

bool render_step(render *job, error *err)
{
    if (job->is_done)
        return true;
    if (can_add_part(job))
        return add_part(job, err);
    double started = cpu_clock();
    job->deadline = started + step_seconds;
    size_t pixels = film_pixel_count(&job->film);
    size_t runs = (pixels - job->next_pixel + job->run_length - 1) / job->run_length;
    if (!thread_pool_run(runs < (size_t)job->stats.threads ? (int)runs : job->stats.threads, work, job, err))
        return false;
    double spent = cpu_clock() - started;
    job->stats.seconds += spent;
    job->film.seconds += spent;
    job->has_unsaved_work = true;
    job->stats.samples = job->tally.reaching[0];
    if (job->has_failed) {
        *err = job->failure;
        return false;
    }
    if (setup_is_stopped(&job->setup)) {
        job->next_pixel = 0; /* The batches that were dropped have left holes in the pass. */
    } else if (job->next_pixel >= pixels) {
        job->stats.spp = (int)job->target;
        plan_pass(job);
    }
    return true;
}

bool render_save_is_due(const render *job)
{
    return cpu_clock() - job->saved_at >= job->options.checkpoint_interval;
}

bool render_save(render *job, error *err)
{
    if (!job->options.checkpoint || !job->has_unsaved_work)
        return true;
    job->has_unsaved_work = !store_save(&job->files, &job->film, err);
    job->saved_at = cpu_clock();
    return !job->has_unsaved_work;
}

bool render_is_blank(const render *job)
{
    return film_sample_counts(&job->film).most == 0;
}

bool render_is_done(const render *job)
{
    return job->is_done;
}

double render_fraction(const render *job)
{
    double samples = (double)(job->inherited + job->stats.samples);
    double by_samples = samples / (double)film_pixel_count(&job->film) / fmax(job->goal, 1);
    double by_time = job->options.time > 0 ? job->film.seconds / job->options.time : 0;
    return job->is_done ? 1 : fmin(fmax(by_samples, by_time), 0.999);
}

bool render_snapshot(const render *job, image **result, error *err)
{
    return film_develop(&job->film, result, err);
}

render_stats render_statistics(const render *job)
{
    render_stats stats = job->stats;
    const path_tally *tally = &job->tally;
    stats.rays = tally->rays;
    stats.shadow_rays = tally->shadow_rays;
    stats.mean_path_length = stats.samples > 0 ? (double)tally->scattering_points / (double)stats.samples : 0;
    for (int i = 0; i < PATH_LENGTH_BINS; i++) {
        uint64_t longer = i + 1 < PATH_LENGTH_BINS ? tally->reaching[i + 1] : 0; /* more, where paths split */
        stats.path_lengths[i] = tally->reaching[i] > longer ? tally->reaching[i] - longer : 0;
    }
    return stats;
}

void render_free(render *job)
{
    if (!job)
        return;
    pthread_mutex_destroy(&job->lock);
    store_free(&job->files);
    film_free(&job->film);
    memory_free(job);
}

void render_free_world(world *compiled)
{
    if (compiled)
        world_free(compiled);
    memory_free(compiled);
}
