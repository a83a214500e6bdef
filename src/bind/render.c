#include "bind/render.h"

#include "base/thread_pool.h"
#include "bind/interrupt.h"
#include "bind/observer.h"
#include "bind/partial.h"
#include "bind/printable.h"
#include "bind/progress.h"
#include "bind/scene.h"

#include <limits.h>

static const char *const label = "pt.render";

/* Under this key, the registry may hold a function to call before each render. */
static const char hook_key;

typedef struct {
    render *job;
    progress bar;
    render_options options;
} running;

static void set_integer(lua_State *L, const char *name, uint64_t value)
{
    lua_pushinteger(L, (lua_Integer)value);
    lua_setfield(L, -2, name);
}

static void set_number(lua_State *L, const char *name, double value)
{
    lua_pushnumber(L, value);
    lua_setfield(L, -2, name);
}

static void push_statistics(lua_State *L, const render *job)
{
    render_stats stats = render_statistics(job);
    printable_create(L, "ptlua.Stats");
    set_number(L, "seconds", stats.seconds);
    set_number(L, "build_seconds", stats.build_seconds);
    set_number(L, "develop_seconds", stats.develop_seconds);
    set_number(L, "mean_path_length", stats.mean_path_length);
    set_integer(L, "spp", (uint64_t)stats.spp);
    set_integer(L, "samples", stats.samples);
    set_integer(L, "rays", stats.rays);
    set_integer(L, "shadow_rays", stats.shadow_rays);
    set_integer(L, "invalid_samples", stats.invalid_samples);
    set_integer(L, "triangles", stats.triangles);
    set_integer(L, "threads", (uint64_t)stats.threads);
    lua_pushstring(L, stats.isa);
    lua_setfield(L, -2, "isa");
    int longest = PATH_LENGTH_BINS - 1;
    while (longest > 0 && stats.path_lengths[longest] == 0)
        longest--;
    lua_createtable(L, longest, 1);
    for (int length = 0; length <= longest; length++) {
        lua_pushinteger(L, (lua_Integer)stats.path_lengths[length]);
        lua_rawseti(L, -2, length);
    }
    lua_setfield(L, -2, "path_lengths");
}

static void push_snapshot(lua_State *L, const render *job)
{
    image_object *result = image_object_push(L);
    error err;
    image_object_finish(L, result, render_snapshot(job, &result->picture, &err), label, &err);
}

/* A failure this late is no reason to lose the samples. */
static void push_result(lua_State *L, render *job)
{
    image_object *result = image_object_push(L);
    error err;
    interrupt_hold();
    bool developed = render_develop(job, &result->picture, &err);
    interrupt_release();
    interrupt_check(L);
    if (!developed && render_snapshot(job, &result->picture, &(error){0})) {
        error_prefix(&err, "the picture is raw, and has no AOVs: ");
        progress_warn(L, err.message);
    }
    image_object_finish(L, result, result->picture != NULL, label, &err);
}

static bool ask_to_go_on(lua_State *L, int callback, render *job)
{
    if (lua_isnil(L, callback))
        return true;
    lua_pushvalue(L, callback);
    lua_pushnumber(L, render_fraction(job));
    push_snapshot(L, job);
    lua_call(L, 2, 1);
    bool go_on = lua_isnil(L, -1) || lua_toboolean(L, -1);
    lua_pop(L, 1);
    return go_on;
}

/* A full disk is no reason to give up a picture. A shard, though, has nothing else to show for its work. */
static void save_checkpoint(lua_State *L, const running *run)
{
    error err;
    interrupt_hold();
    bool saved = render_save(run->job, &err);
    interrupt_release();
    if (saved)
        return;
    if (run->options.shard_count > 0 && render_is_done(run->job))
        message_raise(L, "%s: %s", label, err.message);
    error_prefix(&err, "the checkpoint is not up to date: ");
    progress_warn(L, err.message);
}

static void take_step(lua_State *L, running *run)
{
    error err;
    interrupt_hold();
    bool ok = render_step(run->job, &err);
    interrupt_release();
    message_check(L, ok, label, &err);
    interrupt_check(L);
    if (render_save_is_due(run->job))
        save_checkpoint(L, run);
    progress_update(&run->bar, render_fraction(run->job));
}

static void warn_of_surplus(lua_State *L, const running *run)
{
    int spp = render_statistics(run->job).spp;
    if (spp <= run->options.spp)
        return;
    progress_warn(
        L, lua_pushfstring(L, "the checkpoint '%s' has more than the %d spp asked for, so the picture has %d",
                           run->options.checkpoint, run->options.spp, spp));
    lua_pop(L, 1);
}

/* Takes the run and `on_progress`; returns the image and the statistics. */
static int l_sample(lua_State *L)
{
    running *run = lua_touserdata(L, 1);
    if (render_warning(run->job))
        progress_warn(L, render_warning(run->job));
    bool go_on = true;
    while (go_on && !render_is_done(run->job)) {
        take_step(L, run);
        observer_notify(L, run->job);
        go_on = ask_to_go_on(L, 2, run->job);
    }
    save_checkpoint(L, run);
    warn_of_surplus(L, run);
    push_result(L, run->job);
    observer_finish(L);
    push_statistics(L, run->job);
    interrupt_check(L); /* The script would be stopped before it could save the picture. */
    return 2;
}

