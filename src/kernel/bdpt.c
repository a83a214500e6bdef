/* The two halves of a bidirectional path, and the sums that they carry. */
#include "kernel/bdpt.h"

#include "kernel/camera.h"
#include "kernel/vertex.h"

/* All the picture's light paths are one Sobol sequence, since any of them may land in any pixel. */
static sample_id light_path_id(const wave *self, uint32_t first)
{
    uint64_t width = (uint64_t)self->setup->width, pixels = width * (uint64_t)self->setup->height;
    lane_uint low, high;
    for (uint32_t lane = 0; lane < LANES; lane++) {
        uint32_t place = self->batch->pixels[first + lane];
        uint64_t number =
            self->batch->indices[first + lane] * pixels + (place >> 16) * width + (place & 0xffff);
        low[lane] = (uint32_t)number;
        high[lane] = (uint32_t)(number >> 32);
    }
    return sample_id_of(self->settings->seed ^ 0x5851f42d4c957f2dU, high, low);
}

void bdpt_start_light_paths(wave *self, path_queue *queue)
{
    const light_table *lights = &self->compiled->lights;
    uint32_t count = self->batch->count;
    queue->count = 0;
    self->depth = 0;
    memset(self->light_point_counts, 0, count * sizeof self->light_point_counts[0]);
    for (uint32_t block = 0; lights->choice.count > 0 && block < queue_blocks_used(count); block++) {
        path_lanes path;
        path_start(&path, block * LANES, light_path_id(self, block * LANES));
        emit_random random = {wave_random_2d(self, &path, FOR_LIGHT, 0),
                              wave_random_2d(self, &path, FOR_DIRECTION, 0),
                              wave_random(self, &path, FOR_LOBE, 0)};
        light_ray start;
        emit_rays(self->compiled, &random, &start);
        lane_float density =
            emit_density(lights, start.source.light, start.source.density, lane_of(1), MASK_ALL);
        path.throughput = start.weight;
        path.eta_squared = 1 / vec_largest(start.weight); /* so that roulette starts from 1 */
        lane_mask is_afar = lane_int_equal(start.source.kind, LIGHT_DIRECTIONAL) |
                            lane_int_equal(start.source.kind, LIGHT_SKY);
        path.density = lane_select(is_afar, INFINITY, 1); /* which tells only whether the rays fan out */
        path.rivals = lane_select(emitter_can_be_hit(start.source.kind), rival_of(1 / density), 0);
        lane_mask shines = queue_lanes_used(count, block) & lane_greater(vec_largest(start.weight), 1e-30f);
        LANES_STORE(self->emitters, path.slot, &start.source, shines);
        wave_add_paths(self, queue, &start.ray, &path, shines);
    }
}

lane_float bdpt_weight_of_hit(const wave *self, const arrival *at, lane_int light, lane_float density,
                              lane_mask mask)
{
    const light_table *lights = &self->compiled->lights;
    receiver_lanes receiver = {at->ray->origin, {0}};
    lane_float sampled = density * light_chance(lights, &receiver, light, mask);
    lane_float emitted = emit_density(lights, light, density, at->hit->distance, mask);
    return 1 / (1 + rival_of(sampled / at->path->density) + rival_of(emitted) * at->path->rivals);
}

/* The density of sampling the light from the first point, over that of emitting to there. */
static lane_float rival_at_light(const wave *self, const arrival *at, ray_lanes back, lane_float distance,
                                 lane_mask mask)
{
    const light_table *lights = &self->compiled->lights;
    emitter_lanes source;
    LANES_LOAD(self->emitters, at->path->slot, &source, mask);

    first_stretch stretch = emit_look_back(self->compiled, &source, &back, distance, mask);
    at->path->throughput = vec_scale(at->path->throughput, stretch.gain);
    at->path->eta_squared /= stretch.gain;
    receiver_lanes receiver = {back.origin, {0}};
    return stretch.density * light_chance(lights, &receiver, source.light, mask) /
           emit_density(lights, source.light, source.density, distance, mask);
}

/* The camera's rays would leave a smooth mesh from its lifted point, so that is where light has to arrive. A
 * ray that fans out from a point is turned toward it, unless the two are too close for that. Returns the
 * lift. */
