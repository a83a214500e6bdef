#include "kernel/emit.h"

#include "kernel/lamp.h"
#include "kernel/material.h"

/* Caustics come from mirrors and glass, which a light's rays might otherwise seldom meet. */
static const float aimed_share = 0.5f;

/* Decides which rays are aimed at those, and leaves `*random` fit for use again. */
LANE_INLINE lane_mask choose_aimed(lane_float share, lane_point *random)
{
    lane_mask aimed = lane_less(random->x, share);
    random->x =
        sample_reuse(random->x, lane_select(aimed, 0, share), lane_select(aimed, share, 1), random->y);
    return aimed;
}

/* The cone that the sharp shapes fill, seen from a point. */
typedef struct {
    lane_vec axis;
    lane_float height, share;
    lane_mask aimed;
} aim_cone;

static aim_cone take_aim(const ball *target, lane_vec from, lane_point *random)
{
    lane_vec offset = vec_sub(vec_of(target->center), from);
    lane_float distance = vec_length(offset), squared_sine = lane_square(target->radius / distance);
    lane_float share =
        lane_select(lane_greater(squared_sine, 1e-10f) & lane_less(squared_sine, 1), aimed_share, 0);
    return (aim_cone){vec_scale(offset, 1 / distance), cap_height_of(squared_sine), share,
                      choose_aimed(share, random)};
}

static lane_vec aim_direction(const aim_cone *cone, lane_point random, lane_vec unaimed)
{
    lane_frame frame = frame_around(cone->axis);
    return vec_renormalize(
        vec_select(cone->aimed, frame_to_world(&frame, warp_to_cap(random, cone->height)), unaimed));
}

static lane_float aim_density(const aim_cone *cone, lane_vec direction, lane_float unaimed)
{
    lane_vec chord = vec_sub(direction, cone->axis);
    lane_mask is_within =
        cone->aimed | (lane_greater(cone->share, 0) & lane_less(vec_dot(chord, chord), 2 * cone->height));
    return (1 - cone->share) * unaimed + lane_select(is_within, cone->share / (2 * PI * cone->height), 0);
}

/* In a cosine lobe, on one of the sides that shine. */
static void emit_from_lamp(const light_query *query, light_kind kind, emit_random random, light_ray *result)
{
    const world *compiled = query->compiled;
    lamp_point point = {0};
    if (kind == LIGHT_PARALLELOGRAM) {
        point_on_parallelogram(query, &point);
    } else if (kind == LIGHT_MESH) {
        point_on_mesh(query, &point);
    } else {
        lane_records objects = records_at(compiled->shapes.objects, query->object, query->mask);
        point_on_sphere(query, &objects, warp_to_cap(query->random, lane_of(2)), &point);
    }
    lane_float sides = FETCH(&query->lights, light_record, ray_density).xyz.y;
    aim_cone cone = take_aim(&compiled->lights.sharp_shapes, point.position, &random.direction);
    lane_vec local = warp_to_cosine(random.direction);
    local.z = lane_times_sign(local.z, 1 - random.side * sides);
    lane_frame frame = frame_around(point.normal);
    result->ray.direction = aim_direction(&cone, random.direction, frame_to_world(&frame, local));
    lane_float cosine = vec_dot(result->ray.direction, point.normal);
    result->ray.origin = vec_along(point.position, point.normal,
                                   lane_times_sign(rounding_margin(2 * point.magnitude), cosine));
    float unit = 1 / compiled->lights.all_shapes.radius;
    lane_float density = aim_density(&cone, result->ray.direction, lane_abs(cosine) / (PI * sides));
    result->weight =
        vec_scale(material_emission(&compiled->materials, query->material, &point.place, cosine, query->mask),
                  lane_abs(cosine) / density * (query->area * unit) * (point.area_scale * unit));
    result->source.normal = point.normal;
    result->source.area_scale = point.area_scale;
}

static void emit_from_point(const light_query *query, lane_point random, light_ray *result)
{
    const light_table *table = &query->compiled->lights;
    float unit = 1 / table->all_shapes.radius;
    result->ray.origin = FETCH(&query->lights, light_record, position).xyz;
    aim_cone cone = take_aim(&table->sharp_shapes, result->ray.origin, &random);
    result->ray.direction = aim_direction(&cone, random, warp_to_cap(random, lane_of(2)));
    result->weight = vec_scale(FETCH(&query->lights, light_record, intensity).xyz,
                               unit * unit / aim_density(&cone, result->ray.direction, lane_of(0.25f / PI)));
}

