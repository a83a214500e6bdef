#include "bind/field.h"

#include "bind/vector.h"
#include "image/tone.h"

#include <float.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

phrase field_range_text(const field_range *range)
{
    phrase result;
    phrase low = message_number(range->low), high = message_number(range->high);
    const char *lower_word = range->excludes_low ? "above" : "at least";
    if (isinf(range->high))
        snprintf(result.text, sizeof result.text, "%s %.30s", lower_word, low.text);
    else if (range->excludes_low || range->excludes_high)
        snprintf(result.text, sizeof result.text, "%s %.30s and %s %.30s", lower_word, low.text,
                 range->excludes_high ? "below" : "at most", high.text);
    else
        snprintf(result.text, sizeof result.text, "from %.30s to %.30s", low.text, high.text);
    return result;
}

static bool check_range(double number, const field_range *range, error *err)
{
    if (!range || ((range->excludes_low ? number > range->low : number >= range->low) &&
                   (range->excludes_high ? number < range->high : number <= range->high)))
        return true;
    return error_set(err, "must be %s, got %s", field_range_text(range).text, message_number(number).text);
}

/* The range is checked again after rounding, which may land on an end that it excludes. */
static bool store_float(double number, const field *declared, float *value, error *err)
{
    *value = (float)number;
    const field_range *range = declared->range;
    bool on_an_end = range && (*value == range->low || *value == range->high);
    return check_range(number, range, err) && (!on_an_end || check_range(*value, range, err));
}

static bool is_finite_number(lua_State *L, int index)
{
    return lua_type(L, index) == LUA_TNUMBER && fabs(lua_tonumber(L, index)) <= FLT_MAX;
}

static bool read_double(lua_State *L, int index, const field *declared, void *value, error *err)
{
    if (!is_finite_number(L, index))
        return message_mismatch(L, index, lua_type(L, index) == LUA_TNUMBER ? "a finite number" : "a number",
                                err);
    *(double *)value = lua_tonumber(L, index);
    return check_range(*(double *)value, declared->range, err);
}

static void push_double(lua_State *L, const field *declared, const void *value)
{
    (void)declared;
    lua_pushnumber(L, *(const double *)value);
}

static void reset_double(const field *declared, void *value)
{
    *(double *)value = declared->initial[0];
}

const field_kind double_field = {"number", sizeof(double), false, read_double, push_double, reset_double};

static bool read_float(lua_State *L, int index, const field *declared, void *value, error *err)
{
    double number = 0;
    return read_double(L, index, declared, &number, err) && store_float(number, declared, value, err);
}

static void push_float(lua_State *L, const field *declared, const void *value)
{
    (void)declared;
    lua_pushnumber(L, message_decimal(*(const float *)value));
}

static void reset_float(const field *declared, void *value)
{
    *(float *)value = (float)declared->initial[0];
}

const field_kind float_field = {"number", sizeof(float), false, read_float, push_float, reset_float};

static bool read_integer(lua_State *L, int index, const field *declared, void *value, error *err)
{
    int whole = 0;
    lua_Integer number = lua_type(L, index) == LUA_TNUMBER ? lua_tointegerx(L, index, &whole) : 0;
    if (!whole)
        return message_mismatch(L, index, "a whole number", err);
    *(int64_t *)value = number;
    return check_range((double)number, declared->range, err);
}

static void push_integer(lua_State *L, const field *declared, const void *value)
{
    (void)declared;
    lua_pushinteger(L, *(const int64_t *)value);
}

const field_kind integer_field = {"integer", sizeof(int64_t), .read = read_integer, .push = push_integer};

static bool read_int(lua_State *L, int index, const field *declared, void *value, error *err)
{
    if (declared->kind == &limit_field && lua_type(L, index) == LUA_TNUMBER &&
        lua_tonumber(L, index) == INFINITY) {
        *(int *)value = INT_MAX;
        return true;
    }
    int64_t number = 0;
    if (!read_integer(L, index, declared, &number, err))
        return false;
    if (number >= INT_MAX || number <= -INT_MAX)
        return message_mismatch(L, index, "smaller in size than the limit of 2147483647", err);
    *(int *)value = (int)number;
    return true;
}

