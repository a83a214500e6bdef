#include "render/setup.h"

#include "base/memory.h"

#include <limits.h>

/* Up to this many lights, the Whitted integrator samples them all, and so has no noise from the choice. */
enum { WHITTED_LIGHT_LIMIT = 256 };

bool setup_world(world **compiled, const scene *source, bool scene_changed, world_style style, int threads,
                 error *err)
{
    if (!*compiled)
        *compiled = memory_allocate(1, sizeof(world), err);
    if (!*compiled)
        return false;
    if (!scene_changed && (*compiled)->is_current && (*compiled)->style.method == style.method &&
        (*compiled)->style.is_for_whitted == style.is_for_whitted)
        return true;
    return world_update(*compiled, source, style, threads, err);
}

void setup_camera(render_setup *setup, const camera *view, const float origin[3], int width, int height)
{
    setup->view = *view;
    for (int axis = 0; axis < 3; axis++)
        setup->view.to_world.columns[3][axis] -= origin[axis];
    transform inverse = transform_identity();
    transform_invert(&view->to_world, &inverse);
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 3; column++)
            setup->to_camera[row][column] = inverse.columns[column][row];
    setup->camera_volume = (float)fabs(transform_determinant(&view->to_world));
    setup->film_height = (float)(2 * tan(view->fov * M_PI / 360));
    setup->width = width;
    setup->height = height;
}

bool setup_settings(path_settings *settings, const render_options *options, error *err)
{
    *settings = options->path;
    if (settings->min_depth > settings->max_depth)
        return error_set(err, "min_depth (%d) is above max_depth (%d), which leaves no light",
                         settings->min_depth, settings->max_depth);
    bool never_ends = settings->roulette == ROULETTE_FIXED && 1 - settings->lambda == 1;
    if (settings->max_depth == INT_MAX && (never_ends || settings->roulette == ROULETTE_OFF))
        return error_set(err, "with %s no path would end: give a finite max_depth",
                         never_ends ? "lambda = 0" : "roulette = \"off\"");
    if (never_ends)
        settings->roulette = ROULETTE_OFF;
    if (settings->integrator != INTEGRATOR_PATH && settings->roulette == ROULETTE_ADAPTIVE)
        settings->roulette = ROULETTE_THROUGHPUT;
    if (settings->integrator == INTEGRATOR_BDPT)
        settings->strategy = STRATEGY_MIS;
    return true;
}

static light_weighing weighing_for(const light_table *lights, const path_settings *settings)
{
    static const light_weighing weighings[] = {[LIGHT_CHOICE_AUTO] = WEIGH_BY_TREE,
                                               [LIGHT_CHOICE_TREE] = WEIGH_BY_TREE,
                                               [LIGHT_CHOICE_POWER] = WEIGH_BY_POWER,
                                               [LIGHT_CHOICE_UNIFORM] = WEIGH_EQUALLY,
                                               [LIGHT_CHOICE_ALL] = WEIGH_ALL};
    bool is_whitted =
        settings->integrator == INTEGRATOR_WHITTED && settings->light_choice == LIGHT_CHOICE_AUTO;
    return is_whitted && lights->count <= WHITTED_LIGHT_LIMIT ? WEIGH_ALL : weighings[settings->light_choice];
}

bool setup_lights(world *compiled, const path_settings *settings, error *err)
{
    /* A material's own samples find an even sky best, and cost no shadow rays. Phong's take none. */
    bool skip_sky = !compiled->sky.map && settings->light_choice == LIGHT_CHOICE_AUTO &&
                    settings->strategy == STRATEGY_MIS && !(compiled->materials.models & 1U << BSDF_PHONG);
    return light_table_weigh(compiled, weighing_for(&compiled->lights, settings), !skip_sky, err);
}

const char *setup_warning(const render_setup *setup, const path_settings *asked)
{
    const light_table *lights = &setup->compiled->lights;
    if (lights->count == 0 && !(setup->compiled->materials.models & 1U << BSDF_PHONG))
        return "the scene has no lights, emissive shapes or environment, so the picture is black";
    if (setup->settings.strategy == STRATEGY_BSDF &&
        (lights->kinds & (1U << LIGHT_POINT | 1U << LIGHT_DIRECTIONAL)))
        return "under strategy = \"bsdf\", point and directional lights give nothing: no ray can hit them";
    if (asked->roulette == ROULETTE_ADAPTIVE && setup->settings.roulette != ROULETTE_ADAPTIVE)
        return "only the integrator \"path\" has the adaptive roulette; this render plays by throughput";
    if (asked->strategy != setup->settings.strategy)
        return "the integrator \"bdpt\" weighs all ways of finding light, so 'strategy' has no effect";
    return NULL;
}
