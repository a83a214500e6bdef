/* The second half of a bounce: direct light, Russian roulette, and the next ray. */
#include "kernel/adaptive.h"
#include "kernel/bdpt.h"
#include "kernel/fresnel.h"
#include "kernel/path.h"

LANE_INLINE void sample_light(wave *self, const shading *at, lane_color throughput, uint32_t round,
                              lane_mask mask)
{
    light_sample light;
    lane_choice choice = ask_light(self, at, round, &light);
    lane_vec in = frame_to_local(&at->frame, light.direction);
    bsdf_value scattered = at->model->evaluate(&at->context, &at->vertex->bsdf, &at->out, &in);
    lane_float weight = 1 / choice.chance;
    if (self->settings->strategy == STRATEGY_MIS)
        weight *= power_heuristic(light.density * choice.chance, scattered.density);
    mask &= lane_greater(choice.chance, 0) & lane_greater(vec_largest(light.weight), 0) &
            lane_greater(vec_largest(scattered.value), 0);
    shadow_load load = {vec_mul(vec_mul(throughput, scattered.value), vec_scale(light.weight, weight)),
                        at->path->slot};
    cast_shadow_rays(self, at, light.direction, light.reach, lane_less(in.z, 0), load, mask);
}

/* `path` is the path as it goes on, and is changed by what this bounce does to it. */
LANE_INLINE void send_rays(wave *self, const shading *at, path_lanes *path, lane_float lobe, lane_mask mask)
{
    bsdf_sample drawn = draw_direction(at, lobe);
    ray_lanes ray = leave_point(at, &drawn, path);
    path->throughput = vec_mul(path->throughput, drawn.weight);
    wave_add_paths(self, self->next, &ray, path, mask & lane_greater(vec_largest(path->throughput), 0));
}

/* Smooth glass sends a ray each way while the budget lasts. What is matte sends one to look for lights. */
static void send_whitted_rays(wave *self, const shading *at, lane_float lobe, lane_mask mask)
{
    lane_mask both = MASK_NONE;
    path_lanes path = *at->path, reflected = path;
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
        send_rays(self, at, branch ? &reflected : &path, lane_select(both, branch ? 0.f : 1.f, lobe), mask);
}

/* Sends `count` rays, a power of two, which share the budget. They take consecutive points of a sequence that
 * is so many times as long, and so spread evenly among themselves and over the pixel's samples. */
static void send_branches(wave *self, shading at, lane_float count, lane_mask mask)
{
    lane_uint doublings = ((lane_uint)lane_max(count, 1) >> 23) - 127;
    at.path->budget >>= (lane_int)doublings;
    at.path->id.reversed_index >>= doublings;
    at.path->id.key += doublings * sample_dimension(self->depth, FOR_ROULETTE, 1);
    bool splits = mask_any(mask & lane_greater(count, 1));
    bounce_random random;
    at.random = splits ? &random : at.random;
    for (uint32_t branch = 0; mask_any(mask); mask &= lane_greater(count, (float)++branch)) {
        path_lanes path = *at.path;
        path.id.reversed_index |= lane_reverse_bits(lane_uint_of(branch));
        if (splits)
            random.direction = wave_random_2d(self, &path, FOR_DIRECTION, 0);
        send_rays(self, &at, &path, lobe_random(self, &at, &path), mask);
    }
}

LANE_INLINE void scatter(wave *self, const shading *at, lane_mask mask)
{
    const path_settings *settings = self->settings;
    path_lanes *path = at->path;
    lane_color lit = path->throughput;
    lane_mask survivors = mask, lit_lanes = mask;
    lane_float count = lane_of(1); /* of the rays to send on */
    bool has_learned = self->setup->roulette.cells != NULL;
    if (has_learned || plays_roulette(self)) {
        lane_float mean = has_learned ? adaptive_branches(self, at, mask) : survival_chance(self, path);
        count = -lane_floor(wave_random(self, path, FOR_ROULETTE, 0) - mean);
        survivors &= lane_greater(count, 0);
        path->throughput = vec_scale(path->throughput, 1 / mean);
        if (settings->strategy == STRATEGY_LAST && self->depth < settings->max_depth) {
            lit_lanes &= mask_not(survivors) | lane_at_least(mean, 1);
            lit = vec_scale(lit, lane_select(lane_less(mean, 1), 1 / (1 - mean), 1));
        }
    }
    if (self->batch->log)
        adaptive_log_points(self, at, &path->throughput, survivors, mask);

    bool samples_lights = at->model->evaluate && settings->strategy != STRATEGY_BSDF;
    if (samples_lights && self->depth >= settings->min_depth && mask_any(lit_lanes))
        for (uint32_t round = 0; round < light_choice_rounds(&self->compiled->lights); round++)
            sample_light(self, at, lit, round, lit_lanes);
    if (!mask_any(survivors))
        return;
    if (has_learned)
        send_branches(self, *at, count, survivors);
    else if (settings->integrator == INTEGRATOR_WHITTED)
        send_whitted_rays(self, at, lobe_random(self, at, path), survivors);
    else
        send_rays(self, at, path, lobe_random(self, at, path), survivors);
}

LANE_INLINE void scatter_block(wave *self, const bsdf_model *model, vertex_bucket *bucket, uint32_t block,
                               const bounce_random *random)
{
    shading at; /* An initialiser would first clear it, at some cost. */
    at.model = model;
    at.context = wave_bsdf_context(self);
    at.vertex = &bucket->vertices[block];
    at.crossing = &bucket->crossings[block];
    at.path = &bucket->paths[block];
    at.random = random;
    at.frame = frame_around(at.vertex->normal);
    at.out = local_out(&at.frame, at.vertex->out);
    at.facing = lane_int_of(0);
    lane_mask mask = queue_lanes_used(bucket->count, block);
    if (wave_is_bidirectional(self)) {
        bdpt_scatter(self, &at, &bucket->junctions[block], mask);
        return;
    }
    if (self->compiled->lights.tree.nodes && !model->transmits)
        at.facing = pack_facing(at.vertex->normal);
    scatter(self, &at, mask);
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
        scatter_block(self, model, bucket, block, &randoms[block]);
    bucket->count = all ? 0 : bucket->count % LANES;
    if (bucket->count > 0) {
        bucket->vertices[0] = bucket->vertices[blocks];
        bucket->crossings[0] = bucket->crossings[blocks];
        bucket->paths[0] = bucket->paths[blocks];
        if (wave_is_bidirectional(self))
            bucket->junctions[0] = bucket->junctions[blocks];
    }
}