static void push_int(lua_State *L, const field *declared, const void *value)
{
    (void)declared;
    if (*(const int *)value == INT_MAX)
        lua_pushnumber(L, INFINITY);
    else
        lua_pushinteger(L, *(const int *)value);
}

static void reset_int(const field *declared, void *value)
{
    *(int *)value = isinf(declared->initial[0]) ? INT_MAX : (int)declared->initial[0];
}

const field_kind int_field = {"integer", sizeof(int), false, read_int, push_int, reset_int};
const field_kind limit_field = {"number", sizeof(int), false, read_int, push_int, reset_int};

static bool read_boolean(lua_State *L, int index, const field *declared, void *value, error *err)
{
    (void)declared;
    *(bool *)value = lua_toboolean(L, index);
    return lua_isboolean(L, index) || message_mismatch(L, index, "true or false", err);
}

static void push_boolean(lua_State *L, const field *declared, const void *value)
{
    (void)declared;
    lua_pushboolean(L, *(const bool *)value);
}

const field_kind boolean_field = {"boolean", sizeof(bool), .read = read_boolean, .push = push_boolean};

static bool read_choice(lua_State *L, int index, const field *declared, void *value, error *err)
{
    const char *word = lua_type(L, index) == LUA_TSTRING ? lua_tostring(L, index) : "";
    for (int i = 0; declared->choices[i]; i++) {
        if (strcmp(word, declared->choices[i]) == 0) {
            *(int *)value = i;
            return true;
        }
    }
    suggestion search = {.word = word};
    for (int i = 0; declared->choices[i]; i++)
        suggestion_offer(&search, declared->choices[i]);
    if (search.best)
        return error_set(err, "cannot be '%s' (did you mean '%s'?)", word, search.best);
    return error_set(err, "must be one of %s; got %s", search.known, message_describe(L, index).text);
}

static void push_choice(lua_State *L, const field *declared, const void *value)
{
    lua_pushstring(L, declared->choices[*(const int *)value]);
}

const field_kind choice_field = {"string", sizeof(int), .read = read_choice, .push = push_choice};

static bool read_choices(lua_State *L, int index, const field *declared, void *value, error *err)
{
    bool ok = true;
    *(unsigned *)value = 0;
    if (!lua_istable(L, index)) {
        int chosen = 0;
        ok = read_choice(L, index, declared, &chosen, err);
        *(unsigned *)value = 1U << chosen;
        return ok;
    }
    for (lua_pushnil(L); lua_next(L, index); lua_pop(L, 1)) {
        int chosen = 0;
        ok = ok && (lua_isinteger(L, -2)
                        ? read_choice(L, lua_gettop(L), declared, &chosen, err)
                        : error_set(err, "must be a list such as { \"%s\" }", declared->choices[0]));
        *(unsigned *)value |= 1U << chosen;
    }
    return ok;
}

static void push_choices(lua_State *L, const field *declared, const void *value)
{
    lua_newtable(L);
    for (int i = 0, count = 0; declared->choices[i]; i++) {
        if (*(const unsigned *)value & 1U << i) {
            lua_pushstring(L, declared->choices[i]);
            lua_rawseti(L, -2, ++count);
        }
    }
}

const field_kind choices_field = {"string[]", sizeof(unsigned), .read = read_choices, .push = push_choices};

bool field_read_numbers(lua_State *L, int index, double *numbers, int count, error *err)
{
    if (!lua_istable(L, index) || lua_rawlen(L, index) != (lua_Unsigned)count) {
        const double *parts = count == 3 ? vector_test(L, index) : NULL;
        if (!parts)
            return error_set(err, "must be a list of %d numbers, got %s", count,
                             message_describe(L, index).text);
        for (int i = 0; i < 3; i++) {
            numbers[i] = parts[i];
            if (!(fabs(parts[i]) <= FLT_MAX))
                return error_set(err, "must hold finite numbers, got %s", message_number(parts[i]).text);
        }
        return true;
    }
    for (int i = 0; i < count; i++) {
        lua_rawgeti(L, index, i + 1);
        bool finite = is_finite_number(L, -1) ||
                      error_set(err, "must hold finite numbers, got %s", message_describe(L, -1).text);
        numbers[i] = lua_tonumber(L, -1);
        lua_pop(L, 1);
        if (!finite)
            return false;
    }
    return true;
}

