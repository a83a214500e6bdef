/* Rays from the camera, and to it. */
#pragma once

#include "kernel/kernel.h"
#include "kernel/ray.h"
#include "kernel/sampler.h"
#include "kernel/warp.h"

LANE_INLINE lane_frame camera_frame(const camera *view)
{
    const float(*axes)[4] = view->to_world.columns;
    return (lane_frame){vec_of(axes[0]), vec_of(axes[1]), vec_of(axes[2])};
}

/* At a distance of 1, or for an orthographic camera at any. */
static inline float camera_pixel_size(const render_setup *setup)
{
    return (setup->view.ortho_height > 0 ? setup->view.ortho_height : setup->film_height) /
           (float)setup->height;
}

/* `film` is in pixels from the top left corner, and `lens` in the unit disc. */
LANE_INLINE ray_lanes camera_rays_through(const render_setup *setup, lane_point film, lane_point lens)
{
    const camera *view = &setup->view;
    bool is_orthographic = view->ortho_height > 0;
    float pixel_size = camera_pixel_size(setup);
    lane_float x = (film.x - 0.5f * (float)setup->width) * pixel_size;
    lane_float y = (0.5f * (float)setup->height - film.y) * pixel_size;
    lane_vec origin = {{0}, {0}, {0}}, direction = {x, y, lane_of(-1)};
    if (is_orthographic) {
        origin = (lane_vec){x, y, {0}};
        direction.x = direction.y = lane_of(0);
    }
    if (view->aperture >
        0) { /* From anywhere on the lens, the ray meets the sharp plane at the same point. */
        lane_vec shift = {lens.x * view->aperture, lens.y * view->aperture, {0}};
        origin = vec_add(origin, shift);
        direction = vec_along(direction, shift, lane_of(-1 / view->focus));
    }
    lane_frame frame = camera_frame(view);
    return (ray_lanes){vec_add(vec_of(view->to_world.columns[3]), frame_to_world(&frame, origin)),
                       vec_normalize(frame_to_world(&frame, direction)), lane_of(0), lane_of(FAR_AWAY)};
}

/* Draws from the filter's own distribution, so that every sample has weight 1. */
LANE_INLINE lane_point point_in_pixel(const path_settings *settings, const sample_id *id)
{
    if (settings->filter == FILTER_CENTER)
        return (lane_point){lane_of(0.5f), lane_of(0.5f)};
    lane_point random = sample_2d(settings->sampler, id, sample_dimension(0, FOR_PIXEL, 0));
    if (settings->filter == FILTER_BOX)
        return random;
    lane_point offset = warp_to_gaussian(random);
    return (lane_point){0.5f + 0.5f * offset.x, 0.5f + 0.5f * offset.y};
}

LANE_INLINE lane_point point_on_lens(const render_setup *setup, const sample_id *id, int depth)
{
    lane_float radius;
    if (setup->view.aperture <= 0)
        return (lane_point){{0}, {0}};
    return warp_to_disc(sample_2d(setup->settings.sampler, id, sample_dimension(depth, FOR_LENS, 0)),
                        &radius);
}

LANE_INLINE ray_lanes camera_rays(const render_setup *setup, lane_uint pixel, const sample_id *id)
{
    lane_point film = point_in_pixel(&setup->settings, id);
    film.x += lane_to_float((lane_int)(pixel & 0xffff));
    film.y += lane_to_float((lane_int)(pixel >> 16));
    return camera_rays_through(setup, film, point_on_lens(setup, id, 0));
}

/* The probability of the whole picture's rays, for each area across them, at `distance` along one. Lengths
 * are multiplied by `unit`. */
LANE_INLINE lane_float camera_ray_density(const render_setup *setup, lane_vec direction, lane_float distance,
                                          float unit)
{
    float size = camera_pixel_size(setup), area = size * (float)setup->width * size * (float)setup->height;
    lane_float ahead = -vec_dot(vec_of(setup->to_camera[2]), direction);
    lane_float scale = setup->view.ortho_height > 0 ? lane_of(unit) : ahead * distance * unit;
    return 1 / (area * scale * scale * ahead * setup->camera_volume);
}

/* Picks one of the four pixels along an axis that the Gaussian filter reaches, by its weight. */
LANE_INLINE lane_float pixel_under_gaussian(lane_float film, lane_float random, lane_float *total)
{
    lane_float first = lane_round(film) - 2, passed[4], pixel = first;
    *total = lane_of(0);
    for (int i = 0; i < 4; i++)
        passed[i] = *total += lane_exp(-2 * lane_square(first + ((float)i + 0.5f) - film));
    for (int i = 0; i < 3; i++)
        pixel += lane_select(lane_at_least(random * *total, passed[i]), 1, 0);
    return pixel;
}

typedef struct {
    lane_vec direction; /* to a point of the lens */
    lane_float distance;
    lane_int pixel;    /* x + 65536 y */
    lane_float weight; /* the filter's; 0 for a point that is out of the picture */
} camera_sighting;

/* camera_rays() backwards: where the camera would see a point. */
LANE_INLINE camera_sighting camera_sight(const render_setup *setup, lane_vec point, const sample_id *id,
                                         int depth)
{
    const camera *view = &setup->view;
    lane_frame to_camera = {vec_of(setup->to_camera[0]), vec_of(setup->to_camera[1]),
                            vec_of(setup->to_camera[2])};
    lane_vec local = frame_to_local(&to_camera, vec_sub(point, vec_of(view->to_world.columns[3])));
    lane_point lens = point_on_lens(setup, id, depth);
    lane_float blur = lane_of(view->aperture);
    if (view->aperture > 0)
        blur *= 1 + local.z / view->focus;
    lane_float scale = 1 / (camera_pixel_size(setup) * (view->ortho_height > 0 ? lane_of(1) : -local.z));
    lane_point film = {0.5f * (float)setup->width + (local.x - lens.x * blur) * scale,
                       0.5f * (float)setup->height - (local.y - lens.y * blur) * scale};
    lane_point pixel = {lane_floor(film.x), lane_floor(film.y)};
    lane_float weight = lane_of(1);
    if (setup->settings.filter == FILTER_GAUSSIAN) {
        lane_point random = sample_2d(setup->settings.sampler, id, sample_dimension(depth, FOR_PIXEL, 0)),
                   totals;
        pixel = (lane_point){pixel_under_gaussian(film.x, random.x, &totals.x),
                             pixel_under_gaussian(film.y, random.y, &totals.y)};
        lane_float squared = lane_square(pixel.x + 0.5f - film.x) + lane_square(pixel.y + 0.5f - film.y);
        weight = lane_select(lane_less(squared, 4), totals.x * totals.y * (2 / PI / GAUSSIAN_KEPT), 0);
    }
    lane_mask is_inside = lane_less(local.z, 0) & lane_at_least(pixel.x, 0) &
                          lane_less(pixel.x, (float)setup->width) & lane_at_least(pixel.y, 0) &
                          lane_less(pixel.y, (float)setup->height);
    lane_vec offset = vec_sub(camera_rays_through(setup, film, lens).origin, point);
    lane_float distance = vec_length(offset);
    return (camera_sighting){
        vec_scale(offset, 1 / distance), distance,
        (lane_int)((lane_uint)lane_truncate(pixel.x) | (lane_uint)lane_truncate(pixel.y) << 16),
        lane_select(is_inside, weight, 0)};
}
