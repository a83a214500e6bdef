/* The first half of a bounce: rays arrive at surfaces, collect the light there, and are sorted by model. */
#include "kernel/bdpt.h"
#include "kernel/feature.h"
#include "kernel/path.h"
#include "kernel/sky.h"
#include "kernel/vertex.h"

/* The share of a light that a ray's hit counts for. `density` is that of sampling the same ray, given the
 * light. */
LANE_INLINE lane_float weight_of_hit(const wave *self, const arrival *at, lane_int light, lane_float density,
                                     lane_mask mask)
{
    if (self->role == ROLE_CAMERA_HALF)
        return bdpt_weight_of_hit(self, at, light, density, mask);
    strategy_kind strategy = self->settings->strategy;
    lane_mask contested = mask & lane_less(at->path->density, INFINITY);
    if (strategy == STRATEGY_BSDF || !mask_any(contested))
        return lane_of(1);
    receiver_lanes receiver = {at->ray->origin, at->path->facing};
    density *= light_chance(&self->compiled->lights, &receiver, light, contested);
    lane_float weight = strategy == STRATEGY_MIS ? power_heuristic(at->path->density, density)
                                                 : lane_select(lane_greater(density, 0), 0, 1);
    return lane_select(contested, weight, 1);
}

static void add_sky(wave *self, const arrival *at, lane_mask mask)
{
    sky_value found = sky_evaluate(&self->compiled->sky, &at->ray->direction, mask);
    lane_int light = lane_int_of((int32_t)self->compiled->lights.count - 1);
    lane_color radiance = vec_scale(found.radiance, weight_of_hit(self, at, light, found.density, mask));
    wave_add_radiance(self, at->path->slot, vec_mul(at->path->throughput, radiance), mask);
}

static void add_lamps(wave *self, const arrival *at, lane_mask mask)
{
    const surface_lanes *surface = &at->surface;
    lane_color radiance =
        material_emission(&self->compiled->materials, surface->material, &surface->place, at->cosine, mask);
    lane_float density = light_density(self->compiled, at->ray, at->hit->distance, surface, mask);
    radiance = vec_scale(radiance, weight_of_hit(self, at, surface->light, density, mask));
    wave_add_radiance(self, at->path->slot, vec_mul(at->path->throughput, radiance), mask);
}

/* Emission is light that scattered `depth` - 1 times, and the ambient term stands for one time more. */
static void add_phong_glow(wave *self, const arrival *at, lane_mask mask)
{
    mask &= lane_int_equal(at->scattering.kind, BSDF_PHONG) & lane_int_less(at->surface.light, 0);
    for (int term = self->depth - 1; term <= self->depth && mask_any(mask); term++) {
        if (term < self->settings->min_depth || term > self->settings->max_depth)
            continue;
        lane_color glow =
            material_glow(&self->compiled->materials, at->scattering.record,
                          term == self->depth ? MAP_AMBIENT : MAP_RADIANCE, &at->surface.place, mask);
        wave_add_radiance(self, at->path->slot, vec_mul(at->path->throughput, glow), mask);
    }
}

LANE_INLINE void absorb(const wave *self, const arrival *at, lane_int medium, lane_mask mask)
{
    const material_table *materials = &self->compiled->materials;
    if (materials->has_absorption)
        at->path->throughput =
            vec_mul(at->path->throughput,
                    material_transmittance(materials, medium, at->hit->distance - at->ray->near, mask));
}

/* Sends on the rays that go straight through, and returns those that stay. Whitted's do both, while the
 * budget lasts. */
static lane_mask pass_through(wave *self, const arrival *at, uint32_t layer, path_queue *passing,
                              lane_mask mask)
{
    lane_float chance = at->scattering.pass_chance;
    if (!mask_any(mask & lane_greater(chance, 0)))
        return mask;
    path_lanes *path = at->path;
    lane_mask both = MASK_NONE;
    if (self->settings->integrator == INTEGRATOR_WHITTED)
        both = lane_greater(chance, 0) & lane_less(chance, 1) & lane_int_at_least(path->budget, 2);
    lane_mask passes = lane_less(wave_random(self, path, FOR_PASSING, layer), chance);
    path->budget = lane_int_select(both, path->budget >> 1, path->budget);
    path_lanes tinted = *path;
    tinted.throughput =
        vec_mul(path->throughput, vec_scale(at->scattering.pass_color, lane_select(both, chance, 1)));
    path->throughput = vec_scale(path->throughput, lane_select(both, 1 - chance, 1));
    ray_lanes onward = {at->ray->origin, at->ray->direction, at->hit->distance, at->ray->far};
    wave_add_paths(self, passing, &onward, &tinted, mask & (passes | both));
    return mask & (both | mask_not(passes));
}

