#include "bind/message.h"

#include "base/text.h"
#include "bind/object.h"

#include <locale.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_WORD = 64 };

bool message_find_caller(lua_State *L, int *level, lua_Debug *caller)
{
    while (lua_getstack(L, (*level)++, caller)) {
        lua_getinfo(L, "Sl", caller);
        if (caller->currentline > 0 && strncmp(caller->source, LIBRARY_SOURCE, strlen(LIBRARY_SOURCE)) != 0)
            return true;
    }
    return false;
}

void message_push_place(lua_State *L)
{
    lua_Debug caller;
    int level = 0;
    if (message_find_caller(L, &level, &caller))
        lua_pushfstring(L, "%s:%d: ", caller.source[0] == '@' ? caller.source + 1 : caller.short_src,
                        caller.currentline);
    else
        lua_pushliteral(L, "");
}

void message_raise(lua_State *L, const char *format, ...)
{
    char text[2 * sizeof(error)];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    luaL_checkstack(L, 2, text);
    message_push_place(L);
    lua_pushstring(L, text);
    lua_concat(L, 2);
    lua_error(L);
    __builtin_unreachable();
}

phrase message_number(double number)
{
    if (isnan(number))
        return (phrase){"nan"};
    phrase result;
    int digits = 15;
    do
        snprintf(result.text, sizeof result.text, "%.*g", digits, number + 0.0);
    while (strtod(result.text, NULL) != number && ++digits <= 17);
    const char *separator = localeconv()->decimal_point;
    char *point = strstr(result.text, separator);
    if (point) {
        const char *fraction = point + strlen(separator);
        memmove(point + 1, fraction, strlen(fraction) + 1);
        *point = '.';
    }
    return result;
}

double message_decimal(float number)
{
    for (int digits = 6; digits < 9 && number != floorf(number); digits++) {
        char text[32];
        snprintf(text, sizeof text, "%.*g", digits, (double)number);
        double decimal = strtod(text, NULL);
        if ((float)decimal == number)
            return decimal;
    }
    return number;
}

phrase message_describe(lua_State *L, int index)
{
    phrase result;
    size_t room = sizeof result.text;
    int type = lua_type(L, index);
    const object *known = object_test(L, index);
    if (type == LUA_TTABLE && luaL_callmeta(L, index, "__describe")) /* see lua/ptlua/shard.lua */
        lua_pop(L, 1);
    if (type == LUA_TNUMBER)
        result = message_number(lua_tonumber(L, index));
    else if (type == LUA_TSTRING)
        snprintf(result.text, room, "'%.60s'", lua_tostring(L, index));
    else if (type == LUA_TBOOLEAN)
        snprintf(result.text, room, "%s", lua_toboolean(L, index) ? "true" : "false");
    else if (type == LUA_TNIL || type == LUA_TNONE)
        snprintf(result.text, room, "nil");
    else if (type == LUA_TTABLE && lua_rawlen(L, index) > 0)
        snprintf(result.text, room, "a list of %zu", (size_t)lua_rawlen(L, index));
    else if (known)
        snprintf(result.text, room, "a %s%s", known->closed ? "closed " : "", known->type->label);
    else
        snprintf(result.text, room, "a %s", lua_typename(L, type));
    return result;
}

bool message_mismatch(lua_State *L, int index, const char *wanted, error *err)
{
    return error_set(err, "must be %s, got %s", wanted, message_describe(L, index).text);
}

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* Insertions, deletions, changes and swaps of neighbours each count as one; case is free. */
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length)
{
    size_t cost[LONGEST_WORD + 1][LONGEST_WORD + 1];
    for (size_t i = 0; i <= a_length; i++) {
        for (size_t j = 0; j <= b_length; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            bool differ = text_lower(a[i - 1]) != text_lower(b[j - 1]);
            cost[i][j] = least(least(cost[i - 1][j], cost[i][j - 1]) + 1, cost[i - 1][j - 1] + differ);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                cost[i][j] = least(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    }
    return cost[a_length][b_length];
}

void suggestion_offer(suggestion *search, const char *name)
{
    size_t used = strlen(search->known);
    snprintf(search->known + used, sizeof search->known - used, "%s%s", used ? ", " : "", name);
    size_t word_length = strlen(search->word), name_length = strlen(name);
    if (word_length > LONGEST_WORD || name_length > LONGEST_WORD)
        return;
    size_t distance = edit_distance(search->word, word_length, name, name_length);
    if (distance <= (least(word_length, name_length) + 1) / 3 &&
        (!search->best || distance < search->distance)) {
        search->best = name;
        search->distance = distance;
    }
}

bool suggestion_refuse(const suggestion *search, const char *noun, error *err)
{
    if (search->best)
        return error_set(err, "unknown %s '%.100s' (did you mean '%s'?)", noun, search->word, search->best);
    return error_set(err, "unknown %s '%.100s' (known: %s)", noun, search->word,
                     search->known[0] ? search->known : "none");
}