/* Takes the run of a render that an error or a signal has ended. */
static int l_salvage(lua_State *L)
{
    const running *run = lua_touserdata(L, 1);
    if (render_is_blank(run->job))
        return 0;
    save_checkpoint(L, run);
    if (interrupt_is_pending()) {
        push_snapshot(L, run->job);
        partial_save(L);
    }
    return 0;
}

static void salvage(lua_State *L, running *run)
{
    interrupt_hold();
    lua_pushcfunction(L, l_salvage);
    lua_pushlightuserdata(L, run);
    if (lua_pcall(L, 1, 0, 0) != LUA_OK)
        lua_pop(L, 1); /* The first error is the one to report. */
    interrupt_release();
}

/* Takes the scene and the options. */
static int render_part(lua_State *L, int shard, int shard_count)
{
    interrupt_check(L);
    session *state = session_get(L);
    if (state->rendering)
        message_raise(L, "%s: a render cannot be started from on_progress, during another", label);
    lua_settop(L, 2);
    if (lua_rawgetp(L, LUA_REGISTRYINDEX, &hook_key) == LUA_TFUNCTION)
        lua_call(L, 0, 1);
    session_collect(L);
    object_argument(L, 1, "scene", label);
    const options_object *options = object_construct(L, &render_type, 2);
    running run = {.options = options->data};
    run.options.stop = interrupt_flag();
    run.options.watched |= observer_wants_even_passes(L);
    run.options.shard = shard;
    run.options.shard_count = shard_count;
    lua_pushcfunction(L, l_sample);
    lua_pushlightuserdata(L, &run);
    object_push_kept(L, -3, "on_progress");

    scene_object *subject = object_argument(L, 1, "scene", label); /* reading the options can run Lua code */
    if (!subject->view)
        message_raise(L, "%s: the scene has no camera", label);
    scene source = scene_object_data(L, subject, label);
    error err;
    bool started = render_start(&run.job, &subject->compiled, &source, scene_object_is_stale(L, subject),
                                &subject->view->data, &run.options, &err);
    scene_object_note_compiled(L, subject, started);
    message_check(L, started, label, &err);

    /* A protected call, not a to-be-closed variable: a coroutine that fails does not close those. */
    state->rendering = true;
    progress_begin(&run.bar, state, "Rendering");
    int status = lua_pcall(L, 2, 2, 0);
    progress_end(&run.bar);
    if (status != LUA_OK)
        salvage(L, &run);
    state->rendering = false;
    render_free(run.job);
    return status == LUA_OK ? 2 : lua_error(L);
}

static int l_render(lua_State *L)
{
    return render_part(L, 0, 0);
}

static int l_render_part(lua_State *L)
{
    lua_Integer number = luaL_checkinteger(L, 3), count = luaL_checkinteger(L, 4);
    luaL_argcheck(L, number >= 1 && number <= count && count <= INT_MAX, 3, "no such part");
    return render_part(L, (int)number - 1, (int)count);
}

static int l_resolve_options(lua_State *L)
{
    lua_settop(L, 1);
    const options_object *options = object_construct(L, &render_type, 1);
    error err;
    message_check(L, render_check_options(&options->data, &err), label, &err);
    lua_newtable(L);
    for (const field *declared = render_type.fields; declared->name; declared++) {
        object_push_field(L, 2, declared->name);
        lua_setfield(L, 3, declared->name);
    }
    return 1;
}

static int l_before_render(lua_State *L)
{
    lua_settop(L, 1);
    lua_rawsetp(L, LUA_REGISTRYINDEX, &hook_key);
    return 0;
}

static int l_threads(lua_State *L)
{
    session *state = session_get(L);
    if (!lua_isnone(L, 1))
        field_argument(L, 1, "core.threads",
                       &(field){"the count", &int_field, .range = FROM_TO(0, THREAD_LIMIT)}, &state->threads);
    lua_pushinteger(L, session_thread_count(L));
    return 1;
}

static int l_isa(lua_State *L)
{
    const char *name;
    error err;
    if (!render_isa(&name, &err))
        message_raise(L, "%s", err.message);
    lua_pushstring(L, name);
    return 1;
}

void render_export(lua_State *L)
{
    lua_pushcfunction(L, l_render);
    lua_setfield(L, -2, "render");
}

void render_export_core(lua_State *L)
{
    static const luaL_Reg functions[] = {{"resolve_options", l_resolve_options},
                                         {"render_part", l_render_part},
                                         {"expect_output", partial_l_expect_output},
                                         {"before_render", l_before_render},
                                         {"threads", l_threads},
                                         {"isa", l_isa},
                                         {0}};
    luaL_setfuncs(L, functions, 0);
}
