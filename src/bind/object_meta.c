/* How Lua reads, assigns, prints and closes an object. */
#include "bind/object_access.h"

#include "bind/session.h"

#include <string.h>

/* Marks the metatables that are ours. */
static const char marker;

object *object_test(lua_State *L, int index)
{
    object *self = lua_type(L, index) == LUA_TUSERDATA ? lua_touserdata(L, index) : NULL;
    if (!self || !lua_getmetatable(L, index))
        return NULL;
    bool ours = lua_rawgetp(L, -1, &marker) != LUA_TNIL;
    lua_pop(L, 2);
    return ours ? self : NULL;
}

static object *check_self(lua_State *L)
{
    object *self = object_test(L, 1);
    if (!self)
        message_raise(L, "expected an object of ptlua, got %s (call it with ':', not '.')",
                      message_describe(L, 1).text);
    return self;
}

static const field *check_field(lua_State *L, const object *self)
{
    const object_type *type = self->type;
    if (self->closed)
        message_raise(L, "%s: this %s has been closed", type->label, type->name);
    const field *declared =
        lua_type(L, 2) == LUA_TSTRING ? object_find_field(type, lua_tostring(L, 2)) : NULL;
    error err;
    message_check(L, declared || object_refuse_key(L, 2, type, type->methods, &err), type->label, &err);
    return declared;
}

/* The upvalues are the methods, and the type's own __index for keys that are numbers. */
static int l_index(lua_State *L)
{
    const object *self = check_self(L);
    lua_settop(L, 2);
    lua_pushvalue(L, 2);
    if (lua_rawget(L, lua_upvalueindex(1)) != LUA_TNIL)
        return 1;
    lua_CFunction index_by_number = lua_tocfunction(L, lua_upvalueindex(2));
    if (index_by_number && lua_type(L, 2) == LUA_TNUMBER)
        return index_by_number(L);
    object_push_declared(L, 1, check_field(L, self));
    return 1;
}

static int l_newindex(lua_State *L)
{
    const object *self = check_self(L);
    const field *declared = check_field(L, self);
    const char *label = self->type->label;
    if (declared->fixed)
        message_raise(L, "%s: field '%s' cannot be assigned; make a new %s", label, declared->name,
                      self->type->name);
    if (declared->view_only)
        session_check_idle(L, label);
    else
        session_begin_change(L, label);
    lua_settop(L, 3);
    error err;
    message_check(L, object_assign(L, 1, declared, &err), label, &err);
    return 0;
}

enum { LONGEST_PRINTED_STRING = 200 };

static bool is_one_short_line(const char *text, size_t size)
{
    for (size_t i = 0; i < size; i++)
        if ((unsigned char)text[i] < ' ')
            return false;
    return size <= LONGEST_PRINTED_STRING;
}

/* Pops the value on top. Objects that may be large or nested are only named, as are packed strings. */
static void push_brief(lua_State *L)
{
    const object *inner = object_test(L, -1);
    if (lua_type(L, -1) == LUA_TNUMBER)
        lua_pushstring(L, message_number(lua_tonumber(L, -1)).text);
    else if (lua_type(L, -1) == LUA_TSTRING && !is_one_short_line(lua_tostring(L, -1), lua_rawlen(L, -1)))
        lua_pushfstring(L, "(%I bytes)", (lua_Integer)lua_rawlen(L, -1));
    else if (lua_type(L, -1) == LUA_TSTRING)
        lua_pushfstring(L, "\"%s\"", lua_tostring(L, -1));
    else if (lua_istable(L, -1))
        lua_pushliteral(L, "{...}");
    else if (inner && strcmp(inner->type->name, "vec") != 0)
        lua_pushfstring(L, "%s {...}", inner->type->label);
    else
        luaL_tolstring(L, -1, NULL);
    lua_remove(L, -2);
}

/* Prints the object as the call that would make it. */
static int l_tostring(lua_State *L)
{
    const object *self = check_self(L);
    lua_settop(L, 1);
    lua_pushfstring(L, "%s %s", self->type->label, self->closed ? "(closed)" : "{");
    if (self->closed)
        return 1;
    const char *separator = " ";
    for (const field *declared = self->type->fields; declared && declared->name; declared++) {
        if (!declared->fixed && !object_has(self, declared->name))
            continue;
        lua_pushfstring(L, "%s%s = ", separator, declared->name);
        object_push_declared(L, 1, declared);
        push_brief(L);
        lua_concat(L, 3);
        separator = ", ";
    }
    if (luaL_callmeta(L, 1, "__len")) {
        lua_Integer count = lua_tointeger(L, -1);
        lua_pop(L, 1);
        lua_pushfstring(L, "%s%I %s", separator, count, count == 1 ? "child" : "children");
        separator = ", ";
    }
    lua_pushstring(L, separator[0] == ',' ? " }" : "}");
    lua_concat(L, lua_gettop(L) - 1);
    return 1;
}

/* Serves as __gc, as __close and as the method; the upvalue says whether the user asked for it. */
static int l_close(lua_State *L)
{
    object *self = check_self(L);
    if (self->closed || !self->type->release)
        return 0;
    if (self->type->before_close && lua_toboolean(L, lua_upvalueindex(1)))
        self->type->before_close(L, self);
    object_close(self);
    for (int slot = 1; slot <= OBJECT_OWN_SLOTS; slot++) {
        lua_pushnil(L);
        lua_setiuservalue(L, 1, slot);
    }
    return 0;
}

static void set_closer(lua_State *L, int table, const char *name, bool by_user)
{
    lua_pushboolean(L, by_user);
    lua_pushcclosure(L, l_close, 1);
    lua_setfield(L, table, name);
}

void object_push_metatable(lua_State *L, const object_type *type)
{
    if (lua_rawgetp(L, LUA_REGISTRYINDEX, type) == LUA_TTABLE)
        return;
    lua_pop(L, 1);
    luaL_checkstack(L, 4, NULL);
    lua_newtable(L);
    lua_newtable(L);
    int methods = lua_gettop(L), metatable = methods - 1;
    lua_pushcfunction(L, l_tostring);
    lua_setfield(L, metatable, "__tostring");
    lua_pushcfunction(L, l_newindex);
    lua_setfield(L, metatable, "__newindex");
    for (const luaL_Reg *method = type->methods; method && method->name; method++) {
        lua_pushcfunction(L, method->func);
        lua_setfield(L, method->name[0] == '_' ? metatable : methods, method->name);
    }
    if (type->release) {
        set_closer(L, metatable, "__gc", false);
        set_closer(L, metatable, "__close", true);
        set_closer(L, methods, "close", true);
    }
    lua_getfield(L, metatable, "__index");
    lua_pushcclosure(L, l_index, 2);
    lua_setfield(L, metatable, "__index");
    lua_pushstring(L, type->label);
    lua_setfield(L, metatable, "__name");
    lua_pushboolean(L, true);
    lua_rawsetp(L, metatable, &marker);
    lua_pushvalue(L, metatable);
    lua_rawsetp(L, LUA_REGISTRYINDEX, type);
}
