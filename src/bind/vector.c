#include "bind/vector.h"

typedef struct {
    object header;
    double parts[3];
} vector_object;

void vector_push(lua_State *L, double x, double y, double z)
{
    vector_object *self = object_create(L, &vector_type);
    self->parts[0] = x;
    self->parts[1] = y;
    self->parts[2] = z;
}

void vector_push_floats(lua_State *L, const float parts[3])
{
    vector_push(L, parts[0], parts[1], parts[2]);
}

const double *vector_test(lua_State *L, int index)
{
    const vector_object *self = object_of_type(L, index, &vector_type);
    return self ? self->parts : NULL;
}

static void check_vector(lua_State *L, int index, const char *label, double parts[3])
{
    error err;
    if (!field_read_numbers(L, index, parts, 3, &err))
        message_raise(L, "%s: a vector %s", label, err.message);
}

void vector_arguments(lua_State *L, const char *label, double parts[3])
{
    static const field coordinates[] = {{.name = "x", .kind = &double_field},
                                        {.name = "y", .kind = &double_field},
                                        {.name = "z", .kind = &double_field}};
    if (lua_gettop(L) <= 1) {
        check_vector(L, 1, label, parts);
        return;
    }
    if (lua_gettop(L) != 3)
        message_raise(L, "%s: takes a vector or 3 numbers, got %d arguments", label, lua_gettop(L));
    for (int i = 0; i < 3; i++)
        field_argument(L, i + 1, label, &coordinates[i], &parts[i]);
}

static int l_vec(lua_State *L)
{
    double parts[3];
    vector_arguments(L, "pt.vec", parts);
    vector_push(L, parts[0], parts[1], parts[2]);
    return 1;
}

/* Works part by part; a number stands for three of itself. */
static int combine(lua_State *L, int operation, const char *event)
{
    double operands[2][3], parts[3];
    for (int i = 0; i < 2; i++) {
        if (lua_type(L, i + 1) == LUA_TNUMBER) {
            operands[i][0] = operands[i][1] = operands[i][2] = lua_tonumber(L, i + 1);
        } else if (i == 1 && object_test(L, 2) && !vector_test(L, 2) && luaL_getmetafield(L, 2, event)) {
            lua_insert(L, 1); /* the other operand, such as an image, knows what to do with a colour */
            lua_call(L, 2, 1);
            return 1;
        } else {
            check_vector(L, i + 1, "pt.vec", operands[i]);
        }
    }
    for (int i = 0; i < 3; i++) {
        lua_pushnumber(L, operands[0][i]);
        lua_pushnumber(L, operands[1][i]);
        lua_arith(L, operation);
        parts[i] = lua_tonumber(L, -1);
    }
    vector_push(L, parts[0], parts[1], parts[2]);
    return 1;
}

static int l_add(lua_State *L)
{
    return combine(L, LUA_OPADD, "__add");
}

static int l_subtract(lua_State *L)
{
    return combine(L, LUA_OPSUB, "__sub");
}

static int l_multiply(lua_State *L)
{
    return combine(L, LUA_OPMUL, "__mul");
}

static int l_divide(lua_State *L)
{
    return combine(L, LUA_OPDIV, "__div");
}

static const double *check_self(lua_State *L, const char *label)
{
    return ((vector_object *)object_argument(L, 1, "vec", label))->parts;
}

static int l_negate(lua_State *L)
{
    const double *v = check_self(L, "pt.vec");
    vector_push(L, 0 - v[0], 0 - v[1], 0 - v[2]);
    return 1;
}

static int l_equal(lua_State *L)
{
    const double *a = vector_test(L, 1), *b = vector_test(L, 2);
    lua_pushboolean(L, a && b && a[0] == b[0] && a[1] == b[1] && a[2] == b[2]);
    return 1;
}

static int l_dot(lua_State *L)
{
    const double *a = check_self(L, "vec:dot");
    double b[3];
    check_vector(L, 2, "vec:dot", b);
    lua_pushnumber(L, a[0] * b[0] + a[1] * b[1] + a[2] * b[2]);
    return 1;
}

static int l_cross(lua_State *L)
{
    const double *a = check_self(L, "vec:cross");
    double b[3];
    check_vector(L, 2, "vec:cross", b);
    vector_push(L, a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]);
    return 1;
}

static double length_of(const double v[3])
{
    return sqrt(v[0] * v[0] + v[1] * v[1] + v[2] * v[2]);
}

static int l_length(lua_State *L)
{
    lua_pushnumber(L, length_of(check_self(L, "vec:length")));
    return 1;
}

static int l_normalized(lua_State *L)
{
    const double *v = check_self(L, "vec:normalized");
    double length = length_of(v);
    if (length == 0)
        message_raise(L, "vec:normalized: a vector of length 0 has no direction");
    vector_push(L, v[0] / length, v[1] / length, v[2] / length);
    return 1;
}

static int l_part(lua_State *L)
{
    lua_Integer position = lua_tointeger(L, 2);
    if (position < 1 || position > 3)
        return 0;
    lua_pushnumber(L, check_self(L, "pt.vec")[position - 1]);
    return 1;
}

static int l_count(lua_State *L)
{
    lua_pushinteger(L, 3);
    return 1;
}

/* Otherwise `camera.eye.x = 1` would change a copy, and do nothing. */
static int l_refuse_change(lua_State *L)
{
    message_raise(L, "pt.vec: a vector cannot be changed; assign a new one");
}

static int l_tostring(lua_State *L)
{
    const double *v = check_self(L, "pt.vec");
    lua_pushfstring(L, "pt.vec(%s, %s, %s)", message_number(v[0]).text, message_number(v[1]).text,
                    message_number(v[2]).text);
    return 1;
}

#define AT(position) offsetof(vector_object, parts[position])

const object_type vector_type = {
    "vec",
    "pt.vec",
    .help = "A point, a direction or a colour.",
    .size = sizeof(vector_object),
    .fields = (const field[]){{"x", &double_field, AT(0), "The first part.", .fixed = true},
                              {"y", &double_field, AT(1), "The second part.", .fixed = true},
                              {"z", &double_field, AT(2), "The third part.", .fixed = true},
                              {"r", &double_field, AT(0), "The same as x.", .fixed = true},
                              {"g", &double_field, AT(1), "The same as y.", .fixed = true},
                              {"b", &double_field, AT(2), "The same as z.", .fixed = true},
                              {0}},
    .methods = (const luaL_Reg[]){{"dot", l_dot},
                                  {"cross", l_cross},
                                  {"length", l_length},
                                  {"normalized", l_normalized},
                                  {"__add", l_add},
                                  {"__sub", l_subtract},
                                  {"__mul", l_multiply},
                                  {"__div", l_divide},
                                  {"__unm", l_negate},
                                  {"__eq", l_equal},
                                  {"__len", l_count},
                                  {"__index", l_part},
                                  {"__newindex", l_refuse_change},
                                  {"__tostring", l_tostring},
                                  {0}},
};

void vector_export(lua_State *L)
{
    lua_pushcfunction(L, l_vec);
    lua_setfield(L, -2, "vec");
}
