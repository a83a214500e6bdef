/* The second half of a bounce: direct light, Russian roulette, and the next ray. */
#include "kernel/fresnel.h"
#include "kernel/light.h"
#include "kernel/light_choice.h"
#include "kernel/path.h"
#include "kernel/shadow.h"

/* The random numbers that nearly every point needs. */
typedef struct {
    lane_point light, direction;
} bounce_random;

/* A vector of points that scatter by one model. */
typedef struct {
    const bsdf_model *model;
    bsdf_context context;
    const vertex_lanes *vertex;
    const crossing_lanes *crossing;
    const path_lanes *path;
    const bounce_random *random;
    lane_frame frame;
    lane_vec out; /* in that frame */
    lane_int facing;
} shading;

static lane_float survival_chance(const wave *self, const path_lanes *path)
{
    if (self->settings->roulette == ROULETTE_FIXED)
        return lane_of(1 - self->settings->lambda);
    return lane_min(vec_largest(path->throughput) * path->eta_squared, 0.95f);
}

/* Starts the shadow rays that go through the surface on its far side, still aimed at the same points. */
static void cross_surface(const shading *at, lane_mask crosses, ray_lanes *ray)
{
    lane_vec shift = at->crossing->shift;
    lane_vec aim = vec_along(ray->direction, shift, -1 / lane_max(ray->far, 4 * vec_length(shift)));
    lane_float length = vec_length(aim);
    ray_lanes crossed = {vec_add(ray->origin, shift), vec_scale(aim, 1 / length), ray->near,
                         ray->far * length};
    LANES_MERGE(crosses, ray, &crossed);
}

LANE_INLINE void sample_light(wave *self, const shading *at, lane_color throughput, uint32_t round,
                              lane_mask mask)
{
    const world *compiled = self->compiled;
    lane_point random = round == 0 ? at->random->light : wave_random_2d(self, at->path, FOR_LIGHT, round);
    receiver_lanes receiver = {at->vertex->origin, at->facing};
    lane_choice choice = light_choose(&compiled->lights, &receiver, round, random);
    light_sample light;
    light_sample_from(compiled, choice.index, &at->vertex->origin, (lane_point){choice.random, random.y},
                      &light);

    lane_vec in = frame_to_local(&at->frame, light.direction);
    bsdf_value scattered = at->model->evaluate(&at->context, &at->vertex->bsdf, &at->out, &in);
    lane_float weight = 1 / choice.chance;
    if (self->settings->strategy == STRATEGY_MIS)
        weight *= power_heuristic(light.density * choice.chance, scattered.density);
    mask &= lane_greater(choice.chance, 0) & lane_greater(vec_largest(light.weight), 0) &
            lane_greater(vec_largest(scattered.value), 0);

    ray_lanes ray = {at->vertex->origin, light.direction, lane_of(0), light.reach};
    shadow_load load = {vec_mul(vec_mul(throughput, scattered.value), vec_scale(light.weight, weight)),
                        at->path->slot};
    lane_int medium = at->path->medium;
    if (at->model->transmits) {
        cross_surface(at, lane_less(in.z, 0), &ray);
        medium = lane_int_select(lane_less(in.z, 0), at->crossing->medium, medium);
    }
    if (compiled->materials.has_absorption)
        load.radiance = vec_mul(
            load.radiance, material_transmittance(&compiled->materials, medium, lane_max(ray.far, 0), mask));
    shadows_add(self, &ray, &load, mask);
}

/* `path` is the path as it goes on, but for what this bounce does to it. */
LANE_INLINE void send_rays(wave *self, const shading *at, path_lanes path, lane_float lobe, lane_mask mask)
{
    bsdf_random random = {at->model->evaluate ? at->random->direction : (lane_point){lobe, lobe}, lobe};
    bsdf_sample drawn = at->model->sample(&at->context, &at->vertex->bsdf, &at->out, &random);

    /* Normalising keeps rounding from piling up along a path. */
    ray_lanes ray = {at->vertex->origin, vec_renormalize(frame_to_world(&at->frame, drawn.in)), lane_of(0),
                     lane_of(FAR_AWAY)};
    path.throughput = vec_mul(path.throughput, drawn.weight);
    path.facing = at->facing;
    path.density = drawn.density;
    if (at->model->transmits) {
        lane_mask crosses = lane_less(drawn.in.z, 0);
        ray.origin = vec_select(crosses, vec_add(ray.origin, at->crossing->shift), ray.origin);
        path.eta_squared *= lane_select(crosses, lane_square(at->vertex->bsdf.eta), 1);
        path.medium = lane_int_select(crosses, at->crossing->medium, path.medium);
    }
    wave_add_paths(self, self->next, &ray, &path, mask & lane_greater(vec_largest(path.throughput), 0));
}

