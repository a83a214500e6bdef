/* Starts Lua, and hands the command line to lua/ptlua/cli. */
#include "bind/interrupt.h"
#include "bind/module.h"

#include <lauxlib.h>
#include <lualib.h>
#include <signal.h>
#include <stdlib.h>

/* Takes argv, and returns the exit status. */
static int run(lua_State *L)
{
    char **words = lua_touserdata(L, 1);
    luaL_openlibs(L);
    luaL_getsubtable(L, LUA_REGISTRYINDEX, LUA_PRELOAD_TABLE);
    lua_pushcfunction(L, luaopen_ptlua);
    lua_setfield(L, -2, "ptlua");
    luaL_requiref(L, "ptlua", luaopen_ptlua, false);

    lua_getglobal(L, "require");
    lua_pushliteral(L, "ptlua.cli");
    lua_call(L, 1, 1);
    lua_newtable(L);
    for (int i = 0; words[i]; i++) {
        lua_pushstring(L, words[i]);
        lua_rawseti(L, -2, i);
    }
    lua_call(L, 1, 1);
    return 1;
}

int main(int argc, char **argv)
{
    (void)argc;
    lua_State *L = luaL_newstate();
    if (!L) {
        fputs("ptlua: not enough memory to start\n", stderr);
        return EXIT_FAILURE;
    }
    signal(SIGXFSZ, SIG_IGN); /* a file over the size limit is then an error like a full disk */
    interrupt_watch(L);
    lua_pushcfunction(L, run);
    lua_pushlightuserdata(L, argv);
    bool ran = lua_pcall(L, 1, 1, 0) == LUA_OK;
    int status = ran ? (int)lua_tointeger(L, -1) : EXIT_FAILURE;
    if (!ran)
        fprintf(stderr, "ptlua: %s\n", lua_isstring(L, -1) ? lua_tostring(L, -1) : "failed");
    interrupt_watch(NULL);
    lua_close(L);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        fputs("ptlua: cannot write to standard output\n", stderr);
        status = status ? status : EXIT_FAILURE;
    }
    return interrupt_signal() ? 128 + interrupt_signal() : status;
}
