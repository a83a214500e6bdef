/* The first half of a bounce: rays arrive at surfaces, collect the light there, and are sorted by model. */
#include "kernel/path.h"

#include "kernel/camera.h"
#include "kernel/light.h"
#include "kernel/light_choice.h"
#include "kernel/shadow.h"
#include "kernel/sky.h"
#include "kernel/vertex.h"

static void start_paths(wave *self, path_queue *queue)
{
    sample_batch *batch = self->batch;
    queue->count = batch->count;
    for (uint32_t block = 0; block < queue_blocks_used(batch->count); block++) {
        lane_uint pixel = (lane_uint)lane_load(&batch->pixels[(size_t)block * LANES]);
        lane_uint index = (lane_uint)lane_load(&batch->indices[(size_t)block * LANES]);
        path_lanes *path = &queue->paths[block];
        *path = (path_lanes){.throughput = vec_all(1),
                             .slot = lane_numbers() + (int32_t)(block * LANES),
                             .id = sample_id_of(self->settings->seed, pixel, index),
                             .density = lane_of(INFINITY),
                             .eta_squared = lane_of(1),
                             .medium = lane_int_of(NO_MEDIUM)};
        queue->rays[block] = camera_rays(self->setup, pixel, &path->id);
    }
    memset(batch->radiance, 0, batch->count * sizeof batch->radiance[0]);
    memset(batch->radiance[BATCH_SIZE], 0, BATCH_SLACK * sizeof batch->radiance[0]);
}

/* The share of a light that a ray's hit counts for, where light sampling has `density` for the same ray. */
LANE_INLINE lane_float weight_of_hit(strategy_kind strategy, const path_lanes *path, lane_float density)
{
    if (strategy == STRATEGY_MIS)
        return power_heuristic(path->density, density);
    if (strategy == STRATEGY_BSDF)
        return lane_of(1);
    return lane_select(lane_equal(path->density, INFINITY) | lane_equal(density, 0), 1, 0);
}

static void add_sky(const wave *self, const ray_lanes *ray, const path_lanes *path, lane_mask mask)
{
    const light_table *lights = &self->compiled->lights;
    sky_value found = sky_evaluate(&self->compiled->sky, &ray->direction);
    lane_float weight = weight_of_hit(self->settings->strategy, path,
                                      found.density * lights->records[lights->count - 1].chance);
    wave_add_radiance(self, path->slot, vec_mul(path->throughput, vec_scale(found.radiance, weight)), mask);
}

static void add_lamps(const wave *self, const ray_lanes *ray, const hit_lanes *hit,
                      const surface_lanes *surface, const path_lanes *path, lane_mask mask)
{
    const world *compiled = self->compiled;
    lane_color radiance = material_emission(&compiled->materials, surface->material,
                                            -vec_dot(ray->direction, surface->normal), mask);
    lane_float density = light_density(compiled, ray, hit->distance, surface, mask) *
                         light_chance(&compiled->lights, surface->light, mask);
    radiance = vec_scale(radiance, weight_of_hit(self->settings->strategy, path, density));
    wave_add_radiance(self, path->slot, vec_mul(path->throughput, radiance), mask);
}

/* Scatters a bucket's full vectors, or with `all` its last one too. */
static void empty_bucket(wave *self, bsdf_kind kind, bool all)
{
    vertex_bucket *bucket = &self->buckets[kind];
    uint32_t blocks = all ? queue_blocks_used(bucket->count) : bucket->count / LANES;
    for (uint32_t i = 0; i < blocks; i++)
        scatter_paths(self, bsdf_model_of(kind), &bucket->vertices[i], &bucket->crossings[i],
                      &bucket->paths[i], queue_lanes_used(bucket->count, i));
    bucket->count = all ? 0 : bucket->count % LANES;
    if (bucket->count > 0) {
        bucket->vertices[0] = bucket->vertices[blocks];
        bucket->crossings[0] = bucket->crossings[blocks];
        bucket->paths[0] = bucket->paths[blocks];
    }
}

LANE_INLINE void sort_by_model(wave *self, lane_int kinds, const vertex_lanes *vertex,
                               const crossing_lanes *crossing, const path_lanes *path, lane_mask mask)
{
    for (unsigned present = self->compiled->materials.kinds; present; present &= present - 1) {
        bsdf_kind kind = (bsdf_kind)__builtin_ctz(present);
        lane_mask chosen = mask & lane_int_equal(kinds, (int32_t)kind);
        if (!mask_any(chosen))
            continue;
        vertex_bucket *bucket = &self->buckets[kind];
        queue_place place = queue_extend(&bucket->count, chosen);
        QUEUE_PUT(place, bucket->vertices, vertex);
        QUEUE_PUT(place, bucket->paths, path);
        if (bsdf_model_of(kind)->transmits)
            QUEUE_PUT(place, bucket->crossings, crossing);
        if (bucket->count >= BUCKET_SIZE)
            empty_bucket(self, kind, false);
    }
}

