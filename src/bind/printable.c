#include "bind/printable.h"

#include "bind/source.h"

#include <lauxlib.h>

void printable_create(lua_State *L, const char *class_name)
{
    lua_newtable(L);
    if (luaL_getmetatable(L, class_name) == LUA_TNIL) {
        lua_pop(L, 1);
        source_push_module(L, "ptlua.show");
        lua_call(L, 0, 1);
        lua_getfield(L, -1, "metatable");
        lua_remove(L, -2);
        lua_pushstring(L, class_name);
        lua_call(L, 1, 1);
        lua_pushvalue(L, -1);
        lua_setfield(L, LUA_REGISTRYINDEX, class_name);
    }
    lua_setmetatable(L, -2);
}