/* Smooth glass sends a ray each way while the budget lasts. What is matte sends one to look for lights. */
static void send_whitted_rays(wave *self, const shading *at, path_lanes path, lane_float lobe, lane_mask mask)
{
    lane_mask both = MASK_NONE;
    path_lanes reflected = path;
    if (at->model == &glass_model) {
        lane_float reflectance = fresnel_dielectric(at->out.z, at->vertex->bsdf.eta).reflectance;
        both = lane_greater(reflectance, 0) & lane_less(reflectance, 1) & lane_int_at_least(path.budget, 2);
        reflected.budget = path.budget = lane_int_select(both, path.budget >> 1, path.budget);
        reflected.throughput = vec_scale(path.throughput, reflectance);
        path.throughput = vec_scale(path.throughput, lane_select(both, 1 - reflectance, 1));
    } else if (at->model == &diffuse_model || at->model == &glossy_model) {
        path.budget = lane_int_select(lane_less(at->vertex->bsdf.metallic, 1), 0, path.budget);
    }
    for (int branch = 0; branch < 2 && mask_any(mask); branch++, mask &= both)
        send_rays(self, at, branch ? reflected : path, lane_select(both, branch ? 0.f : 1.f, lobe), mask);
}

LANE_INLINE void continue_paths(wave *self, const shading *at, lane_color throughput, lane_mask mask)
{
    path_lanes path = *at->path;
    path.throughput = throughput;
    lane_float lobe = at->model->has_lobes ? wave_random(self, &path, FOR_LOBE, 0) : lane_of(0);
    if (self->settings->integrator == INTEGRATOR_WHITTED)
        send_whitted_rays(self, at, path, lobe, mask);
    else
        send_rays(self, at, path, lobe, mask);
}

LANE_INLINE void scatter(wave *self, const bsdf_model *model, const vertex_bucket *bucket, uint32_t block,
                         const bounce_random *random)
{
    const path_settings *settings = self->settings;
    const vertex_lanes *vertex = &bucket->vertices[block];
    const path_lanes *path = &bucket->paths[block];
    lane_mask mask = queue_lanes_used(bucket->count, block);
    shading at; /* An initialiser would first clear it, at some cost. */
    at.model = model;
    at.context = (bsdf_context){self->compiled->materials.energies, settings->hemisphere};
    at.vertex = vertex;
    at.crossing = &bucket->crossings[block];
    at.path = path;
    at.random = random;
    at.frame = frame_around(vertex->normal);
    at.facing =
        self->compiled->lights.tree.nodes && !model->transmits ? pack_facing(vertex->normal) : lane_int_of(0);
    at.out = frame_to_local(&at.frame, vertex->out);
    at.out.z = lane_max(at.out.z, 1e-6f);

    lane_color going_on = path->throughput, lit = path->throughput;
    lane_mask survivors = mask, lit_lanes = mask;
    bool is_last = self->depth == settings->max_depth;
    if (settings->roulette != ROULETTE_OFF && self->depth > settings->roulette_start) {
        lane_float survival = survival_chance(self, path);
        survivors &= lane_less(wave_random(self, path, FOR_ROULETTE, 0), survival);
        going_on = vec_scale(going_on, 1 / survival);
        if (settings->strategy == STRATEGY_LAST && !is_last) {
            lit_lanes &= mask_not(survivors);
            lit = vec_scale(lit, 1 / (1 - survival));
        }
    }

    bool samples_lights = model->evaluate && settings->strategy != STRATEGY_BSDF;
    if (samples_lights && self->depth >= settings->min_depth && mask_any(lit_lanes))
        for (uint32_t round = 0; round < light_choice_rounds(&self->compiled->lights); round++)
            sample_light(self, &at, lit, round, lit_lanes);
    if (mask_any(survivors))
        continue_paths(self, &at, going_on, survivors);
}

void scatter_bucket(wave *self, bsdf_kind kind, bool all)
{
    vertex_bucket *bucket = &self->buckets[kind];
    uint32_t blocks = all ? queue_blocks_used(bucket->count) : bucket->count / LANES;
    const bsdf_model *model = bsdf_model_of(kind);
    /* Each draw is a long chain of multiplications. Drawn side by side, they overlap. */
    bounce_random randoms[QUEUE_BLOCKS(BUCKET_SIZE + LANES)];
    for (uint32_t block = 0; model->evaluate && block < blocks; block++) {
        randoms[block].light = wave_random_2d(self, &bucket->paths[block], FOR_LIGHT, 0);
        randoms[block].direction = wave_random_2d(self, &bucket->paths[block], FOR_DIRECTION, 0);
    }
    for (uint32_t block = 0; block < blocks; block++)
        scatter(self, model, bucket, block, &randoms[block]);
    bucket->count = all ? 0 : bucket->count % LANES;
    if (bucket->count > 0) {
        bucket->vertices[0] = bucket->vertices[blocks];
        bucket->crossings[0] = bucket->crossings[blocks];
        bucket->paths[0] = bucket->paths[blocks];
    }
}
