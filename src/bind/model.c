#include "bind/model.h"

#include "base/file.h"
#include "base/memory.h"
#include "bind/guard.h"
#include "bind/interrupt.h"
#include "bind/mesh_materials.h"
#include "bind/system.h"
#include "bind/texture.h"
#include "formats/import.h"
#include "formats/mesh_file.h"
#include "formats/model_path.h"
#include "formats/mtl.h"
#include "formats/scanner.h"

#include <limits.h>
#include <stdlib.h>

static const char *check_path(lua_State *L, int index)
{
    return field_string_argument(L, index, "pt.load", "a path");
}

/* Returns the buffer as a string, or nil and the message. The guard was pushed before it was filled. */
static int push_buffer(lua_State *L, guard *owner, bool ok, byte_buffer buffer, const error *err)
{
    owner->resource = buffer.data;
    if (ok)
        lua_pushlstring(L, buffer.data ? (const char *)buffer.data : "", buffer.size);
    object_close(&owner->header);
    return ok ? 1 : system_push_outcome(L, false, err);
}

static int l_read_text(lua_State *L)
{
    const char *path = check_path(L, 1);
    guard *owner = guard_push(L, memory_free);
    byte_buffer text;
    error err;
    bool ok =
        file_read(&text, path, &err) && (scanner_decode(&text, &err) || error_prefix(&err, "%s: ", path));
    return push_buffer(L, owner, ok, text, &err);
}

static int l_import_model(lua_State *L)
{
    const char *path = check_path(L, 1);
    guard *owner = guard_push(L, memory_free);
    byte_buffer records;
    error err;
    bool ok = import_file(&records, path, interrupt_is_pending, &err);
    int results = push_buffer(L, owner, ok, records, &err);
    interrupt_check(L);
    return results;
}

static int l_is_mesh_path(lua_State *L)
{
    lua_pushboolean(L, mesh_file_is_supported(check_path(L, 1)));
    return 1;
}

static int l_real_path(lua_State *L)
{
    char path[PATH_MAX];
    lua_pushstring(L, realpath(check_path(L, 1), path));
    return 1;
}

static int l_find_model_file(lua_State *L)
{
    const char *referrer = check_path(L, 1), *name = luaL_checkstring(L, 2);
    guard *owner = guard_push(L, memory_free);
    byte_buffer found = {0};
    error err;
    message_check(L, model_path_find(&found, referrer, name, &err), "pt.load", &err);
    return push_buffer(L, owner, found.size > 0, found, &(error){"there is no such file"});
}

static void *push_block(lua_State *L, size_t size, void (*destroy)(void *))
{
    guard *owner = guard_push(L, destroy);
    error err;
    owner->resource = memory_allocate(1, size, &err);
    message_check(L, owner->resource, "pt.load", &err);
    return owner->resource;
}

static void free_two_tables(void *block)
{
    name_table_free(block);
    name_table_free((name_table *)block + 1);
    memory_free(block);
}

static int l_find_libraries(lua_State *L)
{
    const char *referrer = check_path(L, 1), *names = check_path(L, 2);
    name_table *tables = push_block(L, sizeof(name_table[2]), free_two_tables);
    error err;
    message_check(L, model_path_find_libraries(&tables[0], &tables[1], referrer, names, &err), "pt.load",
                  &err);
    mesh_materials_push_names(L, tables[0].names, tables[0].count);
    mesh_materials_push_names(L, tables[1].names, tables[1].count);
    return 2;
}

static void push_floats(lua_State *L, const float *numbers, int count)
{
    lua_createtable(L, count, 0);
    for (int i = 0; i < count; i++) {
        lua_pushnumber(L, message_decimal(numbers[i]));
        lua_rawseti(L, -2, i + 1);
    }
}

static void push_map(lua_State *L, const mtl_map *map)
{
    lua_newtable(L);
    lua_pushstring(L, map->file);
    lua_setfield(L, -2, "file");
    push_floats(L, map->scale, 2);
    lua_setfield(L, -2, "scale");
    push_floats(L, map->offset, 2);
    lua_setfield(L, -2, "offset");
    lua_pushnumber(L, map->bump_multiplier);
    lua_setfield(L, -2, "strength");
    lua_pushboolean(L, map->clamp);
    lua_setfield(L, -2, "clamp");
    lua_pushlstring(L, &map->channel, 1);
    lua_setfield(L, -2, "channel");
}

static void push_statements(lua_State *L, const mtl_material *source)
{
    lua_newtable(L);
    for (mtl_value_kind kind = 0; kind < MTL_VALUE_COUNT; kind++) {
        if (source->values[kind].count > 0) {
            push_floats(L, source->values[kind].numbers, source->values[kind].count);
            lua_setfield(L, -2, mtl_value_keyword(kind));
        }
    }
    for (mtl_map_kind kind = 0; kind < MTL_MAP_COUNT; kind++) {
        if (source->maps[kind]) {
            push_map(L, source->maps[kind]);
            lua_setfield(L, -2, mtl_map_keyword(kind));
        }
    }
}

static void free_library(void *block)
{
    mtl_free(block);
    memory_free(block);
}

static int l_read_mtl(lua_State *L)
{
    const char *path = check_path(L, 1);
    mtl_library *contents = push_block(L, sizeof *contents, free_library);
    error err;
    if (!mtl_read(contents, path, &err))
        return system_push_outcome(L, false, &err);
    lua_newtable(L);
    for (uint32_t i = 0; i < contents->names.count; i++) {
        push_statements(L, &contents->materials[i]);
        lua_setfield(L, -2, contents->names.names[i]);
    }
    return 1;
}

static int l_mean_texel(lua_State *L)
{
    const bitmap *map = ((texture_object *)object_argument(L, 1, "texture", "core.mean_texel"))->data.bitmap;
    luaL_argcheck(L, map, 1, "has no bitmap");
    size_t count = bitmap_texel_count(map);
    double sums[3] = {0};
    for (size_t i = 0; i < 4 * count; i += 4)
        for (size_t channel = 0; channel < 3; channel++)
            sums[channel] += map->bytes ? map->bytes[i + channel] * (1.0 / 255) : map->floats[i + channel];
    for (int channel = 0; channel < 3; channel++)
        lua_pushnumber(L, sums[channel] / (double)count);
    return 3;
}

void model_export_core(lua_State *L)
{
    static const luaL_Reg functions[] = {
        {"read_text", l_read_text},
        {"import_model", l_import_model},
        {"is_mesh_path", l_is_mesh_path},
        {"real_path", l_real_path},
        {"find_model_file", l_find_model_file},
        {"find_libraries", l_find_libraries},
        {"read_mtl", l_read_mtl},
        {"mean_texel", l_mean_texel},
        {"own_materials", mesh_materials_l_own},
        {0},
    };
    luaL_setfuncs(L, functions, 0);
}
