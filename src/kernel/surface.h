/* The geometry of the surface where a ray hit it. */
#pragma once

#include "accel/world.h"
#include "kernel/ray.h"
#include "kernel/texture.h"

typedef struct {
    lane_vec position;
    lane_vec normal, shading_normal; /* both on the front */
    lane_float margin;     /* a ray that starts this far off the surface cannot hit it by rounding */
    lane_vec lift;         /* from a flat triangle up to the curved surface that its normals describe */
    lane_float area_scale; /* from its object's space to the world */
    lane_int binding, material, light;
    /* Only where the scene's materials have a use for them. */
    texture_place place;
    lane_vec along_u, along_v; /* the ways in which u and v grow, of any length */
} surface_lanes;

/* Every lane of `mask`, which is not empty, has hit something. `with_uv` asks for uvs even with no textures.
 */
void surface_of_hits(const world *compiled, const ray_lanes *ray, const hit_lanes *hit, lane_mask mask,
                     bool with_uv, surface_lanes *surface) PER_ISA(surface_of_hits);
