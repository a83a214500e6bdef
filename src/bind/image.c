#include "bind/image.h"

#include "bind/session.h"
#include "image/operations.h"

#include <string.h>

image_object *image_object_push(lua_State *L)
{
    return object_create(L, &image_type);
}

int image_object_finish(lua_State *L, image_object *self, bool made, const char *label, const error *err)
{
    message_check(L, made, label, err);
    self->width = self->picture->width;
    self->height = self->picture->height;
    return 1;
}

image *image_object_argument(lua_State *L, int index, const char *label)
{
    return ((image_object *)object_argument(L, index, "image", label))->picture;
}

static bool read_image_field(lua_State *L, int index, const field *declared, void *value, error *err)
{
    (void)declared;
    const image_object *source = object_match(L, index, "image", err);
    *(const image_object **)value = source;
    return source != NULL;
}

const field_kind image_field = {"ptlua.image", sizeof(void *), .kept = true, .read = read_image_field};

typedef struct {
    int x, y;
} pixel_place;

static pixel_place check_pixel(lua_State *L, const image *picture, const char *label)
{
    pixel_place at;
    field_range columns = {.high = picture->width - 1}, rows = {.high = picture->height - 1};
    field_argument(L, 2, label, &(field){"x", &int_field, .range = &columns}, &at.x);
    field_argument(L, 3, label, &(field){"y", &int_field, .range = &rows}, &at.y);
    return at;
}

/* Gives the colour of the pixel that the arguments name, and returns its alpha. */
static float get_pixel(lua_State *L, float color[3], const char *label)
{
    const image *picture = image_object_argument(L, 1, label);
    pixel_place at = check_pixel(L, picture, label);
    return image_get(picture, at.x, at.y, color);
}

static int l_get(lua_State *L)
{
    float color[3];
    get_pixel(L, color, "image:get");
    for (int channel = 0; channel < 3; channel++)
        lua_pushnumber(L, color[channel]);
    return 3;
}

static int l_alpha(lua_State *L)
{
    float color[3];
    lua_pushnumber(L, get_pixel(L, color, "image:alpha"));
    return 1;
}

static int l_set(lua_State *L)
{
    image *picture = image_object_argument(L, 1, "image:set");
    pixel_place at = check_pixel(L, picture, "image:set");
    float color[3];
    if (lua_gettop(L) > 4) { /* r, g, b, as :get returns them */
        for (int channel = 0; channel < 3; channel++)
            field_argument(L, 4 + channel, "image:set", &(field){"a channel", .kind = &float_field},
                           &color[channel]);
    } else {
        field_argument(L, 4, "image:set", &(field){"the value", .kind = &color_field}, color);
    }
    if (picture->references > 1) /* an environment may have it */
        session_begin_change(L, "image:set");
    attachment_clear(&picture->derived);
    picture->fingerprint = (hash){0};
    image_set(picture, at.x, at.y, color, 1);
    return 0;
}

static int l_mean(lua_State *L)
{
    double mean[3];
    image_mean(image_object_argument(L, 1, "image:mean"), mean);
    for (int channel = 0; channel < 3; channel++)
        lua_pushnumber(L, mean[channel]);
    return 3;
}

static int l_copy(lua_State *L)
{
    image_object_argument(L, 1, "image:copy");
    image_object *result = image_object_push(L);
    error err;
    bool made = image_copy_with_aovs(&result->picture, image_object_argument(L, 1, "image:copy"), &err);
    return image_object_finish(L, result, made, "image:copy", &err);
}

typedef struct {
    object header;
    int x, y, width, height;
} rectangle_options;

#define AT(member) offsetof(rectangle_options, member)

const object_type crop_type = {
    "crop",
    "image:crop",
    .help = "A part of an image.",
    .size = sizeof(rectangle_options),
    .positional = true,
    .fields =
        (const field[]){
            {"x", &int_field, AT(x), "The first column.", .range = AT_LEAST(0)},
            {"y", &int_field, AT(y), "The first row.", .range = AT_LEAST(0)},
            {"width", &int_field, AT(width), "If absent, up to the right edge.", .presence = FIELD_OPTIONAL,
             .range = SIDE_RANGE},
            {"height", &int_field, AT(height), "If absent, down to the bottom.", .presence = FIELD_OPTIONAL,
             .range = SIDE_RANGE},
            {0},
        },
};

const object_type resize_type = {
    "resize",
    "image:resize",
    .help = "An image of another size. With one side given, the shape is kept.",
    .size = sizeof(rectangle_options),
    .positional = true,
    .fields =
        (const field[]){
            {"width", &int_field, AT(width), "In pixels.", .presence = FIELD_OPTIONAL, .range = SIDE_RANGE},
            {"height", &int_field, AT(height), "In pixels.", .presence = FIELD_OPTIONAL, .range = SIDE_RANGE},
            {0},
        },
};

/* The numbers may come in a table or as the arguments themselves. */
static const rectangle_options *check_rectangle(lua_State *L, const object_type *type)
{
    image_object_argument(L, 1, type->label);
    int last = lua_gettop(L);
    if (last == 2 && lua_istable(L, 2))
        return object_construct(L, type, 2);
    lua_createtable(L, last - 1, 0);
    for (int i = 2; i <= last; i++) {
        lua_pushvalue(L, i);
        lua_rawseti(L, -2, i - 1);
    }
    return object_construct(L, type, last + 1);
}

static int l_crop(lua_State *L)
{
    const rectangle_options *part = check_rectangle(L, &crop_type);
    image_object *result = image_object_push(L);
    const image *source = image_object_argument(L, 1, crop_type.label);
    error err;
    bool made = image_crop(&result->picture, source, part->x, part->y,
                           part->width ? part->width : source->width - part->x,
                           part->height ? part->height : source->height - part->y, &err);
    return image_object_finish(L, result, made, crop_type.label, &err);
}