static lane_vec arrive_at_lift(arrival *at, ray_lanes *ray, lane_float *distance)
{
    lane_vec lift = at->surface.lift, way = vec_along(lift, ray->direction, *distance);
    lane_float length = vec_length(way), cosine = -vec_dot(way, at->surface.normal) / length;
    lane_mask turns = is_lifted(at->scattering.kind) & lane_less(at->path->density, INFINITY) &
                      lane_less(4 * vec_length(lift), *distance) & lane_greater(cosine / at->cosine, 0.5f);
    lane_float gain = lane_select(turns, lane_square(*distance / length) * cosine / at->cosine, 1);
    at->path->throughput = vec_scale(at->path->throughput, gain);
    at->cosine = lane_select(turns, cosine, at->cosine);
    ray->direction = vec_select(turns, vec_scale(way, 1 / length), ray->direction);
    *distance = lane_select(turns, length, *distance);
    at->surface.lift = vec_all(0); /* The camera sees the point where it is. */
    return vec_select(turns, lift, vec_all(0));
}

void bdpt_arrive(const wave *self, arrival *at, lane_mask mask, vertex_lanes *vertex,
                 crossing_lanes *crossing, junction_lanes *junction)
{
    ray_lanes ray = *at->ray;
    lane_float distance = at->hit->distance;
    lane_vec lift = vec_all(0);
    if (self->role == ROLE_LIGHT_HALF && self->compiled->shapes.has_smooth)
        lift = arrive_at_lift(at, &ray, &distance);
    vertex_from_hit(self->compiled, &ray, &at->surface, &at->scattering, at->cosine, vertex, crossing);

    float unit = 1 / self->compiled->lights.all_shapes.radius;
    lane_float joined = lane_of(0); /* the rival that joins across the ray just traced */
    if (self->depth > 1)
        joined = JOIN_SHARE * lane_square(distance * unit) / at->path->density;
    else if (self->role == ROLE_LIGHT_HALF)
        joined = rival_at_light(
            self, at, (ray_lanes){.origin = vec_add(vertex->origin, lift), .direction = vertex->out},
            distance, mask);
    else if (joins_camera(self->settings))
        joined = 1 / camera_ray_density(self->setup, ray.direction, distance, unit);
    junction->true_normal = vec_times_sign(at->surface.normal, at->cosine);
    junction->smooth_normal = vec_times_sign(at->surface.shading_normal, at->cosine);
    junction->near_rival = rival_of(joined / at->cosine);
    junction->far_rivals = lane_min(at->path->rivals * rival_of(1 / at->cosine), 1e30f);
    junction->hidden_side = lane_of(0);
    if (self->compiled->materials.has_hidden_back)
        junction->hidden_side = lane_select(
            material_hides_back(&self->compiled->materials, at->scattering.record, mask), -at->cosine, 0);
}

/* A surface as the path integrator finds it when a ray comes from `from`. */
typedef struct {
    bsdf_value scattered;
    lane_mask crosses;
    lane_mask is_sound; /* whether the shading normal and the true one agree on that */
} surface_view;

LANE_INLINE surface_view look_from(const wave *self, const bsdf_model *model, const bsdf_lanes *bsdf,
                                   const junction_lanes *junction, lane_vec from, lane_vec to)
{
    lane_float side = vec_dot(from, junction->true_normal);
    lane_vec true_normal = vec_times_sign(junction->true_normal, side),
             normal = vec_times_sign(junction->smooth_normal, side);
    if (model != &diffuse_model && has_shading_normals(self->compiled))
        normal = keep_reflection_above(normal, true_normal, from);
    bsdf_lanes seen = *bsdf;
    if (model->transmits) {
        seen.eta = lane_select(lane_less(side, 0), 1 / seen.eta, seen.eta);
        seen.energy = lane_int_select(lane_less(side, 0), seen.energy ^ 1, seen.energy);
    }
    lane_frame frame = frame_around(normal);
    lane_vec out = local_out(&frame, from), in = frame_to_local(&frame, to);
    bsdf_context context = wave_bsdf_context(self);
    return (surface_view){model->evaluate(&context, &seen, &out, &in), lane_less(in.z, 0),
                          lane_greater(in.z * vec_dot(to, true_normal), 0)};
}

