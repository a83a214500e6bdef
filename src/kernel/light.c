#include "kernel/light.h"

#include "kernel/choice.h"
#include "kernel/material.h"
#include "kernel/object.h"
#include "kernel/sky.h"
#include "kernel/warp.h"

/* What every kind of light is asked. */
typedef struct {
    const world *compiled;
    lane_records lights;
    lane_int material, object;
    lane_float area;
    lane_vec from;
    lane_point random;
    lane_mask mask;
} light_query;

/* A point on a lamp's surface. */
typedef struct {
    lane_vec direction, normal;
    lane_float distance, magnitude;
} lamp_point;

LANE_INLINE lamp_point lamp_point_at(const light_query *query, lane_vec position, lane_vec normal,
                                     lane_float magnitude)
{
    lane_vec offset = vec_sub(position, query->from);
    lane_float distance = vec_length(offset);
    return (lamp_point){vec_scale(offset, 1 / distance), normal, distance, magnitude};
}

/* A density over a lamp's area, as one over solid angle. */
LANE_INLINE lane_float density_from_area(lane_float area, lane_float distance, lane_float cosine)
{
    return distance * distance / (area * lane_abs(cosine));
}

LANE_INLINE light_sample sample_of_lamp(const light_query *query, const lamp_point *point,
                                        const texture_place *place, lane_float density)
{
    lane_float cosine = -vec_dot(point->direction, point->normal);
    lane_color radiance =
        material_emission(&query->compiled->materials, query->material, place, cosine, query->mask);
    lane_float margin = rounding_margin(point->magnitude + vec_magnitude(query->from));
    lane_mask valid = lane_greater(density, 0) & lane_less(density, FAR_AWAY);
    return (light_sample){point->direction, point->distance - margin / lane_abs(cosine),
                          vec_select(valid, vec_scale(radiance, 1 / density), vec_all(0)), density};
}

LANE_INLINE light_sample sample_by_area(const light_query *query, lamp_point point,
                                        const texture_place *place, lane_float area)
{
    return sample_of_lamp(query, &point, place,
                          density_from_area(area, point.distance, vec_dot(point.direction, point.normal)));
}

static light_sample sample_parallelogram(const light_query *query)
{
    lane_quad u = FETCH(&query->lights, light_record, u), v = FETCH(&query->lights, light_record, v);
    lane_vec start = FETCH(&query->lights, light_record, position).xyz;
    lane_vec position = vec_along(vec_along(start, u.xyz, query->random.x), v.xyz, query->random.y);
    lane_vec normal = FETCH(&query->lights, light_record, normal).xyz;
    return sample_by_area(query, lamp_point_at(query, position, normal, u.w), NULL, query->area);
}

/* Takes a point of a lamp from its object's space. Returns the factor by which areas grow there. */
LANE_INLINE lane_float place_lamp_point(const light_query *query, const lane_records *objects,
                                        lane_vec position, lane_vec normal, lane_float magnitude,
                                        lamp_point *point)
{
    lane_transform to_world = FETCH_TRANSFORM(objects, to_world),
                   to_object = FETCH_TRANSFORM(objects, to_object);
    lane_vec sizes = FETCH(objects, object_record, stretch).xyz; /* stretch, volume_scale */
    normal = normal_to_world(&to_object, normal);
    lane_float length = vec_length(normal);
    *point = lamp_point_at(query, point_to_world(&to_world, position), vec_scale(normal, 1 / length),
                           magnitude * sizes.x + vec_magnitude(to_world.translation));
    return length * sizes.y;
}

static texture_place place_on_triangles(const light_table *table, lane_int index, lane_point weights,
                                        lane_mask mask)
{
    lane_point uvs[3];
    lane_color colors[3];
    for (int i = 0; i < 3; i++) {
        lane_records vertices = records_at(table->vertices, 3 * index + i, mask);
        lane_vec uv = FETCH(&vertices, light_vertex, uv).xyz;
        uvs[i] = (lane_point){uv.x, uv.y};
        colors[i] = FETCH(&vertices, light_vertex, color).xyz;
    }
    return texture_place_between(uvs, colors, weights);
}

