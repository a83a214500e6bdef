#include "bind/observer.h"

#include "bind/image.h"

/* In the registry: the observer, and the render that it is being told of. */
static const char observer_key, job_key;

/* Pushes the observer's field, if there is an observer and it has that. */
static bool push_field(lua_State *L, const char *name)
{
    int top = lua_gettop(L);
    bool found = lua_rawgetp(L, LUA_REGISTRYINDEX, &observer_key) == LUA_TTABLE &&
                 lua_getfield(L, -1, name) != LUA_TNIL;
    if (found)
        lua_remove(L, -2);
    lua_settop(L, top + found);
    return found;
}

bool observer_wants_even_passes(lua_State *L)
{
    int top = lua_gettop(L);
    bool wanted = push_field(L, "even") && lua_toboolean(L, -1);
    lua_settop(L, top);
    return wanted;
}

static void expose_job(lua_State *L, const render *job)
{
    lua_pushlightuserdata(L, (void *)job);
    lua_rawsetp(L, LUA_REGISTRYINDEX, &job_key);
}

void observer_notify(lua_State *L, const render *job)
{
    if (render_is_done(job) || !push_field(L, "step"))
        return;
    render_stats stats = render_statistics(job);
    lua_pushinteger(L, stats.spp);
    lua_pushnumber(L, (double)stats.samples / fmax(stats.seconds, 1e-9));
    expose_job(L, job);
    int status = lua_pcall(L, 2, 0, 0);
    expose_job(L, NULL);
    if (status != LUA_OK)
        lua_error(L);
}

void observer_finish(lua_State *L)
{
    if (push_field(L, "finish")) {
        lua_pushvalue(L, -2);
        lua_call(L, 1, 0);
    }
}

static int l_observe_renders(lua_State *L)
{
    lua_settop(L, 1);
    lua_rawsetp(L, LUA_REGISTRYINDEX, &observer_key);
    return 0;
}

static int l_develop(lua_State *L)
{
    const char *label = "core.develop";
    lua_rawgetp(L, LUA_REGISTRYINDEX, &job_key);
    const render *job = lua_touserdata(L, -1);
    if (!job)
        message_raise(L, "%s: only an observer's step may call this", label);
    image_object *result = image_object_push(L);
    error err;
    return image_object_finish(L, result, render_snapshot(job, &result->picture, &err), label, &err);
}

void observer_export_core(lua_State *L)
{
    static const luaL_Reg functions[] = {{"observe_renders", l_observe_renders}, {"develop", l_develop}, {0}};
    luaL_setfuncs(L, functions, 0);
}
