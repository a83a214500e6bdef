/* The shadow rays that make whole paths of a bidirectional sample's halves. */
#include "kernel/bdpt.h"
#include "kernel/camera.h"
#include "kernel/lamp.h"

LANE_INLINE turn_lanes turn_here(const wave *self, const shading *at, const junction_lanes *junction,
                                 const lane_vec *onward)
{
    return bdpt_turn(self, at->model, &at->vertex->bsdf, &at->vertex->out, junction, onward, self->role);
}

LANE_INLINE void cast_if_bright(wave *self, const shading *at, const turn_lanes *turn, lane_vec direction,
                                lane_float reach, shadow_load load, lane_mask mask)
{
    load.radiance = vec_mul(load.radiance, vec_mul(at->path->throughput, turn->value));
    cast_shadow_rays(self, at, direction, reach, turn->crosses, load,
                     mask & lane_greater(vec_largest(load.radiance), 0));
}

/* The load's slot is a pixel. */
static void join_to_camera(wave *self, const shading *at, const junction_lanes *junction, lane_mask mask)
{
    camera_sighting seen = camera_sight(self->setup, at->vertex->origin, &at->path->id, self->depth);
    mask &= lane_greater(seen.weight, 0) &
            lane_at_most(junction->hidden_side * vec_dot(seen.direction, junction->true_normal), 0);
    if (!mask_any(mask))
        return;
    lane_float density = camera_ray_density(self->setup, vec_negate(seen.direction), seen.distance,
                                            1 / self->compiled->lights.all_shapes.radius);
    turn_lanes turn = turn_here(self, at, junction, &seen.direction);
    lane_float weight = seen.weight * density / (1 + rival_of(density) * turn.rivals);
    cast_if_bright(self, at, &turn, seen.direction, seen.distance, (shadow_load){vec_all(weight), seen.pixel},
                   mask);
}

/* The k-th point replaces the one kept with a chance of 1 / k, which leaves each as likely as any other. */
static void keep_point(wave *self, const shading *at, const junction_lanes *junction, lane_mask mask)
{
    lane_float count = lane_of(1);
    FOR_EACH_LANE (lane, mask)
        count[lane] = ++self->light_point_counts[at->path->slot[lane]];
    mask &= lane_less(wave_random(self, at->path, FOR_LIGHT, 0) * count, 1);
    light_point point = {at->vertex->origin,
                         at->vertex->out,
                         at->model->transmits ? at->crossing->shift : vec_all(0),
                         at->vertex->bsdf,
                         *junction,
                         at->path->throughput,
                         lane_int_of((int32_t)bsdf_kind_of(at->model)),
                         .depth = lane_int_of(self->depth)};
    LANES_STORE(self->light_points, at->path->slot, &point, mask);
}

void join_light_half(wave *self, const shading *at, const junction_lanes *junction, lane_mask mask)
{
    if (joins_camera(self->settings) && self->depth >= self->settings->min_depth)
        join_to_camera(self, at, junction, mask);
    if (self->depth < self->settings->max_depth)
        keep_point(self, at, junction, mask);
}

static void join_to_light(wave *self, const shading *at, const junction_lanes *junction, uint32_t round,
                          lane_mask mask)
{
    light_sample light;
    lane_choice choice = ask_light(self, at, round, &light);
    turn_lanes turn = turn_here(self, at, junction, &light.direction);
    lane_float own = choice.chance * lane_select(lane_less(light.density, INFINITY), light.density, 1);
    lane_float emitted =
        emit_density(&self->compiled->lights, choice.index, light.density, light.reach, mask);
    lane_float rivals =
        rival_of(turn.density / (choice.chance * light.density)) + rival_of(emitted / own) * turn.rivals;
    shadow_load load = {vec_scale(light.weight, 1 / (choice.chance * (1 + rivals))), at->path->slot};
    cast_if_bright(self, at, &turn, light.direction, light.reach, load,
                   mask & lane_greater(choice.chance, 0));
}

/* The kept points are of any models. */
static turn_lanes turn_there(const wave *self, const light_point *point, const lane_vec *onward,
                             lane_mask mask)
{
    turn_lanes result = {0};
    for (unsigned models = self->compiled->materials.models; models; models &= models - 1) {
        lane_mask chosen = mask & lane_int_equal(point->kind, __builtin_ctz(models));
        if (!mask_any(chosen))
            continue;
        bsdf_lanes bsdf = point->bsdf; /* Another model's fields would lead outside this one's tables. */
        lane_int source = lane_int_select(chosen, lane_numbers(), __builtin_ctz(mask_bits(chosen)));
        for (size_t row = 0; row < sizeof bsdf / sizeof(lane_row); row++)
            ((lane_row *)&bsdf)[row] = lane_permute(((const lane_row *)&point->bsdf)[row], source);
        turn_lanes turn = bdpt_turn(self, bsdf_model_of((bsdf_kind)__builtin_ctz(models)), &bsdf, &point->out,
                                    &point->junction, onward, ROLE_LIGHT_HALF);
        result.value = vec_select(chosen, turn.value, result.value);
        result.density = lane_select(chosen, turn.density, result.density);
        result.rivals = lane_select(chosen, turn.rivals, result.rivals);
    }
    return result;
}

static void join_to_light_point(wave *self, const shading *at, const junction_lanes *junction, lane_mask mask)
{
    lane_float count = lane_gather(self->light_point_counts, lane_int_select(mask, at->path->slot, 0));
    mask &= lane_greater(count, 0);
    if (!mask_any(mask))
        return;
    light_point point;
    LANES_LOAD(self->light_points, at->path->slot, &point, mask);
    mask &= lane_int_at_least(point.depth, self->settings->min_depth - self->depth) &
            lane_int_at_least(self->settings->max_depth - self->depth, point.depth);
    lane_vec offset = vec_sub(point.origin, at->vertex->origin);
    offset = vec_select(lane_greater(vec_dot(offset, point.junction.true_normal), 0),
                        vec_add(offset, point.shift), offset);
    lane_float distance = vec_length(offset);
    lane_vec direction = vec_scale(offset, 1 / distance), backwards = vec_negate(direction);
    turn_lanes here = turn_here(self, at, junction, &direction);
    turn_lanes there = turn_there(self, &point, &backwards, mask & lane_greater(vec_largest(here.value), 0));

    lane_float thinning = lane_square(self->compiled->lights.all_shapes.radius / distance);
    lane_float rivals = rival_of(there.density * thinning / JOIN_SHARE) * here.rivals +
                        rival_of(here.density * thinning / JOIN_SHARE) * there.rivals;
    shadow_load load = {vec_scale(vec_mul(point.throughput, there.value), count * thinning / (1 + rivals)),
                        at->path->slot};
    lane_float reach =
        reach_short_of(distance, vec_magnitude(point.origin) + vec_magnitude(at->vertex->origin),
                       vec_dot(direction, point.junction.true_normal));
    cast_if_bright(self, at, &here, direction, reach, load, mask);
}

void join_camera_half(wave *self, const shading *at, const junction_lanes *junction, lane_mask mask)
{
    if (self->depth >= self->settings->min_depth)
        for (uint32_t round = 0; round < light_choice_rounds(&self->compiled->lights); round++)
            join_to_light(self, at, junction, round, mask);
    if (self->depth < self->settings->max_depth)
        join_to_light_point(self, at, junction, mask);
}
