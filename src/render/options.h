/* What a render is asked to do. docs/estimators.md defines the choices. */
#pragma once

#include "accel/bvh_method.h"
#include "kernel/settings.h"

typedef struct {
    path_settings path;
    int width, height;
    int spp;     /* at least 1; INT_MAX is no limit */
    double time; /* seconds of sampling; 0 is no limit */
    int threads; /* 0 takes all that the process may use */
    bvh_method bvh;
    bool watched; /* someone looks at the picture between steps, so refine it evenly */
} render_options;
