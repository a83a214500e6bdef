#include "bind/group.h"

#include "bind/session.h"

#include <string.h>

/* The object's own slots: a table of its children, and a userdata that is the array of their nodes. All of
 * it is Lua's memory, so a group needs no finaliser. */
enum { CHILDREN_SLOT = 1, ARRAY_SLOT };

static void make_room(lua_State *L, int index, node *group, size_t more)
{
    size_t needed = group->child_count + more;
    size_t capacity =
        lua_getiuservalue(L, index, ARRAY_SLOT) == LUA_TNIL ? 0 : lua_rawlen(L, -1) / sizeof(node *);
    if (capacity == 0) {
        lua_newtable(L);
        lua_setiuservalue(L, index, CHILDREN_SLOT);
    }
    if (needed > capacity) {
        node **larger = lua_newuserdatauv(L, (needed + capacity) * sizeof(node *), 0);
        if (group->child_count > 0)
            memcpy(larger, group->children, group->child_count * sizeof(node *));
        group->children = larger;
        lua_setiuservalue(L, index, ARRAY_SLOT);
    }
    lua_pop(L, 1);
}

/* Pops a node into the group at the absolute `index`. */
static void append(lua_State *L, int index, node *group)
{
    make_room(L, index, group, 1);
    node_object *child = lua_touserdata(L, -1);
    lua_getiuservalue(L, index, CHILDREN_SLOT);
    lua_insert(L, -2);
    lua_rawseti(L, -2, (lua_Integer)group->child_count + 1);
    lua_pop(L, 1);
    group->children[group->child_count++] = &child->data;
}

bool group_take_items(lua_State *L, object *header, int table, lua_Integer count, error *err)
{
    int index = lua_gettop(L);
    for (lua_Integer i = 1; i <= count; i++) {
        lua_rawgeti(L, table, i);
        if (!object_match(L, -1, "node", err))
            return error_prefix(err, "item %lld ", i);
        append(L, index, &((node_object *)header)->data);
    }
    return true;
}

static node *check_group(lua_State *L, const char *label)
{
    node_object *self = object_of_type(L, 1, &group_type);
    self = self ? self : object_argument(L, 1, "scene", label);
    return &self->data;
}

static const char *choose_label(lua_State *L, const char *for_group, const char *for_scene)
{
    return object_of_type(L, 1, &group_type) ? for_group : for_scene;
}

int group_l_add(lua_State *L)
{
    const char *label = choose_label(L, "group:add", "scene:add");
    node *group = check_group(L, label);
    int last = lua_gettop(L);
    for (int i = 2; i <= last || i == 2; i++)
        if (&((node_object *)object_argument(L, i, "node", label))->data == group)
            message_raise(L, "%s: a group cannot contain itself: that would be a cycle", label);
    session_begin_change(L, label);
    for (int i = 2; i <= last; i++) {
        lua_pushvalue(L, i);
        append(L, 1, group);
    }
    lua_settop(L, 1);
    return 1;
}

int group_l_remove(lua_State *L)
{
    const char *label = choose_label(L, "group:remove", "scene:remove");
    node *group = check_group(L, label);
    const object *given = object_test(L, 2); /* a closed shape can still be taken out */
    const node_object *child =
        given && given->closed ? (const void *)given : object_argument(L, 2, "node", label);
    size_t at = 0;
    while (at < group->child_count &&
           (char *)group->children[at] - offsetof(node_object, data) != (const char *)child)
        at++;
    bool found = at < group->child_count;
    if (found) {
        session_begin_change(L, label);
        lua_getiuservalue(L, 1, CHILDREN_SLOT);
        for (lua_Integer i = (lua_Integer)at + 1; i <= (lua_Integer)group->child_count; i++) {
            lua_rawgeti(L, -1, i + 1);
            lua_rawseti(L, -2, i);
        }
        group->child_count--;
        memmove(&group->children[at], &group->children[at + 1], (group->child_count - at) * sizeof(node *));
    }
    lua_pushboolean(L, found);
    return 1;
}

int group_l_child(lua_State *L)
{
    if (check_group(L, "pt.scene")->child_count == 0)
        return 0;
    lua_getiuservalue(L, 1, CHILDREN_SLOT);
    lua_rawgeti(L, -1, lua_tointeger(L, 2));
    return 1;
}

int group_l_count(lua_State *L)
{
    lua_pushinteger(L, (lua_Integer)check_group(L, "pt.scene")->child_count);
    return 1;
}

const object_type group_type = {
    NODE_TYPE("group", node_object, NODE_GROUP),
    .help = "Shapes, lights and other groups, as the items of the table. One used in several places is "
            "instanced.",
    .methods = (const luaL_Reg[]){GROUP_METHODS},
    .take_items = group_take_items,
    .update = node_update,
    .fields = (const field[]){SHAPE_FIELDS},
};