static bool read_vector(lua_State *L, int index, const field *declared, void *value, error *err)
{
    double parts[3] = {0};
    bool ok = field_read_numbers(L, index, parts, 3, err);
    for (int i = 0; ok && i < 3; i++)
        ok = store_float(parts[i], declared, (float *)value + i, err);
    return ok;
}

static void push_vector(lua_State *L, const field *declared, const void *value)
{
    (void)declared;
    const float *parts = value;
    vector_push(L, message_decimal(parts[0]), message_decimal(parts[1]), message_decimal(parts[2]));
}

static void reset_vector(const field *declared, void *value)
{
    for (int i = 0; i < 3; i++)
        ((float *)value)[i] = (float)declared->initial[i];
}

const field_kind vector_field = {"ptlua.vector", sizeof(float[3]), false,
                                 read_vector,    push_vector,      reset_vector};

static bool read_color(lua_State *L, int index, const field *declared, void *value, error *err)
{
    float *channels = value;
    if (lua_istable(L, index) || vector_test(L, index))
        return read_vector(L, index, declared, value, err);
    if (lua_type(L, index) == LUA_TNUMBER) {
        bool ok = read_float(L, index, declared, value, err);
        channels[1] = channels[2] = channels[0];
        return ok;
    }
    size_t length = 0;
    const char *text = lua_tolstring(L, index, &length);
    if (length != 7 || text[0] != '#' || strspn(text + 1, "0123456789abcdefABCDEF") != 6)
        return message_mismatch(L, index, "a colour: {r, g, b}, one number or \"#rrggbb\"", err);
    unsigned long packed = strtoul(text + 1, NULL, 16);
    for (int i = 0; i < 3; i++)
        channels[i] = srgb_to_linear((float)(packed >> (16 - 8 * i) & 255) / 255);
    return true;
}

static void reset_color(const field *declared, void *value)
{
    for (int i = 0; i < 3; i++)
        ((float *)value)[i] = (float)declared->initial[0];
}

const field_kind color_field = {"ptlua.color", sizeof(float[3]), false, read_color, push_vector, reset_color};

static bool read_string(lua_State *L, int index, const field *declared, void *value, error *err)
{
    (void)declared;
    if (lua_type(L, index) != LUA_TSTRING)
        return message_mismatch(L, index, "a string", err);
    const char *text = lua_tostring(L, index);
    *(const char **)value = text;
    return strlen(text) == lua_rawlen(L, index) || error_set(err, "must not hold a zero byte");
}

const field_kind string_field = {"string", sizeof(const char *), .kept = true, .read = read_string};

static bool read_reference(lua_State *L, int index, const field *declared, void *value, error *err)
{
    (void)value;
    if (declared->kind == &list_field)
        return lua_istable(L, index) || message_mismatch(L, index, "a list", err);
    return lua_isfunction(L, index) || message_mismatch(L, index, "a function", err);
}

const field_kind function_field = {"function", .kept = true, .read = read_reference};
const field_kind list_field = {"table", .kept = true, .read = read_reference};

void field_argument(lua_State *L, int index, const char *label, const field *declared, void *value)
{
    error err;
    if (!declared->kind->read(L, lua_absindex(L, index), declared, value, &err))
        message_raise(L, "%s: %s %s", label, declared->name, err.message);
}

const char *field_string_argument(lua_State *L, int index, const char *label, const char *name)
{
    const char *text = "";
    field_argument(L, index, label, &(field){.name = name, .kind = &string_field}, &text);
    return text;
}
