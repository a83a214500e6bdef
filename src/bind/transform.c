#include "bind/transform.h"

#include "bind/vector.h"

static float element(const transform *map, int position)
{
    return map->columns[position % 4][position / 4];
}

static int push_transform(lua_State *L, transform map)
{
    for (int i = 0; i < 16; i++)
        if (!isfinite(element(&map, i)))
            message_raise(L, "pt.matrix: the transform's numbers are too large");
    ((transform_object *)object_create(L, &transform_type))->map = map;
    return 1;
}

static const transform *check_transform(lua_State *L, int index, const char *label)
{
    return &((transform_object *)object_argument(L, index, "transform", label))->map;
}

static bool read_field(lua_State *L, int index, const field *declared, void *value, error *err)
{
    (void)declared;
    const transform_object *source = object_match(L, index, "transform", err);
    if (!source)
        return false;
    transform inverse;
    *(transform *)value = source->map;
    return transform_invert(&source->map, &inverse) ||
           error_set(err, "is singular: it flattens space, as a scale of 0 does");
}

static void push_field(lua_State *L, const field *declared, const void *value)
{
    (void)declared;
    push_transform(L, *(const transform *)value);
}

static void reset_field(const field *declared, void *value)
{
    (void)declared;
    *(transform *)value = transform_identity();
}

const field_kind transform_field = {"ptlua.transform", sizeof(transform), false,
                                    read_field,        push_field,        reset_field};

static int l_translate(lua_State *L)
{
    double by[3];
    vector_arguments(L, "pt.translate", by);
    return push_transform(L, transform_translation((float[]){(float)by[0], (float)by[1], (float)by[2]}));
}

static int l_scale(lua_State *L)
{
    double by[3];
    if (lua_gettop(L) == 1 && lua_type(L, 1) == LUA_TNUMBER) {
        field_argument(L, 1, "pt.scale", &(field){.name = "the factor", .kind = &double_field}, by);
        by[1] = by[2] = by[0];
    } else {
        vector_arguments(L, "pt.scale", by);
    }
    return push_transform(L, transform_scaling((float[]){(float)by[0], (float)by[1], (float)by[2]}));
}

typedef struct {
    object header;
    float axis[3];
    double angle;
} rotate_options;

const object_type rotate_type = {
    "rotate",
    "pt.rotate",
    .help = "A rotation about an axis through the origin.",
    .size = sizeof(rotate_options),
    .positional = true,
    .fields =
        (const field[]){
            {"axis", &vector_field, offsetof(rotate_options, axis), "Of any length but 0.",
             .presence = FIELD_REQUIRED},
            {"angle", &double_field, offsetof(rotate_options, angle),
             "In degrees, counter-clockwise seen from the axis's tip.", .presence = FIELD_REQUIRED},
            {0},
        },
};

static int l_rotate(lua_State *L)
{
    rotate_options *options = object_construct(L, &rotate_type, 1);
    if (!vector_normalize(options->axis))
        message_raise(L, "pt.rotate: field 'axis' has no direction");
    return push_transform(L, transform_rotation(options->axis, options->angle));
}

typedef struct {
    object header;
    float eye[3], target[3], up[3];
} look_at_options;

const object_type look_at_type = {
    "look_at",
    "pt.look_at",
    .help = "Moves the origin to the eye, and turns -Z towards the target.",
    .size = sizeof(look_at_options),
    .positional = true,
    .fields =
        (const field[]){
            {"eye", &vector_field, offsetof(look_at_options, eye), "Where the origin goes.",
             .presence = FIELD_REQUIRED},
            {"target", &vector_field, offsetof(look_at_options, target), "What -Z points at.",
             .initial = {0, 0, 0}},
            {"up", &vector_field, offsetof(look_at_options, up), "What +Y leans towards.",
             .initial = {0, 1, 0}},
            {0},
        },
};

