#include "kernel/light.h"

#include "kernel/lamp.h"
#include "kernel/material.h"
#include "kernel/sky.h"

/* The way from a point to a light. */
typedef struct {
    lane_vec direction;
    lane_float distance;
} sight_line;

LANE_INLINE sight_line line_between(const lane_vec *from, lane_vec to)
{
    lane_vec offset = vec_sub(to, *from);
    lane_float distance = vec_length(offset);
    return (sight_line){vec_scale(offset, 1 / distance), distance};
}

/* A density over a lamp's area, as one over solid angle. */
LANE_INLINE lane_float density_from_area(lane_float area, lane_float distance, lane_float cosine)
{
    return distance * distance / (area * lane_abs(cosine));
}

LANE_INLINE lane_float density_by_area(const light_query *query, const lamp_point *point, sight_line line)
{
    return density_from_area(query->area * point->area_scale, line.distance,
                             vec_dot(line.direction, point->normal));
}

LANE_INLINE light_sample sample_of_lamp(const light_query *query, const lane_vec *from,
                                        const lamp_point *point, sight_line line, lane_float density)
{
    lane_float cosine = -vec_dot(line.direction, point->normal);
    lane_color radiance =
        material_emission(&query->compiled->materials, query->material, &point->place, cosine, query->mask);
    lane_mask valid = lane_greater(density, 0) & lane_less(density, FAR_AWAY);
    return (light_sample){line.direction,
                          reach_short_of(line.distance, point->magnitude + vec_magnitude(*from), cosine),
                          vec_select(valid, vec_scale(radiance, 1 / density), vec_all(0)), density};
}

LANE_INLINE light_sample sample_by_area(const light_query *query, const lane_vec *from,
                                        const lamp_point *point)
{
    sight_line line = line_between(from, point->position);
    return sample_of_lamp(query, from, point, line, density_by_area(query, point, line));
}

static light_sample sample_parallelogram(const light_query *query, const lane_vec *from)
{
    lamp_point point;
    point_on_parallelogram(query, &point);
    return sample_by_area(query, from, &point);
}

static light_sample sample_mesh(const light_query *query, const lane_vec *from)
{
    lamp_point point;
    point_on_mesh(query, &point);
    return sample_by_area(query, from, &point);
}

/* A sphere is sampled in its own space, where it is round: from outside over the cone that it fills, and
 * from inside over its area. */
typedef struct {
    lane_vec from;
    lane_float squared_distance;
    lane_mask is_outside;
    lane_float cone_height; /* 1 - cosθ at the cone's rim */
} sphere_view;

LANE_INLINE sphere_view view_of_sphere(const lane_transform *to_object, lane_vec from)
{
    sphere_view view = {.from = point_to_object(to_object, from)};
    view.squared_distance = vec_dot(view.from, view.from);
    view.is_outside = lane_greater(view.squared_distance, 1);
    view.cone_height = cap_height_of(1 / view.squared_distance);
    return view;
}

/* A linear map M scales solid angles about a unit direction ω by |det M| / |Mω|³. */
LANE_INLINE lane_float cone_density(const lane_records *objects, const lane_transform *to_object,
                                    const sphere_view *view, lane_vec direction)
{
    lane_float shrink = vec_length(transform_direction(to_object, direction));
    lane_float volume_scale = FETCH(objects, object_record, stretch).xyz.y;
    return 1 / (2 * PI * view->cone_height * (volume_scale * shrink * shrink * shrink));
}

static light_sample sample_sphere(const light_query *query, const lane_vec *from)
{
    lane_records objects = records_at(query->compiled->shapes.objects, query->object, query->mask);
    lane_transform to_object = FETCH_TRANSFORM(&objects, to_object);
    sphere_view view = view_of_sphere(&to_object, *from);
    lane_vec local = warp_to_cap(query->random, lane_select(view.is_outside, view.cone_height, 2));

    /* The direction meets the sphere half a chord before its closest point to the centre. */
    lane_float distance = lane_sqrt(view.squared_distance),
               squared_sine = local.x * local.x + local.y * local.y;
    lane_float half_chord = lane_safe_sqrt(1 - view.squared_distance * squared_sine);
    lane_float travel = distance * local.z - half_chord;
    lane_frame toward = frame_around(vec_scale(view.from, -1 / distance));
    lane_vec met = {local.x * travel, local.y * travel, -distance * squared_sine - half_chord * local.z};
    lane_vec normal = vec_select(view.is_outside, vec_normalize(frame_to_world(&toward, met)), local);

    lamp_point point;
    point_on_sphere(query, &objects, normal, &point);
    sight_line line = line_between(from, point.position);
    /* From the lamp's own skin, the difference of two points would be mostly rounding. */
    lane_transform to_world = FETCH_TRANSFORM(&objects, to_world);
    lane_vec drawn = vec_normalize(transform_direction(&to_world, frame_to_world(&toward, local)));
    line.direction = vec_select(view.is_outside, drawn, line.direction);
    return sample_of_lamp(query, from, &point, line,
                          lane_select(view.is_outside,
                                      cone_density(&objects, &to_object, &view, line.direction),
                                      density_by_area(query, &point, line)));
}

