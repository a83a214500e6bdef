#include "bind/texture.h"

#include "bind/guard.h"
#include "bind/session.h"
#include "bind/source.h"
#include "image/codec.h"

#define AT(member) offsetof(texture_object, member)

/* The object's own slot: the guard of its bitmap. */
enum { BITMAP_SLOT = 1 };

/* The weak table from an image file's contents to the guard of their bitmap. */
static const char decoded_key;

static void release_bitmap(void *map)
{
    bitmap_release(map);
}

static bool load_bitmap(void **resource, const char *path, error *err)
{
    bitmap *map;
    if (!bitmap_read(&map, path, err))
        return false;
    *resource = map;
    return true;
}

/* Each of the next three pushes a guard of the bitmap that it returns. */
static bitmap *push_from_file(lua_State *L, const char *file, error *err)
{
    static const file_loader loader = {load_bitmap, release_bitmap};
    return source_push_input_path(L, file, err) ? guard_push_file(L, &loader, lua_tostring(L, -1), err)
                                                : NULL;
}

static bitmap *push_from_contents(lua_State *L, int index, error *err)
{
    session_push_table(L, &decoded_key, "v");
    int decoded = lua_gettop(L), contents = decoded + 1;
    object_push_kept(L, index, "contents");
    lua_pushvalue(L, contents);
    if (lua_rawget(L, decoded) != LUA_TNIL)
        return ((guard *)lua_touserdata(L, -1))->resource;
    guard *owner = guard_push(L, release_bitmap);
    bitmap *map;
    if (!bitmap_decode(&map, lua_tostring(L, contents), lua_rawlen(L, contents), err))
        return NULL;
    owner->resource = map;
    lua_pushvalue(L, contents);
    lua_pushvalue(L, -2);
    lua_rawset(L, decoded);
    return map;
}

static bitmap *push_from_image(lua_State *L, const image *picture, error *err)
{
    guard *owner = guard_push(L, release_bitmap);
    bitmap *map;
    return bitmap_from_image(&map, picture, err) ? owner->resource = map : NULL;
}

static bool update_texture(lua_State *L, object *header, int index, const field *changed, error *err)
{
    texture_object *self = (texture_object *)header;
    int bitmaps = !!self->file + !!self->contents + !!self->source;
    int patterns = bitmaps + object_has(header, "checker");
    if (patterns > 1)
        return error_set(err, "takes only one of 'file', 'image', 'contents' and 'checker'");
    if (patterns == 0 && !self->data.vertex_colors)
        return error_set(err, "needs 'file', 'image', 'checker' or 'vertex_colors'");
    if (changed && !changed->kind->kept)
        return true;
    if (self->source && !self->source->picture)
        return error_set(err, "its image has been closed");
    bitmap *map = NULL;
    if (self->file)
        map = push_from_file(L, self->file, err);
    else if (self->contents)
        map = push_from_contents(L, index, err);
    else if (self->source)
        map = push_from_image(L, self->source->picture, err);
    else
        lua_pushnil(L);
    if (bitmaps > 0 && !map)
        return false;
    lua_setiuservalue(L, index, BITMAP_SLOT);
    self->data.bitmap = map;
    return true;
}

static bool read_contents(lua_State *L, int index, const field *declared, void *value, error *err)
{
    (void)declared;
    if (lua_type(L, index) != LUA_TSTRING)
        return message_mismatch(L, index, "a string", err);
    *(const char **)value = lua_tostring(L, index);
    return true;
}

static const field_kind contents_field = {"string", sizeof(const char *), .kept = true,
                                          .read = read_contents};

/* Reads a list of two values of one kind. Anything but a table stands for both. */
static bool read_pair(lua_State *L, int index, const field *declared, const field_kind *kind, void *value,
                      error *err)
{
    bool is_list = lua_istable(L, index);
    if (is_list && lua_rawlen(L, index) != 2)
        return message_mismatch(L, index, "a list of 2", err);
    for (int i = 0; i < 2; i++) {
        if (is_list)
            lua_rawgeti(L, index, i + 1);
        else
            lua_pushvalue(L, index);
        if (!kind->read(L, lua_gettop(L), declared, (char *)value + (size_t)i * kind->size, err))
            return false;
        lua_pop(L, 1);
    }
    return true;
}

static void push_pair(lua_State *L, const field *declared, const field_kind *kind, const void *value)
{
    lua_createtable(L, 2, 0);
    for (int i = 0; i < 2; i++) {
        kind->push(L, declared, (const char *)value + (size_t)i * kind->size);
        lua_rawseti(L, -2, i + 1);
    }
}

static bool read_uv(lua_State *L, int index, const field *declared, void *value, error *err)
{
    return read_pair(L, index, declared, &float_field, value, err);
}

static void push_uv(lua_State *L, const field *declared, const void *value)
{
    const float *parts = value;
    if (parts[0] == parts[1])
        float_field.push(L, declared, value);
    else
        push_pair(L, declared, &float_field, value);
}