LANE_INLINE void count_points(wave *self, const arrival *at, lane_mask mask)
{
    path_tally *tally = &self->batch->tally;
    tally->scattering_points += mask_count(mask);
    if (self->depth < PATH_LENGTH_BINS)
        tally->reaching[self->depth] += mask_count(mask);
    if (self->setup->counts_lengths) {
        FOR_EACH_LANE (lane, mask)
            self->batch->lengths[at->path->slot[lane]]++;
    }
}

LANE_INLINE void sort_by_model(wave *self, arrival *at, lane_mask mask)
{
    if (self->role != ROLE_LIGHT_HALF)
        count_points(self, at, mask);
    vertex_lanes vertex;
    crossing_lanes crossing;
    junction_lanes junction;
    bool is_half = wave_is_bidirectional(self);
    if (is_half)
        bdpt_arrive(self, at, mask, &vertex, &crossing, &junction);
    else
        vertex_from_hit(self->compiled, at->ray, &at->surface, &at->scattering, at->cosine, &vertex,
                        &crossing);
    for (unsigned models = self->compiled->materials.models; models; models &= models - 1) {
        bsdf_kind kind = (bsdf_kind)__builtin_ctz(models);
        lane_mask chosen = mask & lane_int_equal(at->scattering.kind, (int32_t)kind);
        if (!mask_any(chosen))
            continue;
        vertex_bucket *bucket = &self->buckets[kind];
        queue_place place = queue_extend(&bucket->count, chosen);
        QUEUE_PUT(place, bucket->vertices, &vertex);
        QUEUE_PUT(place, bucket->paths, at->path);
        if (bsdf_model_of(kind)->transmits)
            QUEUE_PUT(place, bucket->crossings, &crossing);
        if (is_half)
            QUEUE_PUT(place, bucket->junctions, &junction);
        if (bucket->count >= BUCKET_SIZE)
            scatter_bucket(self, kind, false);
    }
}

LANE_INLINE bool gathers_light(const wave *self)
{
    return self->role != ROLE_LIGHT_HALF && self->role != ROLE_FEATURE &&
           self->depth > self->settings->min_depth;
}

LANE_INLINE bool is_from_camera(const wave *self)
{
    return self->depth == 1 && self->role != ROLE_LIGHT_HALF;
}

LANE_INLINE void miss(wave *self, const arrival *at, lane_mask mask)
{
    if (self->role == ROLE_FEATURE)
        add_feature_of_miss(self, at, mask);
    else if (self->settings->transparent && is_from_camera(self))
        wave_add(self, at->path->slot, (lane_quad){vec_all(0), vec_mean(at->path->throughput)}, mask);

    else if (gathers_light(self) && self->compiled->sky.mean_radiance > 0)
        add_sky(self, at, mask);
}

LANE_INLINE void meet_surfaces(wave *self, arrival *at, uint32_t layer, path_queue *passing, lane_mask mask)
{
    const material_table *materials = &self->compiled->materials;
    surface_of_hits(self->compiled, at->ray, at->hit, mask, false, &at->surface);
    at->cosine = -vec_dot(at->ray->direction, at->surface.normal);
    lane_point random = {{0}, {0}};
    if (material_is_random(materials))
        random = wave_random_2d(self, at->path, FOR_MATERIAL, layer);
    material_resolve(materials, &at->surface, at->cosine, random, mask, &at->scattering);
    /* A ray that started inside glass learns so only here. */
    absorb(self, at, at->scattering.record,
           mask & lane_int_less(at->path->medium, 0) & lane_less(at->cosine, 0));

    lane_mask lamps = mask & lane_int_at_least(at->surface.light, 0);
    if (gathers_light(self) && mask_any(lamps))
        add_lamps(self, at, lamps);
    bool hides = materials->has_hidden_back && is_from_camera(self);
    if (hides)
        material_hide_backs(materials, at->cosine, mask, &at->scattering);
    if (hides || material_table_lets_through(materials))
        mask = pass_through(self, at, layer, passing, mask);
    mask &= lane_int_at_least(at->path->budget, 1);
    if (self->role == ROLE_FEATURE)
        mask = add_feature(self, at, mask);
    else if (materials->models & 1U << BSDF_PHONG)
        add_phong_glow(self, at, mask);
    if (self->depth <= self->settings->max_depth && mask_any(mask))
        sort_by_model(self, at, mask);
}

void arrive_paths(wave *self, path_queue *queue, uint32_t layer, path_queue *passing)
{
    for (uint32_t block = 0; block < queue_blocks_used(queue->count); block++) {
        arrival at;
        at.ray = &queue->rays[block];
        at.hit = &self->hits[block];
        at.path = &queue->paths[block];
        lane_mask used = queue_lanes_used(queue->count, block);
        lane_mask missed = used & lane_int_equal(at.hit->object, NO_OBJECT), met = used & mask_not(missed);
        absorb(self, &at, at.path->medium, used);
        if (mask_any(missed))
            miss(self, &at, missed);
        if (mask_any(met))
            meet_surfaces(self, &at, layer, passing, met);
    }
}