static light_sample sample_point(const light_query *query, const lane_vec *from)
{
    lane_vec position = FETCH(&query->lights, light_record, position).xyz;
    sight_line line = line_between(from, position);
    lane_float attenuation = attenuation_at(&query->lights, line.distance);
    lane_color arriving = vec_scale(FETCH(&query->lights, light_record, intensity).xyz, 1 / attenuation);
    lane_mask valid = lane_greater(line.distance, 0) & lane_greater(attenuation, 0);
    return (light_sample){line.direction,
                          line.distance - rounding_margin(vec_magnitude(position) + line.distance),
                          vec_select(valid, arriving, vec_all(0)), lane_of(INFINITY)};
}

static light_sample sample_directional(const light_query *query, const lane_vec *from)
{
    (void)from;
    return (light_sample){FETCH(&query->lights, light_record, position).xyz, lane_of(FAR_AWAY),
                          FETCH(&query->lights, light_record, intensity).xyz, lane_of(INFINITY)};
}

static light_sample sample_sky(const light_query *query, const lane_vec *from)
{
    (void)from;
    lane_vec direction;
    sky_value found = sky_sample(&query->compiled->sky, query->random, &direction);
    lane_color weight = vec_scale(found.radiance, 1 / found.density);
    return (light_sample){direction, lane_of(FAR_AWAY),
                          vec_select(lane_greater(found.density, 1e-30f), weight, vec_all(0)), found.density};
}

void light_sample_from(const world *compiled, lane_int light, const lane_vec *from, lane_point random,
                       light_sample *result)
{
    static light_sample (*const samplers[LIGHT_KINDS])(const light_query *query, const lane_vec *from) = {
        [LIGHT_PARALLELOGRAM] = sample_parallelogram,
        [LIGHT_MESH] = sample_mesh,
        [LIGHT_SPHERE] = sample_sphere,
        [LIGHT_POINT] = sample_point,
        [LIGHT_DIRECTIONAL] = sample_directional,
        [LIGHT_SKY] = sample_sky,
    };
    light_query query;
    light_query_start(&query, compiled, light, random);
    if (mask_count(query.mask) == LANES) {
        *result = samplers[query.kind[0]](&query, from);
        return;
    }
    *result = (light_sample){0};
    for (unsigned kinds = compiled->lights.kinds; kinds; kinds &= kinds - 1) {
        if (!light_query_narrow(&query, light, __builtin_ctz(kinds)))
            continue;
        light_sample drawn = samplers[__builtin_ctz(kinds)](&query, from);
        LANES_MERGE(query.mask, result, &drawn);
    }
}

lane_float light_density(const world *compiled, const ray_lanes *ray, lane_float distance,
                         const surface_lanes *surface, lane_mask mask)
{
    lane_records lights = records_at(compiled->lights.records, surface->light, mask);
    lane_quad basics = FETCH(&lights, light_record, kind);
    lane_float density =
        density_from_area(basics.w * surface->area_scale, distance, vec_dot(ray->direction, surface->normal));
    lane_mask spheres = mask & lane_int_equal((lane_int)basics.xyz.x, LIGHT_SPHERE);
    if (mask_any(spheres)) {
        lane_records objects = records_at(compiled->shapes.objects, (lane_int)basics.xyz.z, spheres);
        lane_transform to_object = FETCH_TRANSFORM(&objects, to_object);
        sphere_view view = view_of_sphere(&to_object, ray->origin);
        /* A cone's samples all land on the near side. Only through a pane can a ray reach the far one. */
        lane_mask is_near = lane_less(vec_dot(ray->direction, surface->normal), 0);
        lane_float by_cone =
            lane_select(is_near, cone_density(&objects, &to_object, &view, ray->direction), 0);
        density = lane_select(spheres & view.is_outside, by_cone, density);
    }
    return lane_min(density, FAR_AWAY);
}
