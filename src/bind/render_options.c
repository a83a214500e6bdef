#include "bind/render.h"

#include "base/thread_pool.h"
#include "bind/image.h"
#include "bind/session.h"

#include <limits.h>

#define AT(member) offsetof(options_object, data.member)

enum { DEFAULT_SPP = 64, WHITTED_DEPTH = 5 };

static bool has_other_limit(const render_options *options)
{
    return options->time > 0 || options->noise > 0;
}

static void set_whitted_defaults(const object *header, render_options *options)
{
    if (!object_has(header, "spp") && !has_other_limit(options))
        options->spp = 1;
    if (!object_has(header, "max_depth"))
        options->path.max_depth = WHITTED_DEPTH;
    if (!object_has(header, "filter"))
        options->path.filter = FILTER_CENTER;
    if (!object_has(header, "roulette"))
        options->path.roulette = ROULETTE_OFF;
}

/* Fills in the defaults that depend on other options. */
static bool update_options(lua_State *L, object *header, int index, const field *changed, error *err)
{
    (void)index, (void)changed;
    render_options *options = &((options_object *)header)->data;
    path_settings *path = &options->path;
    options->watched = object_has(header, "on_progress");
    if (options->checkpoint && !options->checkpoint[0])
        options->checkpoint = NULL; /* so that `checkpoint=` on a command line turns it off */
    if (!object_has(header, "spp"))
        options->spp = has_other_limit(options) ? INT_MAX : DEFAULT_SPP;
    if (path->integrator == INTEGRATOR_WHITTED)
        set_whitted_defaults(header, options);
    if (!object_has(header, "threads"))
        options->threads = session_get(L)->threads;
    if (!object_has(header, "roulette") && object_has(header, "lambda"))
        path->roulette = ROULETTE_FIXED;
    if (!object_has(header, "roulette_start"))
        path->roulette_start = path->roulette == ROULETTE_FIXED ? 0 : DEFAULT_ROULETTE_START;
    if (path->roulette == ROULETTE_FIXED && !object_has(header, "lambda"))
        return error_set(err, "roulette \"fixed\" needs 'lambda', the probability of ending a path");
    if (options->spp == INT_MAX && !has_other_limit(options) && !options->watched)
        return error_set(err, "with no limit on 'spp', 'time', 'noise' or 'on_progress' must end the render");
    return true;
}

const object_type render_type = {
    "render",
    "pt.render",
    .help = "What a render is asked to do.",
    .size = sizeof(options_object),
    .update = update_options,
    .fields =
        (const field[]){
            {"width", &int_field, AT(width), "In pixels.", .initial = {512}, .range = SIDE_RANGE},
            {"height", &int_field, AT(height), "In pixels.", .initial = {512}, .range = SIDE_RANGE},
            {"spp", &limit_field, AT(spp),
             "Samples a pixel: 64, or no limit where 'time' or 'noise' is given.", .presence = FIELD_COMPUTED,
             .range = AT_LEAST(1)},
            {"time", &double_field, AT(time), "Stops after this many seconds of sampling.",
             .presence = FIELD_OPTIONAL, .range = ABOVE(0)},
            {"integrator", &choice_field, AT(path.integrator),
             "The method. Under \"whitted\" the defaults are spp 1, max_depth 5 and filter \"center\".",
             .choices = CHOICES("path", "whitted", "bdpt")},
            {"max_depth", &limit_field, AT(path.max_depth),
             "Keeps light that scattered at most this many times: 0 is emitters seen directly.",
             .initial = {INFINITY}, .range = AT_LEAST(0)},
            {"min_depth", &int_field, AT(path.min_depth),
             "Keeps light that scattered at least this many times.", .range = AT_LEAST(0)},
            {"roulette", &choice_field, AT(path.roulette),
             "How paths end: \"throughput\", or \"fixed\" where 'lambda' is given.",
             .presence = FIELD_COMPUTED, .choices = CHOICES("throughput", "fixed", "off", "adaptive")},
            {"lambda", &float_field, AT(path.lambda),
             "The fixed roulette's probability of ending a path at each bounce.", .presence = FIELD_OPTIONAL,
             .range = FROM_TO_BELOW(0, 1)},
            {"roulette_start", &int_field, AT(path.roulette_start),
             "Bounces that always survive: 3, or 0 for the fixed roulette.", .presence = FIELD_COMPUTED,
             .range = AT_LEAST(0)},
            {"strategy", &choice_field, AT(path.strategy), "How direct light is found.",
             .choices = CHOICES("mis", "light", "bsdf", "last")},
            {"hemisphere", &choice_field, AT(path.hemisphere), "How diffuse bounces are sampled.",
             .choices = CHOICES("cosine", "uniform")},
            {"light_choice", &choice_field, AT(path.light_choice), "Which lights a point samples.",
             .choices = CHOICES("auto", "power", "uniform", "all", "tree")},
            {"sampler", &choice_field, AT(path.sampler), "Where the random numbers come from.",
             .choices = CHOICES("sobol", "independent")},
            {"filter", &choice_field, AT(path.filter), "Where in a pixel the rays go.",
             .choices = CHOICES("box", "gaussian", "center")},
            {"seed", &integer_field, AT(path.seed),
             "The same seed gives the same bits, for any number of threads.", .initial = {0}},
            {"threads", &int_field, AT(threads), "If absent, --threads, or all that the process may use.",
             .presence = FIELD_OPTIONAL, .range = FROM_TO(1, THREAD_LIMIT)},
            {"clamp", &float_field, AT(path.clamp), "Caps each sample, which trades fireflies for bias.",
             .presence = FIELD_OPTIONAL, .range = ABOVE(0)},
            {"noise", &double_field, AT(noise),
             "Stops each pixel at this relative error, such as 0.02. It adds a little bias.",
             .presence = FIELD_OPTIONAL, .range = ABOVE(0)},
            {"aovs", &choices_field, AT(aovs),
             "Further images to make, for `image.aovs` and the layers of an EXR.", .presence = FIELD_OPTIONAL,
             .choices = aov_names},
            {"denoise", &boolean_field, AT(denoise),
             "Filters the picture with Open Image Denoise, guided by albedo and normal.", .initial = {false}},
            {"transparent", &boolean_field, AT(path.transparent),
             "Gives the image an alpha, which is 0 where camera rays miss.", .initial = {false}},
            {"bvh", &choice_field, AT(bvh), "How meshes' trees are built.",
             .choices = CHOICES("sah", "median", "none")},
            {"checkpoint", &string_field, AT(checkpoint),
             "A file that holds the work so far; a later render of the same scene goes on from it.",
             .presence = FIELD_OPTIONAL},
            {"checkpoint_interval", &double_field, AT(checkpoint_interval),
             "The seconds between writes of the checkpoint.", .initial = {60}, .range = AT_LEAST(0)},
            {"on_progress", &function_field, 0,
             "Called between steps with the fraction done and the image so far; returning false stops the "
             "render.",
             .presence = FIELD_OPTIONAL},
            {0},
        },
};