LANE_INLINE void absorb(const wave *self, const ray_lanes *ray, const hit_lanes *hit, path_lanes *path,
                        lane_int medium, lane_mask mask)
{
    if (self->compiled->materials.has_absorption)
        path->throughput =
            vec_mul(path->throughput, material_transmittance(&self->compiled->materials, medium,
                                                             hit->distance - ray->near, mask));
}

/* `layer` counts the panes that these rays have gone through, and `passing` takes those that pass another. */
static void arrive(wave *self, const ray_lanes *ray, const hit_lanes *hit, path_lanes *path, lane_mask used,
                   uint32_t layer, path_queue *passing)
{
    const world *compiled = self->compiled;
    bool counts_light = self->depth > self->settings->min_depth,
         scatters = self->depth <= self->settings->max_depth;
    lane_mask missed = used & lane_int_equal(hit->object, NO_OBJECT), met = used & mask_not(missed);
    absorb(self, ray, hit, path, path->medium, used);
    if (counts_light && compiled->sky.mean_radiance > 0 && mask_any(missed))
        add_sky(self, ray, path, missed);
    if (!mask_any(met))
        return;

    surface_lanes surface;
    scattering_lanes scattering;
    surface_of_hits(compiled, ray, hit, met, false, &surface);
    lane_float cosine = -vec_dot(ray->direction, surface.normal);
    lane_point random = {{0}, {0}};
    if (compiled->materials.has_mix || compiled->materials.has_pane)
        random = wave_random_2d(self, path, FOR_MATERIAL, layer);
    material_resolve(&compiled->materials, &surface, cosine, random.x, met, &scattering);
    /* A ray that started inside glass learns so only here. */
    absorb(self, ray, hit, path, scattering.record,
           met & lane_int_less(path->medium, 0) & lane_less(cosine, 0));

    lane_mask lamps = met & lane_int_at_least(surface.light, 0);
    if (counts_light && mask_any(lamps))
        add_lamps(self, ray, hit, &surface, path, lamps);
    lane_mask passes = met & lane_less(random.y, scattering.pass_chance);
    if (mask_any(passes)) {
        ray_lanes onward = {ray->origin, ray->direction, hit->distance, ray->far};
        path_lanes tinted = *path;
        tinted.throughput = vec_mul(path->throughput, scattering.pass_color);
        path_queue_add(passing, &onward, &tinted, passes);
        met &= mask_not(passes);
    }
    if (!scatters)
        return;
    path_tally *tally = &self->batch->tally;
    tally->scattering_points += mask_count(met);
    if (self->depth < PATH_LENGTH_BINS)
        tally->reaching[self->depth] += mask_count(met);
    vertex_lanes vertex;
    crossing_lanes crossing;
    vertex_from_hit(compiled, ray, &surface, &scattering, cosine, &vertex, &crossing);
    sort_by_model(self, scattering.kind, &vertex, &crossing, path, met);
}

/* Takes every path of `queue` to its next surface point, and on into `self->next`. */
static void bounce(wave *self, path_queue *queue, path_queue *passing)
{
    for (uint32_t layer = 0; queue->count > 0; layer++) {
        trace_rays(&self->tracer, &self->compiled->shapes, queue->rays, queue->count, TRACE_NEAREST,
                   self->hits);
        self->batch->tally.rays += queue->count;
        passing->count = 0;
        for (uint32_t i = 0; i < queue_blocks_used(queue->count); i++)
            arrive(self, &queue->rays[i], &self->hits[i], &queue->paths[i], queue_lanes_used(queue->count, i),
                   layer, passing);
        path_queue *traced = queue;
        queue = passing;
        passing = traced;
    }
    for (int kind = 0; kind < BSDF_KINDS; kind++)
        empty_bucket(self, (bsdf_kind)kind, true);
    shadows_flush(self);
}

void trace_paths(wave *self, const render_setup *setup, sample_batch *batch)
{
    self->setup = setup;
    self->compiled = setup->compiled;
    self->settings = &setup->settings;
    self->batch = batch;
    self->shadows.count = 0;
    for (int kind = 0; kind < BSDF_KINDS; kind++)
        self->buckets[kind].count = 0;
    batch->tally.reaching[0] += batch->count;

    path_queue *queue = &self->queues[0];
    start_paths(self, queue);
    for (self->depth = 1; queue->count > 0 && self->depth < INT32_MAX; self->depth++) {
        self->next = &self->queues[self->depth % 2];
        self->next->count = 0;
        bounce(self, queue, &self->queues[2]);
        queue = self->next;
    }
}
