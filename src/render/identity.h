/* What decides the value of a render's samples. Two renders may pool their samples if these are equal. */
#pragma once

#include "render/options.h"
#include "scene/scene.h"

typedef struct {
    hash scene, options;
} render_identity;

/* Leaves out how many samples are wanted and how they are computed: spp, time, threads, bvh, the kernel. */
bool identity_of(render_identity *result, const scene *source, const camera *view,
                 const render_options *options, error *err);