static int scaled_side(int side, int other_side, int new_other_side)
{
    return (int)fmin(fmax(1, round((double)side * new_other_side / other_side)), INT32_MAX);
}

static int l_resize(lua_State *L)
{
    const rectangle_options *size = check_rectangle(L, &resize_type);
    if (!size->width && !size->height)
        message_raise(L, "image:resize: needs 'width' or 'height'");
    image_object *result = image_object_push(L);
    const image *source = image_object_argument(L, 1, resize_type.label);
    int width = size->width ? size->width : scaled_side(source->width, source->height, size->height);
    int height = size->height ? size->height : scaled_side(source->height, source->width, size->width);
    error err;
    bool made = image_resize(&result->picture, source, width, height, &err);
    return image_object_finish(L, result, made, resize_type.label, &err);
}

static bool is_image(lua_State *L, int index)
{
    const object *operand = object_test(L, index);
    return operand && operand->type == &image_type;
}

static int combine(lua_State *L, image_operator operation, const char *label)
{
    lua_settop(L, 2);
    image_object *result = image_object_push(L);
    bool color_first = !is_image(L, 1);
    const image *picture = image_object_argument(L, color_first ? 2 : 1, label);
    error err;
    if (!color_first && is_image(L, 2)) {
        bool made =
            image_combine(&result->picture, picture, operation, image_object_argument(L, 2, label), &err);
        return image_object_finish(L, result, made, label, &err);
    }
    float color[3];
    field_argument(L, color_first ? 1 : 2, label, &(field){"a side that is no image", .kind = &color_field},
                   color);
    bool made = image_combine_color(&result->picture, picture, operation, color, color_first, &err);
    return image_object_finish(L, result, made, label, &err);
}

static int l_add(lua_State *L)
{
    return combine(L, IMAGE_ADD, "image +");
}

static int l_subtract(lua_State *L)
{
    return combine(L, IMAGE_SUBTRACT, "image -");
}

static int l_multiply(lua_State *L)
{
    return combine(L, IMAGE_MULTIPLY, "image *");
}

static int l_divide(lua_State *L)
{
    if (lua_type(L, 2) != LUA_TNUMBER || lua_tonumber(L, 2) == 0)
        message_raise(L, "image /: the divisor must be a number other than 0, got %s",
                      message_describe(L, 2).text);
    lua_pushnumber(L, 1 / lua_tonumber(L, 2));
    lua_replace(L, 2);
    return combine(L, IMAGE_MULTIPLY, "image /");
}

static bool update_image(lua_State *L, object *header, int index, const field *changed, error *err)
{
    image_object *self = (image_object *)header;
    return (changed || image_create(&self->picture, self->width, self->height, err)) &&
           image_object_take_aovs(L, index, err);
}

static void release_image(object *header)
{
    image_object *self = (image_object *)header;
    image_release(self->picture);
    self->picture = NULL;
}

const object_type image_type = {
    "image",
    "pt.image",
    .help = "A picture in linear floats, black at first.",
    .size = sizeof(image_object),
    .positional = true,
    .methods = (const luaL_Reg[]){{"get", l_get},
                                  {"alpha", l_alpha},
                                  {"set", l_set},
                                  {"mean", l_mean},
                                  {"copy", l_copy},
                                  {"crop", l_crop},
                                  {"resize", l_resize},
                                  {"denoise", image_l_denoise},
                                  {"save", image_l_save},
                                  {"__add", l_add},
                                  {"__sub", l_subtract},
                                  {"__mul", l_multiply},
                                  {"__div", l_divide},
                                  {0}},
    .update = update_image,
    .release = release_image,
    .fields =
        (const field[]){
            {"width", &int_field, offsetof(image_object, width), "In pixels.", .presence = FIELD_REQUIRED,
             .range = SIDE_RANGE, .fixed = true},
            {"height", &int_field, offsetof(image_object, height), "In pixels.", .presence = FIELD_REQUIRED,
             .range = SIDE_RANGE, .fixed = true},
            {"aovs", &image_aovs_field, offsetof(image_object, picture),
             "Further images of this size, by name.", .presence = FIELD_COMPUTED, .view_only = true},
            {0},
        },
};

static size_t byte_count(const image *picture)
{
    return image_pixel_count(picture) * sizeof(float[3]);
}

static int l_pack(lua_State *L)
{
    const image *picture = image_object_argument(L, 1, "core.pack_image");
    lua_pushlstring(L, (const char *)picture->pixels, byte_count(picture));
    return 1;
}

static int l_unpack(lua_State *L)
{
    const char *label = "core.unpack_image";
    size_t size;
    const char *floats = luaL_checklstring(L, 1, &size);
    int width, height;
    field_argument(L, 2, label, &(field){"the width", &int_field, .range = SIDE_RANGE}, &width);
    field_argument(L, 3, label, &(field){"the height", &int_field, .range = SIDE_RANGE}, &height);
    if (size != byte_count(&(image){.width = width, .height = height}))
        message_raise(L, "%s: %zu bytes are not %d x %d pixels", label, size, width, height);
    image_object *result = image_object_push(L);
    error err;
    image_object_finish(L, result, image_create(&result->picture, width, height, &err), label, &err);
    memcpy(result->picture->pixels, floats, size);
    return 1;
}

void image_export_core(lua_State *L)
{
    static const luaL_Reg functions[] = {{"pack_image", l_pack}, {"unpack_image", l_unpack}, {0}};
    luaL_setfuncs(L, functions, 0);
}