static int l_look_at(lua_State *L)
{
    const look_at_options *options = object_construct(L, &look_at_type, 1);
    transform map;
    error err;
    message_check(L, transform_look_at(&map, options->eye, options->target, options->up, &err), "pt.look_at",
                  &err);
    return push_transform(L, map);
}

static int l_matrix(lua_State *L)
{
    double numbers[16];
    error err;
    if (!field_read_numbers(L, 1, numbers, 16, &err))
        message_raise(L, "pt.matrix: the matrix %s", err.message);
    if (numbers[12] != 0 || numbers[13] != 0 || numbers[14] != 0 || numbers[15] != 1)
        message_raise(L, "pt.matrix: the last row must be 0, 0, 0, 1 (the numbers go row by row)");
    transform map;
    for (int i = 0; i < 16; i++)
        map.columns[i % 4][i / 4] = (float)numbers[i];
    return push_transform(L, map);
}

static int l_multiply(lua_State *L)
{
    error err;
    for (int i = 1; i <= 2; i++)
        if (!object_match(L, i, "transform", &err))
            message_raise(L, "each side of a transform's '*' %s (to apply one, use :point or :vector)",
                          err.message);
    return push_transform(L, transform_compose(check_transform(L, 1, "*"), check_transform(L, 2, "*")));
}

static int l_inverse(lua_State *L)
{
    transform inverse;
    if (!transform_invert(check_transform(L, 1, "transform:inverse"), &inverse))
        message_raise(L, "transform:inverse: the transform is singular");
    return push_transform(L, inverse);
}

static int apply(lua_State *L, const char *label, void (*action)(const transform *, const float *, float *))
{
    const transform *map = check_transform(L, 1, label);
    float parts[3];
    field_argument(L, 2, label, &(field){.name = "the argument", .kind = &vector_field}, parts);
    action(map, parts, parts);
    vector_push_floats(L, parts);
    return 1;
}

static int l_point(lua_State *L)
{
    return apply(L, "transform:point", transform_point);
}

static int l_vector(lua_State *L)
{
    return apply(L, "transform:vector", transform_vector);
}

static int l_elements(lua_State *L)
{
    const transform *map = check_transform(L, 1, "transform:elements");
    lua_createtable(L, 16, 0);
    for (int i = 0; i < 16; i++) {
        lua_pushnumber(L, message_decimal(element(map, i)));
        lua_rawseti(L, -2, i + 1);
    }
    return 1;
}

static int l_equal(lua_State *L)
{
    error err;
    const transform_object *a = object_match(L, 1, "transform", &err),
                           *b = object_match(L, 2, "transform", &err);
    bool equal = a && b;
    for (int i = 0; equal && i < 16; i++)
        equal = element(&a->map, i) == element(&b->map, i);
    lua_pushboolean(L, equal);
    return 1;
}

static int l_tostring(lua_State *L)
{
    const transform *map = check_transform(L, 1, "pt.matrix");
    lua_pushliteral(L, "pt.matrix { ");
    for (int i = 0; i < 16; i++) {
        const char *separator = i % 4 == 3 ? ",  " : ", ";
        lua_pushfstring(L, "%s%s", message_number(message_decimal(element(map, i))).text,
                        i == 15 ? " }" : separator);
        lua_concat(L, 2);
    }
    return 1;
}

const object_type transform_type = {
    "transform",
    "pt.matrix",
    .help = "An affine transform. `a * b` applies `b` first.",
    .size = sizeof(transform_object),
    .methods = (const luaL_Reg[]){{"inverse", l_inverse},
                                  {"point", l_point},
                                  {"vector", l_vector},
                                  {"elements", l_elements},
                                  {"__mul", l_multiply},
                                  {"__eq", l_equal},
                                  {"__tostring", l_tostring},
                                  {0}},
};

void transform_export(lua_State *L)
{
    static const luaL_Reg functions[] = {{"translate", l_translate}, {"scale", l_scale},
                                         {"rotate", l_rotate},       {"look_at", l_look_at},
                                         {"matrix", l_matrix},       {0}};
    luaL_setfuncs(L, functions, 0);
}
