#include "bind/declaration.h"

/* NULL sets nothing. */
static void set_string(lua_State *L, const char *name, const char *text)
{
    lua_pushstring(L, text);
    lua_setfield(L, -2, name);
}

static void append_string(lua_State *L, const char *text)
{
    lua_pushstring(L, text);
    lua_rawseti(L, -2, (lua_Integer)lua_rawlen(L, -2) + 1);
}

static void push_declared_field(lua_State *L, const field *declared)
{
    static const char *const presences[] = {"defaulted", "required", "optional", "computed"};
    lua_newtable(L);
    set_string(L, "name", declared->name);
    set_string(L, "type", declared->kind->name);
    set_string(L, "help", declared->help);
    set_string(L, "presence", presences[declared->presence]);
    if (declared->range)
        set_string(L, "range", field_range_text(declared->range).text);
    lua_pushboolean(L, declared->fixed);
    lua_setfield(L, -2, "fixed");
    if (declared->choices) {
        lua_newtable(L);
        for (const char *const *choice = declared->choices; *choice; choice++)
            append_string(L, *choice);
        lua_setfield(L, -2, "choices");
    }
    if (declared->presence == FIELD_DEFAULTED && (!declared->kind->kept || declared->kind->reset)) {
        field_value value = {.bytes = {0}};
        if (declared->kind->reset)
            declared->kind->reset(declared, &value);
        declared->kind->push(L, declared, &value);
        lua_setfield(L, -2, "default");
    }
}

void declaration_push(lua_State *L, const object_type *type)
{
    lua_newtable(L);
    set_string(L, "name", type->name);
    set_string(L, "label", type->label);
    set_string(L, "family", type->family);
    set_string(L, "help", type->help);
    lua_newtable(L);
    for (int i = 0; type->fields && type->fields[i].name; i++) {
        push_declared_field(L, &type->fields[i]);
        lua_rawseti(L, -2, i + 1);
    }
    lua_setfield(L, -2, "fields");
    lua_pushboolean(L, type->positional);
    lua_setfield(L, -2, "positional");
    lua_newtable(L);
    lua_newtable(L);
    for (const luaL_Reg *method = type->methods; method && method->name; method++) {
        if (method->name[0] != '_') {
            append_string(L, method->name);
            lua_pushcfunction(L, method->func);
            lua_setfield(L, -3, method->name);
        }
    }
    if (type->release)
        append_string(L, "close");
    lua_setfield(L, -3, "methods");
    lua_setfield(L, -2, "functions");
}
