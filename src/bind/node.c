#include "bind/node.h"

#include "bind/scene.h"
#include "bind/session.h"
#include "scene/bounds.h"

/* The weak table from a shape's address to its object. */
static const char shapes_key;

bool node_update(lua_State *L, object *header, int index, const field *changed, error *err)
{
    (void)err;
    if (changed)
        return true;
    node *data = &((node_object *)header)->data;
    data->kind = (node_kind)header->type->variant;
    if (data->kind != NODE_GROUP) {
        session_push_table(L, &shapes_key, "v");
        lua_pushvalue(L, index);
        lua_rawsetp(L, -2, data);
        lua_pop(L, 1);
    }
    return true;
}

bool node_is_reshaped(const field *changed)
{
    return !object_is_change_of(changed, "transform") && !object_is_change_of(changed, "material") &&
           !object_is_change_of(changed, "name");
}

void node_push(lua_State *L, const node *shape)
{
    session_push_table(L, &shapes_key, "v");
    lua_rawgetp(L, -1, shape);
    lua_remove(L, -2);
}

void node_set_geometry(node_object *self, geometry *mesh)
{
    geometry_release(self->data.geometry);
    self->data.geometry = mesh;
}

void node_release(object *header)
{
    node_set_geometry((node_object *)header, NULL);
}

int node_l_bounds(lua_State *L)
{
    bounds box;
    error err;
    const node_object *self = object_of_type(L, 1, &scene_type);
    self = self ? self : object_argument(L, 1, "node", "node:bounds");
    message_check(L, bounds_find(&box, &self->data, &err), "node:bounds", &err);
    if (box.lower[0] > box.upper[0]) {
        lua_pushnil(L);
        return 1;
    }
    vector_field.push(L, NULL, box.lower);
    vector_field.push(L, NULL, box.upper);
    return 2;
}

const luaL_Reg shape_methods[] = {{"bounds", node_l_bounds}, {0}};