static light_sample sample_mesh(const light_query *query)
{
    const light_table *table = &query->compiled->lights;
    lane_vec run = FETCH(&query->lights, light_record, first_triangle).xyz;
    lane_int last = (lane_int)run.y;
    lane_int index = search_thresholds(table->triangle_thresholds, (lane_int)run.x, last, query->random.x);
    lane_records thresholds = records_at(table->triangle_thresholds, index, query->mask);
    lane_vec limits = fetch_quad(&thresholds, 0).xyz;
    limits.y = lane_select(lane_int_less(index, last), limits.y, 1);
    lane_point weights = warp_to_triangle(
        (lane_point){sample_reuse(query->random.x, limits.x, limits.y, query->random.y), query->random.y});

    lane_records triangles = records_at(table->triangles, index, query->mask);
    lane_vec start = FETCH(&triangles, light_triangle, corner).xyz;
    lane_vec u = FETCH(&triangles, light_triangle, u).xyz, v = FETCH(&triangles, light_triangle, v).xyz;
    lane_float magnitude = vec_magnitude(start) + lane_max(vec_magnitude(u), vec_magnitude(v));
    lane_records objects = records_at(query->compiled->shapes.objects, query->object, query->mask);
    lamp_point point;
    lane_float area_scale =
        place_lamp_point(query, &objects, vec_along(vec_along(start, u, weights.x), v, weights.y),
                         vec_normalize_any(vec_exact_cross(u, v)), magnitude, &point);
    texture_place place;
    if (table->vertices)
        place = place_on_triangles(table, index, weights, query->mask);
    return sample_by_area(query, point, &place, query->area * area_scale);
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
    lane_float squared_sine = 1 / view.squared_distance;
    view.cone_height = squared_sine / (1 + lane_safe_sqrt(1 - squared_sine));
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

static light_sample sample_sphere(const light_query *query)
{
    lane_records objects = records_at(query->compiled->shapes.objects, query->object, query->mask);
    lane_transform to_object = FETCH_TRANSFORM(&objects, to_object);
    sphere_view view = view_of_sphere(&to_object, query->from);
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
    lane_float area = query->area * place_lamp_point(query, &objects, normal, normal, lane_of(1), &point);
    /* From the lamp's own skin, the difference of two points would be mostly rounding. */
    lane_transform to_world = FETCH_TRANSFORM(&objects, to_world);
    lane_vec drawn = vec_normalize(transform_direction(&to_world, frame_to_world(&toward, local)));
    point.direction = vec_select(view.is_outside, drawn, point.direction);
    texture_place place;
    if (query->compiled->materials.has_textured_lamp)
        place = (texture_place){sphere_uv(normal), vec_all(1)};
    return sample_of_lamp(
        query, &point, &place,
        lane_select(view.is_outside, cone_density(&objects, &to_object, &view, point.direction),
                    density_from_area(area, point.distance, vec_dot(point.direction, point.normal))));
}

static light_sample sample_point(const light_query *query)
{
    lane_vec position = FETCH(&query->lights, light_record, position).xyz;
    lamp_point point = lamp_point_at(query, position, vec_all(0), vec_magnitude(position));
    lane_vec terms = FETCH(&query->lights, light_record, attenuation).xyz;
    lane_float attenuation = terms.x + point.distance * (terms.y + point.distance * terms.z);
    lane_color arriving = vec_scale(FETCH(&query->lights, light_record, intensity).xyz, 1 / attenuation);
    lane_mask valid = lane_greater(point.distance, 0) & lane_greater(attenuation, 0);
    return (light_sample){point.direction, point.distance - rounding_margin(point.magnitude + point.distance),
                          vec_select(valid, arriving, vec_all(0)), lane_of(INFINITY)};
}

static light_sample sample_directional(const light_query *query)
{
    return (light_sample){FETCH(&query->lights, light_record, position).xyz, lane_of(FAR_AWAY),
                          FETCH(&query->lights, light_record, intensity).xyz, lane_of(INFINITY)};
}

static light_sample sample_sky(const light_query *query)
{
    lane_vec direction;
    sky_value found = sky_sample(&query->compiled->sky, query->random, &direction);
    lane_color weight = vec_scale(found.radiance, 1 / found.density);
    return (light_sample){direction, lane_of(FAR_AWAY),
                          vec_select(lane_greater(found.density, 1e-30f), weight, vec_all(0)), found.density};
}

void light_sample_from(const world *compiled, lane_int light, const lane_vec *from, lane_point random,
                       light_sample *result)
{
    static light_sample (*const samplers[LIGHT_KINDS])(const light_query *query) = {
        [LIGHT_PARALLELOGRAM] = sample_parallelogram,
        [LIGHT_MESH] = sample_mesh,
        [LIGHT_SPHERE] = sample_sphere,
        [LIGHT_POINT] = sample_point,
        [LIGHT_DIRECTIONAL] = sample_directional,
        [LIGHT_SKY] = sample_sky,
    };
    light_query query;
    query.compiled = compiled;
    query.lights = records_at(compiled->lights.records, light, MASK_ALL);
    lane_quad basics = FETCH(&query.lights, light_record, kind);
    lane_int kind = (lane_int)basics.xyz.x;
    query.material = (lane_int)basics.xyz.y;
    query.object = (lane_int)basics.xyz.z;
    query.area = basics.w;
    query.from = *from;
    query.random = random;
    query.mask = lane_int_equal(kind, kind[0]);
    if (mask_count(query.mask) == LANES) {
        *result = samplers[kind[0]](&query);
        return;
    }
    *result = (light_sample){0};
    for (unsigned kinds = compiled->lights.kinds; kinds; kinds &= kinds - 1) {
        query.mask = lane_int_equal(kind, __builtin_ctz(kinds));
        if (!mask_any(query.mask))
            continue;
        query.lights = records_at(compiled->lights.records, light, query.mask);
        light_sample drawn = samplers[__builtin_ctz(kinds)](&query);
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
