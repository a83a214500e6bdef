/* What every integrator does at a point that scatters: ask a light, cast a shadow ray, draw the next ray. */
#pragma once

#include "kernel/light.h"
#include "kernel/light_choice.h"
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
    path_lanes *path; /* which scattering uses up */
    const bounce_random *random;
    lane_frame frame;
    lane_vec out; /* in that frame */
    lane_int facing;
} shading;

LANE_INLINE lane_vec local_out(const lane_frame *frame, lane_vec out)
{
    out = frame_to_local(frame, out);
    out.z = lane_max(out.z, 1e-6f);
    return out;
}

LANE_INLINE bool plays_roulette(const wave *self)
{
    return self->settings->roulette != ROULETTE_OFF && self->depth > self->settings->roulette_start;
}

/* Under the roulettes that do not learn. */
LANE_INLINE lane_float survival_chance(const wave *self, const path_lanes *path)
{
    if (self->settings->roulette == ROULETTE_FIXED)
        return lane_of(1 - self->settings->lambda);
    return lane_min(vec_largest(path->throughput) * path->eta_squared, 0.95f);
}

LANE_INLINE lane_choice ask_light(const wave *self, const shading *at, uint32_t round, light_sample *light)
{
    lane_point random = round == 0 ? at->random->light : wave_random_2d(self, at->path, FOR_LIGHT, round);
    receiver_lanes receiver = {at->vertex->origin, at->facing};
    lane_choice choice = light_choose(&self->compiled->lights, &receiver, round, random);
    light_sample_from(self->compiled, choice.index, &at->vertex->origin,
                      (lane_point){choice.random, random.y}, light);
    return choice;
}

/* Starts the shadow rays that go through the surface on its far side, still aimed at the same points. */
static inline void cross_surface(const shading *at, lane_mask crosses, ray_lanes *ray)
{
    lane_vec shift = at->crossing->shift;
    lane_vec aim = vec_along(ray->direction, shift, -1 / lane_max(ray->far, 4 * vec_length(shift)));
    lane_float length = vec_length(aim);
    ray_lanes crossed = {vec_add(ray->origin, shift), vec_scale(aim, 1 / length), ray->near,
                         ray->far * length};
    LANES_MERGE(crosses, ray, &crossed);
}

LANE_INLINE void cast_shadow_rays(wave *self, const shading *at, lane_vec direction, lane_float reach,
                                  lane_mask crosses, shadow_load load, lane_mask mask)
{
    const material_table *materials = &self->compiled->materials;
    ray_lanes ray = {at->vertex->origin, direction, lane_of(0), reach};
    lane_int medium = at->path->medium;
    if (at->model->transmits) {
        cross_surface(at, crosses, &ray);
        medium = lane_int_select(crosses, at->crossing->medium, medium);
    }
    if (materials->has_absorption)
        load.radiance =
            vec_mul(load.radiance, material_transmittance(materials, medium, lane_max(ray.far, 0), mask));
    shadows_add(self, &ray, &load, mask);
}

LANE_INLINE lane_float lobe_random(const wave *self, const shading *at, const path_lanes *path)
{
    return at->model->has_lobes ? wave_random(self, path, FOR_LOBE, 0) : lane_of(0);
}

LANE_INLINE bsdf_sample draw_direction(const shading *at, lane_float lobe)
{
    bsdf_random random = {at->model->evaluate ? at->random->direction : (lane_point){lobe, lobe}, lobe};
    return at->model->sample(&at->context, &at->vertex->bsdf, &at->out, &random);
}

/* Brings `path` up to date, but for its throughput. */
LANE_INLINE ray_lanes leave_point(const shading *at, const bsdf_sample *drawn, path_lanes *path)
{
    /* Normalising keeps rounding from piling up along a path. */
    ray_lanes ray = {at->vertex->origin, vec_renormalize(frame_to_world(&at->frame, drawn->in)), lane_of(0),
                     lane_of(FAR_AWAY)};
    path->facing = at->facing;
    path->density = drawn->density;
    if (at->model->transmits) {
        lane_mask crosses = lane_less(drawn->in.z, 0);
        ray.origin = vec_select(crosses, vec_add(ray.origin, at->crossing->shift), ray.origin);
        path->eta_squared *= lane_select(crosses, lane_square(at->vertex->bsdf.eta), 1);
        path->medium = lane_int_select(crosses, at->crossing->medium, path->medium);
    }
    return ray;
}