/* From a disc outside the scene that covers all of it, or the sharp shapes. */
static void emit_from_afar(const light_query *query, lane_int light, lane_point random, light_ray *result)
{
    const ball *all = &query->compiled->lights.all_shapes, *sharp = &query->compiled->lights.sharp_shapes;
    lane_vec center = vec_of(all->center);
    light_sample arriving;
    light_sample_from(query->compiled, light, &center, query->random, &arriving);
    lane_frame frame = frame_around(arriving.direction);

    /* Across the light, in radii of the whole. */
    lane_vec target =
        vec_scale(frame_to_local(&frame, vec_sub(vec_of(sharp->center), center)), lane_of(1 / all->radius));
    float size = fmaxf(sharp->radius / all->radius, 1e-5f), share = sharp->radius > 0 ? aimed_share : 0;
    lane_mask aimed = choose_aimed(lane_of(share), &random);
    lane_float radius;
    lane_point disc = warp_to_disc(random, &radius);
    lane_vec start = {lane_select(aimed, target.x + size * disc.x, disc.x),
                      lane_select(aimed, target.y + size * disc.y, disc.y), lane_of(1.5f)};
    lane_mask is_within =
        aimed | lane_less(lane_square(start.x - target.x) + lane_square(start.y - target.y), size * size);
    lane_float density = ((1 - share) + lane_select(is_within, share / (size * size), 0)) * (1 / PI);

    result->ray.origin = vec_along(center, frame_to_world(&frame, start), lane_of(all->radius));
    result->ray.direction = vec_negate(arriving.direction);
    result->weight = vec_scale(arriving.weight, 1 / density);
    result->source.density = arriving.density;
}

void emit_rays(const world *compiled, const emit_random *random, light_ray *result)
{
    const light_table *table = &compiled->lights;
    /* The direction has most to gain from an even spread, so the choice comes out of its number. */
    lane_choice choice =
        choose_from(&table->choice, lane_int_of(0), random->direction.x, random->direction.y);
    lane_point direction = {choice.random, random->direction.y};
    light_query query;
    light_query_start(&query, compiled, choice.index, random->place);
    *result = (light_ray){0};
    for (unsigned kinds = table->kinds; kinds; kinds &= kinds - 1) {
        light_kind kind = (light_kind)__builtin_ctz(kinds);
        if (!light_query_narrow(&query, choice.index, (int)kind))
            continue;
        light_ray drawn = {.ray.far = lane_of(FAR_AWAY),
                           .source = {.light = choice.index, .kind = query.kind}};
        if (kind == LIGHT_POINT)
            emit_from_point(&query, direction, &drawn);
        else if (kind == LIGHT_DIRECTIONAL || kind == LIGHT_SKY)
            emit_from_afar(&query, choice.index, direction, &drawn);
        else
            emit_from_lamp(&query, kind, (emit_random){random->place, direction, random->side}, &drawn);
        LANES_MERGE(query.mask, result, &drawn);
    }
    result->weight = vec_scale(result->weight, 1 / choice.chance);
}

lane_float emit_density(const light_table *table, lane_int light, lane_float density, lane_float distance,
                        lane_mask mask)
{
    lane_records lights = records_at(table->records, light, mask);
    lane_quad emission = FETCH(&lights, light_record, ray_density); /* ray_density, sides, emit_chance */
    lane_int kind = (lane_int)FETCH(&lights, light_record, kind).xyz.x;
    lane_float varying =
        lane_select(lane_int_equal(kind, LIGHT_POINT), lane_square(table->all_shapes.radius / distance), 1);
    return emission.xyz.x * emission.xyz.z * lane_select(lane_int_equal(kind, LIGHT_SKY), density, varying);
}

first_stretch emit_look_back(const world *compiled, const emitter_lanes *source, const ray_lanes *back,
                             lane_float distance, lane_mask mask)
{
    lane_mask skies = lane_int_equal(source->kind, LIGHT_SKY),
              points = mask & lane_int_equal(source->kind, LIGHT_POINT);
    lane_mask lamps = mask & emitter_can_be_hit(source->kind) & mask_not(skies);
    first_stretch result = {lane_select(skies, source->density, 1), lane_of(1)};
    if (mask_any(lamps)) {
        surface_lanes lamp;
        lamp.light = source->light;
        lamp.normal = source->normal;
        lamp.area_scale = source->area_scale;
        result.density =
            lane_select(lamps, light_density(compiled, back, distance, &lamp, lamps), result.density);
    }
    if (mask_any(points)) {
        lane_records lights = records_at(compiled->lights.records, source->light, points);
        lane_float attenuation = attenuation_at(&lights, distance);
        result.gain = lane_select(
            points, lane_select(lane_greater(attenuation, 0), distance * distance / attenuation, 0), 1);
    }
    return result;
}
