/* The children of groups and scenes. */
#pragma once

#include "bind/node.h"

/* The type's `take_items`. */
bool group_take_items(lua_State *L, object *header, int table, lua_Integer count, error *err);

int group_l_add(lua_State *L);
int group_l_remove(lua_State *L);
int group_l_child(lua_State *L);
int group_l_count(lua_State *L);

/* The end of the table of methods. */
/* clang-format off */
#define GROUP_METHODS                                                                                        \
    {"add", group_l_add}, {"remove", group_l_remove}, {"bounds", node_l_bounds},                             \
    {"__index", group_l_child}, {"__len", group_l_count}, {0}
/* clang-format on */
