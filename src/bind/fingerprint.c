#include "bind/fingerprint.h"

#include "bind/scene.h"
#include "bind/vector.h"
#include "scene/fingerprint.h"

#include <inttypes.h>
#include <string.h>

enum { TABLE_DEPTH_LIMIT = 100 };

static const char *const label = "core.fingerprint";

static void add_text(hash *state, const char *text)
{
    hash_add(state, text, strlen(text));
}

static bool add_scene(lua_State *L, hash *state, const scene_object *subject, error *err)
{
    scene source = scene_object_data(L, subject, label);
    fingerprint_camera(state, subject->view ? &subject->view->data : &(camera){0});
    fingerprint_environment(state, source.environment);
    return fingerprint_node(state, source.root, err);
}

static bool add_object(lua_State *L, hash *state, int index, error *err)
{
    const object *self = object_test(L, index);
    const object_type *type = self && !self->closed ? self->type : NULL;
    const char *family = type && type->family ? type->family : "";
    add_text(state, family[0] || !type ? family : type->name);
    if (strcmp(family, "node") == 0)
        return fingerprint_node(state, &((const node_object *)self)->data, err);
    if (strcmp(family, "material") == 0)
        return fingerprint_material(state, &((const material_object *)self)->data, err);
    if (type == &scene_type)
        return add_scene(L, state, (const scene_object *)self, err);
    if (type == &camera_type)
        fingerprint_camera(state, &((const camera_object *)self)->data);
    else if (strcmp(family, "environment") == 0)
        fingerprint_environment(state, &((const environment_object *)self)->data);
    else if (type == &texture_type)
        fingerprint_texture(state, &((const texture_object *)self)->data);
    else if (type == &image_type)
        fingerprint_image(state, ((const image_object *)self)->picture);
    else if (type == &transform_type)
        HASH_ADD(state, ((const transform_object *)self)->map);
    else if (type == &vector_type)
        hash_add(state, vector_test(L, index), sizeof(double[3]));
    else
        return error_set(err, "%s has no contents to go by", message_describe(L, index).text);
    return true;
}

/* 2 and 2.0 are the same number, as they are to `==`. */
static void add_number(lua_State *L, hash *state, int index)
{
    int whole;
    int64_t integer = lua_tointegerx(L, index, &whole);
    double number = isnan(lua_tonumber(L, index)) ? NAN : lua_tonumber(L, index);
    HASH_ADD(state, whole);
    if (whole)
        HASH_ADD(state, integer);
    else
        HASH_ADD(state, number);
}

static void add_value(lua_State *L, hash *state, int index, int depth);

/* The entries' hashes are summed, because their order differs from run to run. */
static void add_table(lua_State *L, hash *state, int index, int depth)
{
    if (depth > TABLE_DEPTH_LIMIT)
        message_raise(L, "%s: a table contains itself, or tables are nested over %d deep", label,
                      TABLE_DEPTH_LIMIT);
    luaL_checkstack(L, LUA_MINSTACK, NULL);
    hash sum = {0};
    for (lua_pushnil(L); lua_next(L, index); lua_pop(L, 1)) {
        hash entry = {0};
        add_value(L, &entry, lua_gettop(L) - 1, depth);
        add_value(L, &entry, lua_gettop(L), depth);
        sum = (hash){sum.low + entry.low, sum.high + entry.high};
    }
    HASH_ADD(state, sum);
}

static void add_value(lua_State *L, hash *state, int index, int depth)
{
    int type = lua_type(L, index);
    error err;
    add_text(state, lua_typename(L, type));
    if (type == LUA_TBOOLEAN)
        add_text(state, lua_toboolean(L, index) ? "true" : "false");
    else if (type == LUA_TNUMBER)
        add_number(L, state, index);
    else if (type == LUA_TSTRING)
        hash_add(state, lua_tostring(L, index), lua_rawlen(L, index));
    else if (type == LUA_TTABLE)
        add_table(L, state, index, depth + 1);
    else if (type != LUA_TNIL)
        message_check(L, add_object(L, state, index, &err), label, &err);
}

static void spell(char *text, hash state)
{
    snprintf(text, FINGERPRINT_DIGITS + 1, "%016" PRIx64 "%016" PRIx64, state.high, state.low);
}

void fingerprint_bytes(char text[FINGERPRINT_DIGITS + 1], const void *bytes, size_t size)
{
    hash state = {0};
    add_text(&state, "string");
    hash_add(&state, bytes, size);
    spell(text, state);
}

int fingerprint_l_values(lua_State *L)
{
    hash state = {0};
    for (int i = 1; i <= lua_gettop(L); i++)
        add_value(L, &state, i, 0);
    char text[FINGERPRINT_DIGITS + 1];
    spell(text, state);
    lua_pushstring(L, text);
    return 1;
}
