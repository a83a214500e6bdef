/* A vector of paths at the ends of their rays. */
#pragma once

#include "kernel/wave.h"

typedef struct {
    const ray_lanes *ray;
    const hit_lanes *hit;
    path_lanes *path;
    surface_lanes surface;
    scattering_lanes scattering;
    lane_float cosine; /* between the front's normal and the way that the ray came from */
} arrival;
