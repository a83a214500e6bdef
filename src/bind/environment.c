#include "bind/environment.h"

#include "bind/guard.h"
#include "bind/session.h"
#include "bind/source.h"
#include "image/codec.h"
#include "image/panorama.h"

#include <string.h>

#define AT(member) offsetof(mapped_object, member)

/* The object's own slot: the guard that lets other environments share the file's map. */
enum { SHARED_SLOT = 1 };

typedef struct {
    environment_object base;
    const char *file;
    const image_object *source;
    cube_layout layout;
} mapped_object;

void environment_set_map(environment_object *self, image *map)
{
    image_release(self->data.map);
    self->data.map = map;
}

void environment_release(object *header)
{
    environment_set_map((environment_object *)header, NULL);
}

static bool load_map(void **resource, const char *path, error *err)
{
    image *map;
    if (!image_read(&map, path, ENCODING_SRGB, err))
        return false;
    *resource = map;
    return true;
}

static void release_map(void *map)
{
    image_release(map);
}

/* Pushes the file's path, and a guard of its image. */
static image *push_file(lua_State *L, const char *file, error *err)
{
    static const file_loader loader = {load_map, release_map};
    return source_push_input_path(L, file, err) ? guard_push_file(L, &loader, lua_tostring(L, -1), err)
                                                : NULL;
}

/* Takes the faces from the table on top. What the stack then holds keeps them alive. */
static bool push_faces(lua_State *L, image *faces[CUBE_FACE_COUNT], error *err)
{
    int table = lua_gettop(L);
    luaL_checkstack(L, 3 * CUBE_FACE_COUNT + LUA_MINSTACK, NULL);
    for (int i = 0; i < CUBE_FACE_COUNT; i++) {
        lua_pushstring(L, cube_face_names[i]);
        if (lua_rawget(L, table) == LUA_TSTRING) {
            faces[i] = push_file(L, lua_tostring(L, -1), err);
        } else {
            const image_object *source = object_match(L, -1, "image", err);
            if (!source)
                message_mismatch(L, -1, "a file's name or an image", err);
            faces[i] = source ? source->picture : NULL;
        }
        if (!faces[i])
            return error_prefix(err, "the cube's face '%s': ", cube_face_names[i]);
    }
    return true;
}

/* Pushes a guard of the panorama. */
static image *push_cube(lua_State *L, const mapped_object *self, int index, error *err)
{
    guard *owner = guard_push(L, release_map);
    int top = lua_gettop(L);
    image *faces[CUBE_FACE_COUNT] = {0}, *map = NULL;
    bool is_folder = object_push_kept(L, index, "cube") == LUA_TSTRING;
    bool ok = is_folder ? source_push_input_path(L, lua_tostring(L, -1), err) &&
                              cube_read_folder(faces, lua_tostring(L, -1), err)
                        : push_faces(L, faces, err);
    ok = ok && panorama_from_cube(&map, faces, self->layout, 0, session_thread_count(L), err);
    if (is_folder)
        cube_release(faces);
    lua_settop(L, top);
    return ok ? owner->resource = map : NULL;
}

static bool update_environment(lua_State *L, object *header, int index, const field *changed, error *err)
{
    mapped_object *self = (mapped_object *)header;
    if (changed && !changed->kind->kept && !object_is_change_of(changed, "layout"))
        return true;
    int sources = !!self->file + !!self->source + object_has(header, "cube");
    if (sources > 1)
        return error_set(err, "takes only one of 'file', 'image' and 'cube'");
    image *map = self->source ? self->source->picture : NULL;
    if (self->source && !map)
        return error_set(err, "its image has been closed");
    if (self->source || sources == 0)
        lua_pushnil(L);
    else
        map = self->file ? push_file(L, self->file, err) : push_cube(L, self, index, err);
    if (sources > 0 && !map)
        return false;
    lua_setiuservalue(L, index, SHARED_SLOT);
    environment_set_map(&self->base, map ? image_retain(map) : NULL);
    return true;
}

