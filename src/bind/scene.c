#include "bind/scene.h"

#include "bind/group.h"
#include "bind/printable.h"
#include "bind/session.h"
#include "bind/vector.h"

scene scene_object_data(lua_State *L, const scene_object *self, const char *label)
{
    if (self->sky && self->sky->header.closed)
        message_raise(L, "%s: the scene's environment has been closed", label);
    return (scene){&self->root.data, self->sky ? &self->sky->data : NULL};
}

bool scene_object_is_stale(lua_State *L, const scene_object *self)
{
    return self->compiled_at != session_get(L)->changes;
}

void scene_object_note_compiled(lua_State *L, scene_object *self, bool succeeded)
{
    self->compiled_at = succeeded ? session_get(L)->changes : 0;
}

static void push_hit(lua_State *L, const render_hit *hit)
{
    printable_create(L, "ptlua.Hit");
    node_push(L, hit->shape);
    lua_setfield(L, -2, "shape");
    lua_pushnumber(L, hit->distance);
    lua_setfield(L, -2, "distance");
    vector_push_floats(L, hit->position);
    lua_setfield(L, -2, "position");
    vector_push_floats(L, hit->normal);
    lua_setfield(L, -2, "normal");
    lua_createtable(L, 2, 0);
    for (int i = 0; i < 2; i++) {
        lua_pushnumber(L, hit->uv[i]);
        lua_rawseti(L, -2, i + 1);
    }
    lua_setfield(L, -2, "uv");
}

static int l_intersect(lua_State *L)
{
    const char *label = "scene:intersect";
    session_collect(L);
    scene_object *self = object_argument(L, 1, "scene", label);
    float origin[3], direction[3];
    field_argument(L, 2, label, &(field){"the origin", .kind = &vector_field}, origin);
    field_argument(L, 3, label, &(field){"the direction", .kind = &vector_field}, direction);
    if (direction[0] == 0 && direction[1] == 0 && direction[2] == 0)
        message_raise(L, "%s: the direction must not be of length 0", label);
    scene source = scene_object_data(L, self, label);
    render_hit hit;
    error err;
    bool ok = render_intersect(&self->compiled, &source, scene_object_is_stale(L, self), origin, direction,
                               &hit, &err);
    scene_object_note_compiled(L, self, ok);
    message_check(L, ok, label, &err);
    if (hit.shape)
        push_hit(L, &hit);
    else
        lua_pushnil(L);
    return 1;
}

static bool update_scene(lua_State *L, object *header, int index, const field *changed, error *err)
{
    ((scene_object *)header)->root.data.transform = transform_identity();
    return node_update(L, header, index, changed, err);
}

static void release_scene(object *header)
{
    scene_object *self = (scene_object *)header;
    render_free_world(self->compiled);
    self->compiled = NULL;
}

static void before_close(lua_State *L, object *header)
{
    session_check_idle(L, header->type->label);
}

/* These fields have the name of their type. */
static bool read_part(lua_State *L, int index, const field *declared, void *value, error *err)
{
    const void *part = object_match(L, index, declared->name, err);
    *(const void **)value = part;
    return part != NULL;
}

static const field_kind camera_field = {"ptlua.camera", sizeof(void *), .kept = true, .read = read_part};
static const field_kind environment_field = {"ptlua.environment", sizeof(void *), .kept = true,
                                             .read = read_part};

const object_type scene_type = {
    "scene",
    "pt.scene",
    .help = "What is rendered. Its shapes, lights and groups are the items of the table.",
    .size = sizeof(scene_object),
    .variant = NODE_GROUP,
    .methods = (const luaL_Reg[]){{"intersect", l_intersect}, GROUP_METHODS},
    .take_items = group_take_items,
    .update = update_scene,
    .release = release_scene,
    .before_close = before_close,
    .fields =
        (const field[]){
            {"camera", &camera_field, offsetof(scene_object, view), "Needed to render it.",
             .presence = FIELD_OPTIONAL, .view_only = true},
            {"environment", &environment_field, offsetof(scene_object, sky),
             "What rays see when they leave; black if absent.", .presence = FIELD_OPTIONAL},
            {0},
        },
};
