/* What object.c and object_meta.c share: fields by their declarations, and the metatables. */
#pragma once

#include "bind/object.h"

/* NULL if the type has no such field. */
const field *object_find_field(const object_type *type, const char *name);

/* `index` is absolute in both. */
void object_push_declared(lua_State *L, int index, const field *declared);

/* Assigns the value on top, which it pops; after a failure the object is as it was. */
bool object_assign(lua_State *L, int index, const field *declared, error *err);

/* Says that the key at `index` is none of the type's fields, nor of `methods` (or NULL). Returns false. */
bool object_refuse_key(lua_State *L, int index, const object_type *type, const luaL_Reg *methods, error *err);

/* Makes it on first use. */
void object_push_metatable(lua_State *L, const object_type *type);
