/* A program that embeds Lua and runs a chunk on a thread, which ends after Lua has closed its modules. */
#include <lauxlib.h>
#include <lualib.h>
#include <pthread.h>

static void *run(void *code)
{
    lua_State *L = luaL_newstate();
    luaL_openlibs(L);
    int failed = luaL_dostring(L, code);
    if (failed)
        fprintf(stderr, "%s\n", lua_tostring(L, -1));
    lua_close(L);
    return failed ? code : NULL;
}

int main(int argc, char **argv)
{
    for (int i = 1; i < argc; i++) {
        pthread_t thread;
        void *failure;
        if (pthread_create(&thread, NULL, run, argv[i]) != 0 || pthread_join(thread, &failure) != 0 ||
            failure)
            return 1;
    }
    return 0;
}
