/* Looking up textures. */
#pragma once

#include "accel/material_table.h"
#include "kernel/lane_vec.h"

/* What a texture needs to know of a point. */
typedef struct {
    lane_point uv;
    lane_color vertex_color;
} texture_place;

/* Within a triangle, given the weights of its second and third corners. */
LANE_INLINE texture_place texture_place_between(const lane_point uvs[3], const lane_color colors[3],
                                                lane_point weights)
{
    return (texture_place){
        {uvs[0].x + weights.x * (uvs[1].x - uvs[0].x) + weights.y * (uvs[2].x - uvs[0].x),
         uvs[0].y + weights.x * (uvs[1].y - uvs[0].y) + weights.y * (uvs[2].y - uvs[0].y)},
        vec_along(vec_mix(colors[0], colors[1], weights.x), vec_sub(colors[2], colors[0]), weights.y)};
}

/* In the lanes whose record has a texture for this map, replaces `*value` by the texture's: a colour, a
 * number in x, or a normal in tangent space. Returns those lanes. */
lane_mask texture_look_up(const material_table *materials, lane_int record, material_map map,
                          const texture_place *place, lane_mask mask, lane_vec *value)
    PER_ISA(texture_look_up);

LANE_INLINE lane_color textured_color(const material_table *materials, lane_int record, material_map map,
                                      const texture_place *place, lane_mask mask, lane_color plain)
{
    if (!(materials->maps & 1U << map))
        return plain;
    lane_color value = plain;
    texture_look_up(materials, record, map, place, mask, &value);
    return value;
}

LANE_INLINE lane_float textured_number(const material_table *materials, lane_int record, material_map map,
                                       const texture_place *place, lane_mask mask, lane_float plain)
{
    return textured_color(materials, record, map, place, mask, (lane_color){plain, plain, plain}).x;
}
