/* Rays from the camera. */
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

/* `film` is in pixels from the top left corner, and `lens` in the unit disc. */
LANE_INLINE ray_lanes camera_rays_through(const render_setup *setup, lane_point film, lane_point lens)
{
    const camera *view = &setup->view;
    bool is_orthographic = view->ortho_height > 0;
    float pixel_size = (is_orthographic ? view->ortho_height : setup->film_height) / (float)setup->height;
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

LANE_INLINE ray_lanes camera_rays(const render_setup *setup, lane_uint pixel, const sample_id *id)
{
    lane_point film = point_in_pixel(&setup->settings, id), lens = {{0}, {0}};
    film.x += lane_to_float((lane_int)(pixel & 0xffff));
    film.y += lane_to_float((lane_int)(pixel >> 16));
    lane_float radius;
    if (setup->view.aperture > 0)
        lens =
            warp_to_disc(sample_2d(setup->settings.sampler, id, sample_dimension(0, FOR_LENS, 0)), &radius);
    return camera_rays_through(setup, film, lens);
}
