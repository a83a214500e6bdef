/* What a render is asked to do. docs/estimators.md defines the choices. */
#pragma once

#include "accel/bvh_method.h"
#include "kernel/settings.h"

#include <stdatomic.h>

typedef struct {
    path_settings path;
    int width, height;
    int spp;      /* at least 1; INT_MAX is no limit */
    double time;  /* seconds of sampling; 0 is no limit */
    double noise; /* the relative error at which a pixel stops; 0 is none */
    int threads;  /* 0 takes all that the process may use */
    bvh_method bvh;
    unsigned aovs; /* a bit for each aov_kind */
    bool denoise;
    bool watched; /* someone looks at the picture between steps, so refine it evenly */

    const atomic_bool *stop;    /* or NULL; any thread or a signal handler may set it to cut a step short */
    const char *checkpoint;     /* or NULL */
    double checkpoint_interval; /* in seconds */
    int shard, shard_count;     /* take only this part, from 0, of the samples; a count of 0 takes all */
} render_options;
