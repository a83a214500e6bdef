/* A type's declaration, as Lua data: see core.declarations. */
#pragma once

#include "bind/object.h"

void declaration_push(lua_State *L, const object_type *type);