/* Light from a lamp scatters by the very function that the camera's paths use, which shading normals and
 * refraction make unsymmetric (Veach 1996). A light's half never goes where the two normals disagree. */
turn_lanes bdpt_turn(const wave *self, const bsdf_model *model, const bsdf_lanes *bsdf, const lane_vec *out,
                     const junction_lanes *junction, const lane_vec *onward, wave_role role)
{
    surface_view forth = look_from(self, model, bsdf, junction, *out, *onward),
                 back = look_from(self, model, bsdf, junction, *onward, *out);
    lane_float cosine = vec_dot(*onward, junction->true_normal), back_density = back.scattered.density;
    turn_lanes turn = {forth.scattered.value, forth.scattered.density, .crosses = forth.crosses};
    lane_mask is_reversible = forth.is_sound;
    if (role == ROLE_LIGHT_HALF) {
        lane_float stretch = lane_abs(cosine / vec_dot(*out, junction->true_normal));
        turn.value = vec_select(back.is_sound, vec_scale(back.scattered.value, stretch), vec_all(0));
        turn.density = lane_select(forth.is_sound, turn.density, 0);
        turn.crosses = lane_less(cosine, 0);
        is_reversible = MASK_ALL;
    } else {
        back_density = lane_select(back.is_sound, back_density, 0);
    }
    lane_float rivals = lane_min(junction->near_rival + junction->far_rivals * rival_of(back_density), 1e30f);
    turn.rivals = lane_select(is_reversible, cosine * cosine * rivals, 0);
    return turn;
}

/* Nothing joins at a sharp point, so the rivals pass through it. */
static void turn_sharply(const wave *self, const shading *at, const junction_lanes *junction, lane_vec onward,
                         bsdf_sample *drawn, path_lanes *path)
{
    lane_float true_out = vec_dot(at->vertex->out, junction->true_normal),
               true_in = vec_dot(onward, junction->true_normal);
    lane_float squeeze = lane_select(lane_less(drawn->in.z, 0), lane_square(at->vertex->bsdf.eta), 1);
    lane_mask is_sound = lane_greater(drawn->in.z * true_in, 0);
    path->rivals = lane_select(is_sound, junction->far_rivals * lane_square(true_out / squeeze), 0);
    if (self->role == ROLE_LIGHT_HALF)
        drawn->weight = vec_select(
            is_sound,
            vec_scale(drawn->weight, squeeze * lane_abs(at->out.z * true_in / (true_out * drawn->in.z))),
            vec_all(0));
}

void bdpt_scatter(wave *self, const shading *at, const junction_lanes *junction, lane_mask mask)
{
    bool is_light = self->role == ROLE_LIGHT_HALF;
    if (at->model->evaluate)
        (is_light ? join_light_half : join_camera_half)(self, at, junction, mask);
    if (is_light && self->depth == self->settings->max_depth)
        return;
    path_lanes *path = at->path;
    lane_float eta_squared = path->eta_squared;
    if (plays_roulette(self)) {
        lane_float survival = survival_chance(self, path);
        mask &= lane_less(wave_random(self, path, FOR_ROULETTE, 0), survival);
        path->throughput = vec_scale(path->throughput, 1 / survival);
    }
    bsdf_sample drawn = draw_direction(at, lobe_random(self, at, path));
    ray_lanes ray = leave_point(at, &drawn, path);
    if (at->model->evaluate) {
        turn_lanes turn = bdpt_turn(self, at->model, &at->vertex->bsdf, &at->vertex->out, junction,
                                    &ray.direction, self->role);
        path->rivals = lane_min(turn.rivals * rival_of(1 / drawn.density), 1e30f);
        mask &= lane_greater(vec_largest(drawn.weight), 0);
        if (is_light)
            drawn.weight = vec_select(lane_greater(turn.density, 0), vec_scale(turn.value, 1 / drawn.density),
                                      vec_all(0));
    } else {
        turn_sharply(self, at, junction, ray.direction, &drawn, path);
    }
    if (is_light)
        path->eta_squared = eta_squared; /* Refraction leaves power as it is. */
    path->throughput = vec_mul(path->throughput, drawn.weight);
    wave_add_paths(self, self->next, &ray, path, mask & lane_greater(vec_largest(path->throughput), 0));
}
