/* Turns a hit into a point that can scatter. */
#pragma once

#include "kernel/wave.h"

/* Tilts a shading normal just enough that the mirror direction stays above the true surface, which leaves
 * no black rim (Keller et al. 2017, "The Iray light transport simulation and rendering system"). */
LANE_INLINE lane_vec keep_reflection_above(lane_vec shading_normal, lane_vec normal, lane_vec out)
{
    lane_vec reflected = vec_reflect(out, shading_normal);
    lane_float shortfall = lane_min(0.5f * vec_dot(out, normal), 0.01f) - vec_dot(reflected, normal);
    lane_vec halfway = vec_add(out, vec_normalize(vec_along(reflected, normal, shortfall)));
    lane_vec tilted =
        vec_select(lane_greater(vec_dot(halfway, halfway), 1e-8f), vec_normalize(halfway), normal);
    return vec_select(lane_greater(shortfall, 0), tilted, shading_normal);
}

static inline bool has_shading_normals(const world *compiled)
{
    return compiled->shapes.has_smooth || compiled->materials.maps & 1U << MAP_NORMAL;
}

/* Whether rays leave from above a flat triangle: see surface_lanes. */
LANE_INLINE lane_mask is_lifted(lane_int kind)
{
    return lane_int_equal(kind, BSDF_DIFFUSE) | lane_int_equal(kind, BSDF_GLOSSY) |
           lane_int_equal(kind, BSDF_PHONG);
}

/* `cosine` is between the front's normal and the way that the ray came from. */
LANE_INLINE void vertex_from_hit(const world *compiled, const ray_lanes *ray, const surface_lanes *surface,
                                 const scattering_lanes *scattering, lane_float cosine, vertex_lanes *vertex,
                                 crossing_lanes *crossing)
{
    lane_vec normal = vec_times_sign(surface->normal, cosine), step = vec_scale(normal, surface->margin);
    *vertex = (vertex_lanes){vec_add(surface->position, step), normal, vec_negate(ray->direction),
                             scattering->bsdf};
    *crossing = (crossing_lanes){vec_scale(step, lane_of(-2)),
                                 lane_int_select(lane_greater(cosine, 0), scattering->record, NO_MEDIUM)};
    if (!has_shading_normals(compiled))
        return;
    lane_mask is_diffuse = lane_int_equal(scattering->kind, BSDF_DIFFUSE);

    vertex->origin =
        vec_select(is_lifted(scattering->kind), vec_add(vertex->origin, surface->lift), vertex->origin);
    vertex->normal = vec_times_sign(surface->shading_normal, cosine);
    if (compiled->materials.models != 1U << BSDF_DIFFUSE)
        vertex->normal = vec_select(is_diffuse, vertex->normal,
                                    keep_reflection_above(vertex->normal, normal, vertex->out));
}
