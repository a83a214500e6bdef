#include "bind/session.h"

#include "base/cpu.h"
#include "base/memory.h"

enum { LEAST_GARBAGE = 4 << 20 };

static const char session_key;

void session_open(lua_State *L)
{
    session *state = lua_newuserdatauv(L, sizeof *state, 0);
    *state = (session){.changes = 1};
    lua_rawsetp(L, LUA_REGISTRYINDEX, &session_key);
}

session *session_get(lua_State *L)
{
    lua_rawgetp(L, LUA_REGISTRYINDEX, &session_key);
    session *state = lua_touserdata(L, -1);
    lua_pop(L, 1);
    return state;
}

int session_thread_count(lua_State *L)
{
    int threads = session_get(L)->threads;
    return threads ? threads : cpu_thread_count();
}

void session_check_idle(lua_State *L, const char *label)
{
    if (session_get(L)->rendering)
        message_raise(L, "%s: the scene cannot be changed from on_progress, while it is being rendered",
                      label);
}

void session_begin_change(lua_State *L, const char *label)
{
    session_check_idle(L, label);
    session_get(L)->changes++;
}

void session_collect(lua_State *L)
{
    session *state = session_get(L);
    size_t held = memory_in_use();
    if (held < state->settled_memory)
        state->settled_memory = held;
    size_t growth = held - state->settled_memory;
    if (growth < LEAST_GARBAGE + state->settled_memory / 4 || lua_gc(L, LUA_GCISRUNNING) != 1)
        return;
    /* A collection takes time in proportion to Lua's heap, so a large heap waits for more garbage. */
    if (growth / 1024 < (size_t)lua_gc(L, LUA_GCCOUNT))
        return;
    lua_gc(L, LUA_GCCOLLECT);
    state->settled_memory = memory_in_use();
}

void session_push_table(lua_State *L, const void *key, const char *mode)
{
    if (lua_rawgetp(L, LUA_REGISTRYINDEX, key) == LUA_TTABLE)
        return;
    lua_pop(L, 1);
    lua_newtable(L);
    lua_newtable(L);
    lua_pushstring(L, mode);
    lua_setfield(L, -2, "__mode");
    lua_setmetatable(L, -2);
    lua_pushvalue(L, -1);
    lua_rawsetp(L, LUA_REGISTRYINDEX, key);
}
