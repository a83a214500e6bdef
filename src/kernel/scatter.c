/* The second half of a bounce: direct light, Russian roulette, and the next ray. */
#include "kernel/light.h"
#include "kernel/light_choice.h"
#include "kernel/path.h"
#include "kernel/shadow.h"

/* A vector of points that scatter by one model. */
typedef struct {
    const bsdf_model *model;
    bsdf_context context;
    const vertex_lanes *vertex;
    const crossing_lanes *crossing;
    const path_lanes *path;
    lane_frame frame;
    lane_vec out; /* in that frame */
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
    lane_point random = wave_random_2d(self, at->path, FOR_LIGHT, round);
    lane_choice choice = light_choose(&compiled->lights, round, random);
    light_sample light;
    light_sample_from(compiled, choice.index, &at->vertex->origin, (lane_point){choice.random, random.y},
                      &light);

    lane_vec in = frame_to_local(&at->frame, light.direction);
    bsdf_value scattered = at->model->evaluate(&at->context, &at->vertex->bsdf, &at->out, &in);
    lane_float weight = 1 / choice.chance;
    if (self->settings->strategy == STRATEGY_MIS)
        weight *= power_heuristic(light.density * choice.chance, scattered.density);
    mask &= lane_greater(vec_largest(light.weight), 0) & lane_greater(vec_largest(scattered.value), 0);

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

LANE_INLINE void continue_paths(wave *self, const shading *at, lane_color throughput, lane_mask mask)
{
    bsdf_random random = {wave_random_2d(self, at->path, FOR_DIRECTION, 0), {0}};
    if (at->model->has_lobes)
        random.lobe = wave_random(self, at->path, FOR_LOBE, 0);
    bsdf_sample drawn = at->model->sample(&at->context, &at->vertex->bsdf, &at->out, &random);

    /* Normalising keeps rounding from piling up along a path. */
    ray_lanes ray = {at->vertex->origin, vec_renormalize(frame_to_world(&at->frame, drawn.in)), lane_of(0),
                     lane_of(FAR_AWAY)};
    path_lanes path = *at->path;
    path.throughput = vec_mul(throughput, drawn.weight);
    path.density = drawn.density;
    if (at->model->transmits) {
        lane_mask crosses = lane_less(drawn.in.z, 0);
        ray.origin = vec_select(crosses, vec_add(ray.origin, at->crossing->shift), ray.origin);
        path.eta_squared *= lane_select(crosses, lane_square(at->vertex->bsdf.eta), 1);
        path.medium = lane_int_select(crosses, at->crossing->medium, path.medium);
    }
    path_queue_add(self->next, &ray, &path, mask & lane_greater(vec_largest(path.throughput), 0));
}

void scatter_paths(wave *self, const bsdf_model *model, const vertex_lanes *vertex,
                   const crossing_lanes *crossing, const path_lanes *path, lane_mask mask)
{
    const path_settings *settings = self->settings;
    shading at = {model,      {self->compiled->materials.energies, settings->hemisphere},
                  vertex,     crossing,
                  path,       frame_around(vertex->normal),
                  vertex->out};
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
    /* The last ray can only find a light, which under these strategies would not count. */
    bool is_done = is_last && samples_lights && settings->strategy != STRATEGY_MIS &&
                   !self->compiled->materials.has_pane;
    if (!is_done && mask_any(survivors))
        continue_paths(self, &at, going_on, survivors);
}
