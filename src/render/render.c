/* A render is a series of passes. This decides what each one does. */
#include "render/render.h"

#include "base/cpu.h"
#include "base/file.h"
#include "base/memory.h"
#include "image/denoise.h"
#include "render/aovs.h"
#include "render/dispatch.h"
#include "render/noise.h"
#include "render/pilot.h"
#include "render/setup.h"
#include "render/store.h"

static const double step_seconds = 0.1, watched_pass_seconds = 0.1, pass_seconds = 2;

enum { FIRST_PASS_SAMPLES = 1 << 22, EFFICIENT_PASS_SPP = 16 };

struct render {
    render_setup setup;
    render_options options;
    film film;
    sampling passes;
    pilot learner;
    noise_plan noise;
    render_stats stats;

    store files;
    sample_counts loaded; /* the film's, when it last took samples from a file */
    uint64_t inherited;   /* the samples in the film that this render did not trace */
    bool has_unsaved_work;
    double saved_at;

    uint32_t goal;           /* the samples that each pixel is to have in the end */
    double expected_samples; /* a guess at their total, under a noise target */
    double fraction;
    bool is_done;
};

static bool has_noise_target(const render *job)
{
    return job->options.noise > 0;
}

/* Those that still take samples. */
static double pixels_at_work(const render *job)
{
    return (double)(has_noise_target(job) ? job->noise.count : film_pixel_count(&job->film));
}

static double power_of_two_below(double value)
{
    return exp2(floor(log2(fmax(value, 1))));
}

/* Whether less is left than half a sample for each pixel would take. This goes by the film alone, so that the
 * rerun of a finished render comes to the same answer. */
static bool is_out_of_time(const render *job)
{
    double left = job->options.time - job->film.seconds;
    double samples = (double)(job->inherited + job->stats.samples);
    return job->options.time > 0 && job->stats.spp > 0 &&
           left < 0.5 * job->film.seconds * pixels_at_work(job) / samples;
}

/* A pass that an earlier process left unfinished is finished even if fewer samples are asked for, so that the
 * picture is that of an unbroken render. */
static double samples_wanted(const render *job)
{
    double goal = fmax(is_out_of_time(job) ? 0 : job->goal, has_noise_target(job) ? 0 : job->loaded.most);
    goal = fmin(goal, store_next_part(&job->files));
    if (has_noise_target(job))
        goal = job->noise.count > 0 ? fmin(goal, noise_next_check((uint32_t)job->stats.spp)) : 0;
    if (job->learner.stage_end > 0)
        goal = fmin(goal, job->learner.stage_end - job->film.first);
    return fmax(goal - job->stats.spp, 0);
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
        (double)job->stats.samples / fmax(pixels_at_work(job), 1) / fmax(job->stats.seconds, 1e-9);
    double affordable = options->watched ? spp_a_second * watched_pass_seconds
                                         : fmax(spp_a_second * pass_seconds, EFFICIENT_PASS_SPP);
    if (options->time > 0)
        affordable = fmin(affordable, 0.75 * (options->time - job->film.seconds) * spp_a_second);
    return (uint32_t)fmin(wanted, power_of_two_below(fmin(affordable, reached)));
}

static bool plan_pass(render *job, error *err)
{
    if (has_noise_target(job)) {
        if (!noise_check(&job->noise, &job->film, job->goal, job->stats.threads, err))
            return false;
        job->stats.spp = (int)job->noise.least;
        job->expected_samples = (double)(job->inherited + job->stats.samples) + job->noise.work_left;
    }
    uint32_t reached = (uint32_t)job->stats.spp;
    if (job->setup.settings.roulette == ROULETTE_ADAPTIVE)
        pilot_prepare(&job->learner, &job->setup, job->film.first + reached);
    uint32_t spp = next_pass_spp(job);
    job->is_done = spp == 0 && !can_add_part(job);
    sampling_plan(&job->passes, spp, reached + spp, job->noise.places, job->noise.count);
    return true;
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
    return plan_pass(job, err) && (job->is_done || file_check_writable(job->files.path, err));
}

static bool add_part(render *job, error *err)
{
    job->has_unsaved_work = true;
    bool ok = store_add_part(&job->files, &job->film, job->goal, err);
    count_loaded_samples(job);
    return ok && plan_pass(job, err);
}

bool render_check_options(const render_options *options, error *err)
{
    path_settings settings;
    return setup_settings(&settings, options, err) && (!options->denoise || denoise_load(err));
}

