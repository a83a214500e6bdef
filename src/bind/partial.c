#include "bind/partial.h"

#include "base/file.h"
#include "bind/image.h"
#include "bind/progress.h"

#include <string.h>

static const char path_key, tone_key;

int partial_l_expect_output(lua_State *L)
{
    lua_settop(L, 2);
    lua_rawgetp(L, LUA_REGISTRYINDEX, &path_key);
    lua_rawgetp(L, LUA_REGISTRYINDEX, &tone_key);
    lua_rotate(L, 1, 2);
    lua_rawsetp(L, LUA_REGISTRYINDEX, &tone_key);
    lua_rawsetp(L, LUA_REGISTRYINDEX, &path_key);
    return 2;
}

static const char *push_partial_path(lua_State *L, const char *output)
{
    const char *extension = file_extension(output);
    lua_pushlstring(L, output, strlen(output) - strlen(extension));
    lua_pushfstring(L, "partial.%s", extension);
    lua_concat(L, 2);
    return lua_tostring(L, -1);
}

void partial_save(lua_State *L)
{
    int picture = lua_gettop(L);
    if (lua_rawgetp(L, LUA_REGISTRYINDEX, &path_key) == LUA_TSTRING) {
        const char *path = push_partial_path(L, lua_tostring(L, -1));
        lua_pushcfunction(L, image_l_save);
        lua_pushvalue(L, picture);
        lua_pushvalue(L, -3);
        lua_rawgetp(L, LUA_REGISTRYINDEX, &tone_key);
        if (lua_pcall(L, 3, 0, 0) == LUA_OK)
            progress_note(L, lua_pushfstring(L, "the picture so far is in %s", path));
        else
            progress_warn(L, luaL_tolstring(L, -1, NULL));
    }
    lua_settop(L, picture);
}