static void reset_uv(const field *declared, void *value)
{
    ((float *)value)[0] = ((float *)value)[1] = (float)declared->initial[0];
}

static const field_kind uv_field = {"number|number[]", sizeof(float[2]), false, read_uv, push_uv, reset_uv};

static bool read_wrap(lua_State *L, int index, const field *declared, void *value, error *err)
{
    return read_pair(L, index, declared, &choice_field, value, err);
}

static void push_wrap(lua_State *L, const field *declared, const void *value)
{
    const wrap_mode *modes = value;
    if (modes[0] == modes[1])
        choice_field.push(L, declared, value);
    else
        push_pair(L, declared, &choice_field, value);
}

static const field_kind wrap_field = {"string|string[]", sizeof(wrap_mode[2]), .read = read_wrap,
                                      .push = push_wrap};

static bool read_checker(lua_State *L, int index, const field *declared, void *value, error *err)
{
    return lua_istable(L, index) ? read_pair(L, index, declared, &color_field, value, err)
                                 : message_mismatch(L, index, "a list of 2 colours", err);
}

static void push_checker(lua_State *L, const field *declared, const void *value)
{
    push_pair(L, declared, &color_field, value);
}

/* All white, for a texture of vertex colours alone. */
static void reset_checker(const field *declared, void *value)
{
    (void)declared;
    for (int i = 0; i < 6; i++)
        ((float *)value)[i] = 1;
}

static const field_kind checker_field = {"ptlua.color[]", sizeof(float[2][3]), false,
                                         read_checker,    push_checker,        reset_checker};

const object_type texture_type = {
    "texture",
    "pt.texture",
    .help = "A colour or a number that varies over a surface.",
    .size = sizeof(texture_object),
    .update = update_texture,
    .fields =
        (const field[]){
            {"file", &string_field, AT(file), "An image file, whose bottom left is at uv (0, 0).",
             .presence = FIELD_OPTIONAL},
            {"image", &image_field, AT(source), "An image, of which a copy is taken.",
             .presence = FIELD_OPTIONAL},
            {"contents", &contents_field, AT(contents), "The bytes of an image file.",
             .presence = FIELD_OPTIONAL},
            {"checker", &checker_field, AT(data.checker), "Two colours, on squares of side 0.5.",
             .presence = FIELD_OPTIONAL, .range = AT_LEAST(0)},
            {"vertex_colors", &boolean_field, AT(data.vertex_colors),
             "Multiplies it by the mesh's colours, if there are any.", .initial = {false}},
            {"tint", &color_field, AT(data.tint), "Multiplies it.", .initial = {1}, .range = AT_LEAST(0)},
            {"scale", &uv_field, AT(data.scale), "How often it repeats along u and v.", .initial = {1}},
            {"offset", &uv_field, AT(data.offset), "Is added to the scaled uv.", .initial = {0}},
            {"wrap", &wrap_field, AT(data.wrap), "What lies past its edges: one word, or those for u and v.",
             .choices = CHOICES("repeat", "clamp", "mirror")},
            {"linear", &boolean_field, AT(data.linear), "The colours of an 8 or 16-bit file are not sRGB.",
             .initial = {false}},
            {"nearest", &boolean_field, AT(data.nearest), "Shows texels as squares, without interpolating.",
             .initial = {false}},
            {"channel", &choice_field, AT(data.channel),
             "What it gives as a number: \"auto\" is alpha for an opacity, if any, or else the mean colour.",
             .choices = CHOICES("auto", "red", "green", "blue", "alpha")},
            {0},
        },
};

static bool read_textured(lua_State *L, int index, const field *declared, void *value, error *err)
{
    textured *result = value;
    const texture_object *source = object_match(L, index, "texture", err);
    if (source)
        *result = (textured){&source->data, {1, 1, 1}};
    if (source || declared->kind == &texture_field)
        return source != NULL;
    const field_kind *plain = declared->kind == &textured_color_field ? &color_field : &float_field;
    return plain->read(L, index, declared, result->numbers, err);
}

static void push_textured(lua_State *L, const field *declared, const void *value)
{
    const textured *known = value;
    const field_kind *plain = declared->kind == &textured_color_field ? &color_field : &float_field;
    if (known->map)
        lua_pushvalue(L, -1);
    else
        plain->push(L, declared, known->numbers);
}

static void reset_textured(const field *declared, void *value)
{
    color_field.reset(declared, ((textured *)value)->numbers);
}

const field_kind textured_color_field = {
    "ptlua.color|ptlua.texture", sizeof(textured), true, read_textured, push_textured, reset_textured};
const field_kind textured_number_field = {"number|ptlua.texture", sizeof(textured), true,
                                          read_textured,          push_textured,    reset_textured};
const field_kind texture_field = {"ptlua.texture", sizeof(textured), .kept = true, .read = read_textured};