static bool create_film(film *target, const render_options *options, error *err)
{
    bool has_splats = options->path.integrator == INTEGRATOR_BDPT;
    unsigned planes = aovs_planes(options->aovs, has_splats) | (has_splats ? 1U << PLANE_SPLATS : 0) |
                      (options->noise > 0 ? 1U << PLANE_NOISE : 0);
    return film_create(target, options->width, options->height, options->path.transparent, planes, err);
}

bool render_start(render **result, world **compiled, const scene *source, bool scene_changed,
                  const camera *view, const render_options *options, error *err)
{
    double started = cpu_clock();
    render *job = memory_allocate(1, sizeof *job, err);
    if (!job)
        return false;

    job->options = *options;
    job->goal = (uint32_t)options->spp;
    job->noise.target = options->noise;
    job->setup.stop = options->stop;
    job->setup.width = options->width;
    job->setup.height = options->height;
    job->setup.counts_lengths = options->aovs & 1U << AOV_PATH_LENGTH;
    world_style style = {options->bvh, options->path.integrator == INTEGRATOR_WHITTED};
    job->stats.threads = options->threads > 0 ? options->threads : cpu_thread_count();
    job->passes = (sampling){.setup = &job->setup, .film = &job->film, .threads = job->stats.threads};
    if ((options->denoise && !denoise_load(err)) ||
        !dispatch_kernel(&job->passes.kernel, &job->stats.isa, err) ||
        !setup_settings(&job->setup.settings, options, err) || !create_film(&job->film, options, err) ||
        (options->checkpoint && !resume(job, source, view, err)) ||
        !setup_world(compiled, source, scene_changed, style, job->stats.threads, err) ||
        !setup_lights(*compiled, &job->setup.settings, err) || !plan_pass(job, err)) {
        render_free(job);
        return false;
    }
    job->passes.kernel->fit_energy(&(*compiled)->materials);
    job->setup.compiled = *compiled;
    setup_camera(&job->setup, view, (*compiled)->origin, options->width, options->height);
    job->stats.triangles = (*compiled)->shapes.triangle_count;
    job->saved_at = cpu_clock();
    job->stats.build_seconds = job->saved_at - started;
    *result = job;
    return true;
}

const char *render_warning(const render *job)
{
    return setup_warning(&job->setup, &job->options.path);
}

bool render_step(render *job, error *err)
{
    if (job->is_done)
        return true;
    if (can_add_part(job))
        return add_part(job, err);
    double started = cpu_clock();
    bool is_learning = !pilot_is_done(&job->learner);
    if (!(is_learning ? pilot_run(&job->learner, job->passes.kernel, &job->setup, job->stats.threads,
                                  started + step_seconds, err)
                      : sampling_run(&job->passes, started + step_seconds, err)))
        return false;
    double spent = cpu_clock() - started;
    job->stats.seconds += spent;
    job->film.seconds += spent;
    job->has_unsaved_work |= !is_learning;
    job->stats.samples = job->passes.tally.reaching[0];
    if (is_learning || !sampling_is_done(&job->passes))
        return true;
    job->stats.spp = (int)job->passes.target;
    return plan_pass(job, err);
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

double render_fraction(render *job)
{
    double samples = (double)(job->inherited + job->stats.samples);
    double by_samples = samples / (double)film_pixel_count(&job->film) / fmax(job->goal, 1);
    if (has_noise_target(job))
        by_samples = samples / fmax(job->expected_samples, 1);
    double by_time = job->options.time > 0 ? job->film.seconds / job->options.time : 0;
    /* A guess from the first few samples may be far too hopeful, and progress does not go back. */
    job->fraction = fmax(job->fraction, fmin(fmax(by_samples, by_time), 0.999));
    return job->is_done ? 1 : job->fraction;
}

bool render_snapshot(const render *job, image **result, error *err)
{
    return film_develop(&job->film, result, err);
}

bool render_develop(render *job, image **result, error *err)
{
    double started = cpu_clock();
    bool ok = job->options.shard_count > 0
                  ? render_snapshot(job, result, err)
                  : aovs_develop(result, &job->passes, job->options.aovs, job->options.denoise, err);
    job->stats.develop_seconds = cpu_clock() - started;
    return ok;
}

render_stats render_statistics(const render *job)
{
    render_stats stats = job->stats;
    const path_tally *tally = &job->passes.tally;
    stats.invalid_samples = job->passes.invalid_samples;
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
    pilot_free(&job->learner);
    noise_free(&job->noise);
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
