/* Takes a batch's paths through their bounces, all in step. */
#include "kernel/path.h"

#include "kernel/adaptive.h"
#include "kernel/bdpt.h"
#include "kernel/camera.h"

static void start_paths(wave *self, path_queue *queue, uint32_t first, uint32_t count)
{
    queue->count = count;
    for (uint32_t block = 0; block < queue_blocks_used(count); block++) {
        uint32_t slot = first + block * LANES;
        lane_uint pixel = (lane_uint)lane_load(&self->batch->pixels[slot]);
        lane_uint index = (lane_uint)lane_load(&self->batch->indices[slot]);
        path_lanes *path = &queue->paths[block];
        path_start(path, slot, sample_id_of(self->settings->seed, pixel, index));
        path->budget = lane_int_of(self->splits ? BRANCH_LIMIT : 1);
        queue->rays[block] = camera_rays(self->setup, pixel, &path->id);
    }
}

/* Takes every path of `queue` to its next surface point, and on into `self->next`. */
static void bounce(wave *self, path_queue *queue, path_queue *passing)
{
    for (uint32_t layer = 0; queue->count > 0; layer++) {
        trace_rays(&self->tracer, &self->compiled->shapes, queue->rays, queue->count,
                   self->depth == 1 && self->role != ROLE_LIGHT_HALF ? TRACE_BUNDLED : TRACE_NEAREST,
                   self->hits);
        self->batch->tally.rays += queue->count;
        passing->count = 0;
        arrive_paths(self, queue, layer, passing);
        path_queue *traced = queue;
        queue = passing;
        passing = traced;
    }
    for (int kind = 0; kind < BSDF_KINDS; kind++)
        scatter_bucket(self, (bsdf_kind)kind, true);
    shadows_flush(self);
    if (self->batch->log)
        adaptive_log_bounce(self);
}

/* Takes the paths of the first queue to their ends. */
static void follow_paths(wave *self)
{
    path_queue *queue = &self->queues[0];
    for (self->depth = 1; queue->count > 0 && self->depth < INT32_MAX && !self->overflowed; self->depth++) {
        if (setup_is_stopped(self->setup))
            break;
        self->next = &self->queues[self->depth % 2];
        self->next->count = 0;
        bounce(self, queue, &self->queues[2]);
        queue = self->next;
    }
}

/* Fails if the paths split into more than a queue holds. */
static bool trace_wave(wave *self, uint32_t first, uint32_t count)
{
    self->overflowed = false;
    self->batch->tally.reaching[0] += count;
    if (self->setup->counts_lengths)
        memset(&self->batch->lengths[first], 0, count * sizeof self->batch->lengths[0]);
    start_paths(self, &self->queues[0], first, count);
    follow_paths(self);
    return !self->overflowed;
}

/* A wave that overflows is traced again in halves. The budgets make sure that a vector of paths fits. */
static void trace_splitting_waves(wave *self)
{
    sample_batch *batch = self->batch;
    const roulette_cache *learned = &self->setup->roulette;
    uint32_t room = !learned->cells || learned->branching > 2 ? 8U
                    : learned->branching > 1                  ? 4U
                                                              : 2U,
             size = WAVE_LIMIT / room;
    for (uint32_t first = 0; first < batch->count;) {
        uint32_t count = batch->count - first < size ? batch->count - first : size;
        path_tally before = batch->tally;
        memset(&self->sums[first], 0, count * sizeof self->sums[0]);
        if (!trace_wave(self, first, count)) {
            batch->tally = before;
            size /= 2;
            continue;
        }
        for (uint32_t end = first + count; first < end; first++)
            for (int channel = 0; channel < 4; channel++)
                batch->radiance[first][channel] = (float)exact_sums_total(&self->sums[first], channel);
    }
}

void trace_paths(wave *self, const render_setup *setup, sample_batch *batch)
{
    const material_table *materials = &setup->compiled->materials;
    self->setup = setup;
    self->compiled = setup->compiled;
    self->settings = &setup->settings;
    self->batch = batch;
    self->role = setup->feature == FEATURE_NONE ? ROLE_WHOLE_PATH : ROLE_FEATURE;
    self->splits = setup->roulette.cells ||
                   (setup->settings.integrator == INTEGRATOR_WHITTED &&
                    (materials->models & 1U << BSDF_GLASS || material_table_lets_through(materials)));
    self->overflowed = false;
    batch->splat_count = 0;
    batch->lacks_memory = false;
    self->shadows.count = 0;
    for (int kind = 0; kind < BSDF_KINDS; kind++)
        self->buckets[kind].count = 0;
    if (self->splits) {
        trace_splitting_waves(self);
        return;
    }
    if (setup->settings.integrator == INTEGRATOR_BDPT) {
        self->role = ROLE_LIGHT_HALF;
        bdpt_start_light_paths(self, &self->queues[0]);
        follow_paths(self);
        self->role = ROLE_CAMERA_HALF;
    }
    memset(batch->radiance, 0, batch->count * sizeof batch->radiance[0]);
    memset(batch->radiance[BATCH_SIZE], 0, BATCH_SLACK * sizeof batch->radiance[0]);
    trace_wave(self, 0, batch->count);
}