static bool read_cube(lua_State *L, int index, const field *declared, void *value, error *err)
{
    (void)value;
    const char *folder;
    if (lua_type(L, index) == LUA_TSTRING)
        return string_field.read(L, index, declared, (void *)&folder, err);
    if (!lua_istable(L, index))
        return message_mismatch(L, index, "a folder, or a table of px, nx, py, ny, pz and nz", err);
    for (lua_pushnil(L); lua_next(L, index); lua_pop(L, 1)) {
        bool known = false;
        for (int i = 0; i < CUBE_FACE_COUNT && lua_type(L, -2) == LUA_TSTRING; i++)
            known |= strcmp(lua_tostring(L, -2), cube_face_names[i]) == 0;
        if (!known)
            return error_set(err, "has the faces px, nx, py, ny, pz and nz, not %s",
                             message_describe(L, -2).text);
    }
    return true;
}

static const field_kind cube_field = {"string|table<string, string|ptlua.image>", .kept = true,
                                      .read = read_cube};

/* Pushes a guard of the light itself as a panorama: tinted, scaled and turned. */
static image *push_radiance(lua_State *L, const char *label)
{
    guard *owner = guard_push(L, release_map);
    const environment *sky = &((environment_object *)object_argument(L, 1, "environment", label))->data;
    image *baked;
    error err;
    message_check(L, panorama_adjust(&baked, sky->map, sky->color, sky->scale, sky->rotation, &err), label,
                  &err);
    return owner->resource = baked;
}

/* 0 if it is absent. */
static int size_argument(lua_State *L, const char *label, const char *name, int least)
{
    int size = 0;
    if (!lua_isnoneornil(L, 2))
        field_argument(L, 2, label, &(field){name, &int_field, .range = FROM_TO(least, IMAGE_SIDE_LIMIT)},
                       &size);
    return size;
}

static int l_to_cube(lua_State *L)
{
    const char *label = "environment:to_cube";
    int size = size_argument(L, label, "the size", 1);
    const image *panorama = push_radiance(L, label);
    const object *self = object_test(L, 1);
    cube_layout layout =
        self->type == &environment_type ? ((const mapped_object *)self)->layout : CUBE_OPENGL;
    image_object *results[CUBE_FACE_COUNT];
    lua_newtable(L);
    for (int i = 0; i < CUBE_FACE_COUNT; i++) {
        results[i] = image_object_push(L);
        lua_setfield(L, -2, cube_face_names[i]);
    }
    image *faces[CUBE_FACE_COUNT];
    error err;
    bool made = panorama_to_cube(faces, panorama, layout, size, session_thread_count(L), &err);
    for (int i = 0; i < CUBE_FACE_COUNT; i++) {
        results[i]->picture = faces[i];
        image_object_finish(L, results[i], made, label, &err);
    }
    return 1;
}

static int l_to_panorama(lua_State *L)
{
    const char *label = "environment:to_panorama";
    int width = size_argument(L, label, "the width", 2);
    const image *panorama = push_radiance(L, label);
    image_object *result = image_object_push(L);
    error err;
    bool made = width ? panorama_resize(&result->picture, panorama, width, &err)
                      : image_copy(&result->picture, panorama, &err);
    return image_object_finish(L, result, made, label, &err);
}

const luaL_Reg environment_methods[] = {{"to_cube", l_to_cube}, {"to_panorama", l_to_panorama}, {0}};

const object_type environment_type = {
    ENVIRONMENT_TYPE("environment", mapped_object),
    .help = "Light from all around, infinitely far away.",
    .update = update_environment,
    .fields =
        (const field[]){
            {"color", &color_field, AT(base.data.color), "The radiance; with a map, a tint.", .initial = {1},
             .range = AT_LEAST(0)},
            {"file", &string_field, AT(file), "A latitude-longitude map, in any image format.",
             .presence = FIELD_OPTIONAL},
            {"image", &image_field, AT(source), "The same, as an image.", .presence = FIELD_OPTIONAL},
            {"cube", &cube_field, 0,
             "Six faces: files or images named px, nx, py, ny, pz and nz, or the folder that holds them.",
             .presence = FIELD_OPTIONAL},
            {"layout", &choice_field, AT(layout),
             "Seen from inside, OpenGL's faces read backwards; \"unmirrored\" puts pz at -Z, so they do not.",
             .choices = CHOICES("opengl", "unmirrored")},
            ENVIRONMENT_FIELDS,
        },
};
