/* A map is interpolated between its texels' centres. A sample picks a texel and strays from its centre by a
 * tent, so its density is interpolated in just the same way, and even a one-texel sun makes no noise. */
#include "kernel/sky.h"

#include "kernel/choice.h"
#include "kernel/warp.h"

LANE_INLINE lane_quad texels_between(const sky_map *map, lane_int row, lane_int left, lane_int right,
                                     lane_float share, lane_mask mask)
{
    lane_records lefts = records_at(map->texels, row * map->width + left, mask);
    lane_records rights = records_at(map->texels, row * map->width + right, mask);
    return quad_mix(FETCH(&lefts, sky_texel, radiance), FETCH(&rights, sky_texel, radiance), share);
}

/* `u` is any number of turns, `v` runs from 0 to 1, and `sine` is that of the angle from the top. */
static sky_value look_up(const sky *source, lane_float u, lane_float v, lane_float sine, lane_mask mask)
{
    const sky_map *map = source->map;
    float width = (float)map->width, height = (float)map->height;
    lane_float x = lane_clamp(u - lane_floor(u), 0, 1) * width - 0.5f, column = lane_floor(x);
    lane_float y = lane_clamp(v * height - 0.5f, 0, height - 1), row = lane_floor(y);
    lane_int left = lane_truncate(lane_select(lane_less(column, 0), width - 1, column));
    lane_int right = lane_truncate(lane_select(lane_less(column, width - 1), column + 1, 0));
    lane_quad texel = quad_mix(
        texels_between(map, lane_truncate(row), left, right, x - column, mask),
        texels_between(map, lane_truncate(lane_min(row + 1, height - 1)), left, right, x - column, mask),
        y - row);
    return (sky_value){vec_mul(texel.xyz, vec_of(source->tint)),
                       texel.w / (2 * PI * PI * lane_max(sine, 1e-10f))};
}

static sky_value constant_sky(const sky *source)
{
    return (sky_value){vec_of(source->tint), lane_of(0.25f / PI)};
}

sky_value sky_evaluate(const sky *source, const lane_vec *direction, lane_mask mask)
{
    if (!source->map)
        return constant_sky(source);
    lane_float sine = lane_sqrt(direction->x * direction->x + direction->z * direction->z);
    return look_up(source, 0.5f + source->turn + lane_turns_of(direction->x, -direction->z),
                   2 * lane_turns_of(sine, direction->y), sine, mask);
}

/* In texels from the map's edge. */
LANE_INLINE lane_float stray_from_center(lane_choice texel)
{
    lane_float side = 2 * texel.random - 1;
    return lane_to_float(texel.index) + 0.5f + lane_times_sign(1 - lane_sqrt(1 - lane_abs(side)), side);
}

sky_value sky_sample(const sky *source, lane_point random, lane_vec *direction)
{
    const sky_map *map = source->map;
    if (!map) {
        *direction = warp_to_cap(random, lane_of(2));
        return constant_sky(source);
    }
    lane_choice row = choose_from(&map->rows, lane_int_of(0), random.y, random.x);
    lane_choice column = choose_from(&map->columns, row.index, random.x, random.y);
    lane_float u = stray_from_center(column) / (float)map->width;
    lane_float v = lane_abs(stray_from_center(row) / (float)map->height);
    v = lane_min(v, 2 - v); /* What strays past a pole turns back, as the lookup's clamping implies. */
    lane_point around = lane_on_circle(u - 0.5f - source->turn), down = lane_on_circle(0.5f * v);
    *direction = (lane_vec){down.y * around.y, down.x, -down.y * around.x};
    return look_up(source, u, v, down.y, MASK_ALL);
}
