/* Points drawn evenly over the surfaces of lamps, for light.c and emit.c. */
#pragma once

#include "kernel/choice.h"
#include "kernel/object.h"
#include "kernel/surface.h"
#include "kernel/warp.h"

/* A light for each lane. Those of `mask` are of one kind. */
typedef struct {
    const world *compiled;
    lane_records lights;
    lane_int kind, material, object;
    lane_float area;
    lane_point random;
    lane_mask mask;
} light_query;

LANE_INLINE void light_query_start(light_query *query, const world *compiled, lane_int light,
                                   lane_point random)
{
    query->compiled = compiled;
    query->lights = records_at(compiled->lights.records, light, MASK_ALL);
    lane_quad basics = FETCH(&query->lights, light_record, kind);
    query->kind = (lane_int)basics.xyz.x;
    query->material = (lane_int)basics.xyz.y;
    query->object = (lane_int)basics.xyz.z;
    query->area = basics.w;
    query->random = random;
    query->mask = lane_int_equal(query->kind, query->kind[0]);
}

/* Turns to the lanes of one kind. Returns whether there are any. */
LANE_INLINE bool light_query_narrow(light_query *query, lane_int light, int kind)
{
    query->mask = lane_int_equal(query->kind, kind);
    if (mask_any(query->mask))
        query->lights = records_at(query->compiled->lights.records, light, query->mask);
    return mask_any(query->mask);
}

typedef struct {
    lane_vec position, normal;
    lane_float magnitude;  /* the largest coordinate that went into the position */
    lane_float area_scale; /* from the lamp's own space to the world */
    texture_place place;   /* only if the scene has a textured lamp */
} lamp_point;

/* No textured lamp is a parallelogram. */
LANE_INLINE void point_on_parallelogram(const light_query *query, lamp_point *point)
{
    lane_quad u = FETCH(&query->lights, light_record, u), v = FETCH(&query->lights, light_record, v);
    lane_vec start = FETCH(&query->lights, light_record, position).xyz;
    point->position = vec_along(vec_along(start, u.xyz, query->random.x), v.xyz, query->random.y);
    point->normal = FETCH(&query->lights, light_record, normal).xyz;
    point->magnitude = u.w;
    point->area_scale = lane_of(1);
}

LANE_INLINE void point_from_object(const lane_records *objects, lane_vec position, lane_vec normal,
                                   lane_float magnitude, lamp_point *point)
{
    lane_transform to_world = FETCH_TRANSFORM(objects, to_world),
                   to_object = FETCH_TRANSFORM(objects, to_object);
    lane_vec sizes = FETCH(objects, object_record, stretch).xyz; /* stretch, volume_scale */
    normal = normal_to_world(&to_object, normal);
    lane_float length = vec_length(normal);
    point->position = point_to_world(&to_world, position);
    point->normal = vec_scale(normal, 1 / length);
    point->magnitude = magnitude * sizes.x + vec_magnitude(to_world.translation);
    point->area_scale = length * sizes.y;
}

/* `where` is on the unit sphere. */
LANE_INLINE void point_on_sphere(const light_query *query, const lane_records *objects, lane_vec where,
                                 lamp_point *point)
{
    point_from_object(objects, where, where, lane_of(1), point);
    if (query->compiled->materials.has_textured_lamp)
        point->place = (texture_place){sphere_uv(where), vec_all(1)};
}

LANE_INLINE texture_place place_on_triangles(const light_table *table, lane_int index, lane_point weights,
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

LANE_INLINE void point_on_mesh(const light_query *query, lamp_point *point)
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
    point_from_object(&objects, vec_along(vec_along(start, u, weights.x), v, weights.y),
                      vec_normalize_any(vec_exact_cross(u, v)), magnitude, point);
    if (table->vertices)
        point->place = place_on_triangles(table, index, weights, query->mask);
}

/* How far a shadow ray must get: to just short of a point on a surface. `magnitude` covers both its ends. */
LANE_INLINE lane_float reach_short_of(lane_float distance, lane_float magnitude, lane_float cosine)
{
    return distance - rounding_margin(magnitude) / lane_abs(cosine);
}

/* What a point light's intensity is divided by. */
LANE_INLINE lane_float attenuation_at(const lane_records *lights, lane_float distance)
{
    lane_vec terms = FETCH(lights, light_record, attenuation).xyz;
    return terms.x + distance * (terms.y + distance * terms.z);
}
