#include "bind/rows.h"

#include "base/number.h"

#include <lauxlib.h>
#include <math.h>
#include <string.h>

static const char *skip_blanks(const char *text)
{
    while (*text == ' ' || *text == '\t')
        text++;
    return text;
}

/* A limit below 0 asks for a finite number, and any other for a whole one from 0 to below it. */
static const char *parse_number(const char *text, lua_Integer limit, double *number)
{
    if (limit < 0) {
        float value = 0;
        text = number_parse_float(text, '.', &value);
        *number = value;
        return isfinite(value) ? text : NULL;
    }
    int64_t value;
    text = number_parse_integer(text, &value);
    *number = (double)value;
    return value >= 0 && value < limit ? text : NULL;
}

/* Returns the start of the next line, or NULL unless this one is just the keyword and three numbers. */
static const char *parse_row(const char *text, const char *keyword, lua_Integer limit, double row[3])
{
    text = skip_blanks(text);
    if (strncmp(text, keyword, strlen(keyword)) != 0)
        return NULL;
    text += strlen(keyword);
    for (int i = 0; i < 3 && text; i++)
        text = skip_blanks(text) > text ? parse_number(skip_blanks(text), limit, &row[i]) : NULL;
    return text && *skip_blanks(text) == '\n' ? skip_blanks(text) + 1 : NULL;
}

static int l_read_rows(lua_State *L)
{
    size_t size;
    const char *text = luaL_checklstring(L, 1, &size), *keyword = luaL_checkstring(L, 3);
    lua_Integer start = luaL_checkinteger(L, 2), limit = luaL_optinteger(L, 5, -1), rows = 0;
    luaL_argcheck(L, start >= 1 && (size_t)start <= size + 1, 2, "is outside the text");
    luaL_checktype(L, 4, LUA_TTABLE);
    lua_Integer length = (lua_Integer)lua_rawlen(L, 4);
    const char *at = text + start - 1;
    double row[3];
    for (const char *next; (next = parse_row(at, keyword, limit, row)); at = next, rows++) {
        for (int i = 0; i < 3; i++) {
            lua_pushnumber(L, row[i]);
            lua_rawseti(L, 4, ++length);
        }
    }
    lua_pushinteger(L, at - text + 1);
    lua_pushinteger(L, rows);
    return 2;
}

static double list_item(lua_State *L, int list, lua_Integer position)
{
    lua_rawgeti(L, list, position);
    double item = lua_tonumber(L, -1);
    lua_pop(L, 1);
    return item;
}

static int l_pack_triangles(lua_State *L)
{
    luaL_checktype(L, 1, LUA_TTABLE);
    luaL_checktype(L, 2, LUA_TTABLE);
    size_t count = lua_rawlen(L, 2);
    luaL_Buffer packed;
    luaL_buffinit(L, &packed);
    for (size_t corner = 1; corner <= count; corner++) {
        lua_Integer first = 3 * (lua_Integer)list_item(L, 2, (lua_Integer)corner);
        float point[3];
        for (int axis = 0; axis < 3; axis++)
            point[axis] = (float)list_item(L, 1, first + axis + 1);
        luaL_addlstring(&packed, (const char *)point, sizeof point);
    }
    luaL_pushresult(&packed);
    luaL_buffinit(L, &packed);
    for (uint32_t corner = 1; corner <= count; corner++)
        luaL_addlstring(&packed, (const char *)&corner, sizeof corner);
    luaL_pushresult(&packed);
    return 2;
}

void rows_export_core(lua_State *L)
{
    static const luaL_Reg functions[] = {
        {"read_rows", l_read_rows}, {"pack_triangles", l_pack_triangles}, {0}};
    luaL_setfuncs(L, functions, 0);
}
