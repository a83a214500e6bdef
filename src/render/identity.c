#include "render/identity.h"

#include "image/aov.h"
#include "scene/fingerprint.h"

#include <limits.h>

/* Checkpoints store this, so the rules of scene/fingerprint.h hold: a new option is a new line at the end. */
static hash hash_options(const render_options *options)
{
    const path_settings *path = &options->path;
    hash state = {0};
    HASH_ADD(&state, options->width);
    HASH_ADD(&state, options->height);
    HASH_ADD(&state, path->seed);
    fingerprint_field(&state, "integrator", path->integrator, INTEGRATOR_PATH);
    fingerprint_field(&state, "min_depth", path->min_depth, 0);
    fingerprint_field(&state, "max_depth", path->max_depth, INT_MAX);
    fingerprint_field(&state, "roulette", path->roulette, ROULETTE_THROUGHPUT);
    fingerprint_field(&state, "lambda", path->lambda, 0);
    fingerprint_field(&state, "roulette_start", path->roulette_start, 0);
    fingerprint_field(&state, "strategy", path->strategy, STRATEGY_MIS);
    fingerprint_field(&state, "hemisphere", path->hemisphere, HEMISPHERE_COSINE);
    fingerprint_field(&state, "light_choice", path->light_choice, LIGHT_CHOICE_AUTO);
    fingerprint_field(&state, "sampler", path->sampler, SAMPLER_SOBOL);
    fingerprint_field(&state, "filter", path->filter, FILTER_BOX);
    fingerprint_field(&state, "clamp", path->clamp, 0);
    fingerprint_field(&state, "transparent", path->transparent, false);
    fingerprint_field(&state, "noise", options->noise > 0, false);
    fingerprint_field(&state, "variance", options->aovs >> AOV_VARIANCE & 1, false);
    fingerprint_field(&state, "path_length", options->aovs >> AOV_PATH_LENGTH & 1, false);
    return state;
}

bool identity_of(render_identity *result, const scene *source, const camera *view,
                 const render_options *options, error *err)
{
    *result = (render_identity){.options = hash_options(options)};
    fingerprint_camera(&result->scene, view);
    fingerprint_environment(&result->scene, source->environment);
    return fingerprint_node(&result->scene, source->root, err);
}
