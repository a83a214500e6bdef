#include "bind/environment.h"

#include "bind/guard.h"
#include "bind/session.h"
#include "bind/source.h"
#include "image/codec.h"

#define AT(member) offsetof(environment_object, member)

/* The object's own slot: the guard that lets other environments share the file's map. */
enum { SHARED_SLOT = 1 };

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

static bool update_environment(lua_State *L, object *header, int index, const field *changed, error *err)
{
    static const file_loader loader = {load_map, release_map};
    environment_object *self = (environment_object *)header;
    if (changed && !changed->kind->kept)
        return true;
    if (self->file && self->source)
        return error_set(err, "takes 'file' or 'image', not both");
    image *map = self->source ? self->source->picture : NULL;
    if (self->file) {
        if (!source_push_input_path(L, self->file, err))
            return false;
        map = guard_push_file(L, &loader, lua_tostring(L, -1), err);
        if (!map)
            return false;
    } else {
        lua_pushnil(L);
    }
    lua_setiuservalue(L, index, SHARED_SLOT);
    if (self->source && !map)
        return error_set(err, "its image has been closed");
    image *before = self->data.map;
    self->data.map = map ? image_retain(map) : NULL;
    image_release(before);
    return true;
}

static void release_environment(object *header)
{
    environment *data = &((environment_object *)header)->data;
    image_release(data->map);
    data->map = NULL;
}

static void before_close(lua_State *L, object *header)
{
    session_begin_change(L, header->type->label);
}

const object_type environment_type = {
    "environment",
    "pt.environment",
    .help = "Light from all around, infinitely far away.",
    .size = sizeof(environment_object),
    .update = update_environment,
    .release = release_environment,
    .before_close = before_close,
    .fields =
        (const field[]){
            {"color", &color_field, AT(data.color), "The radiance; with a map, a tint.", .initial = {1},
             .range = AT_LEAST(0)},
            {"file", &string_field, AT(file), "A latitude-longitude map.", .presence = FIELD_OPTIONAL},
            {"image", &image_field, AT(source), "The same, as an image.", .presence = FIELD_OPTIONAL},
            {"scale", &float_field, AT(data.scale), "Multiplies the radiance.", .initial = {1},
             .range = AT_LEAST(0)},
            {"rotation", &float_field, AT(data.rotation),
             "Turns the map about +Y, in degrees, as pt.rotate does.", .initial = {0}},
            {0},
        },
};
