#include "bind/source.h"

#include "base/file.h"
#include "base/memory.h"
#include "base/text.h"
#include "bind/embedded.h"
#include "bind/guard.h"
#include "bind/progress.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

/* Under this key, the registry may hold a function that is told of the files looked for. */
static const char listener_key;

static bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

/* Pushes the path beside the next Lua file from `*level` outwards. False when there are no more. */
static bool push_beside_caller(lua_State *L, int *level, const char *path)
{
    lua_Debug caller;
    while (message_find_caller(L, level, &caller)) {
        if (caller.source[0] == '@' && !starts_with(caller.source, EXAMPLE_SOURCE)) {
            lua_pushlstring(L, caller.source + 1, file_folder_length(caller.source + 1));
            lua_pushstring(L, path);
            lua_concat(L, 2);
            return true;
        }
    }
    return false;
}

static void announce(lua_State *L, const char *path)
{
    luaL_checkstack(L, 2, NULL);
    if (lua_rawgetp(L, LUA_REGISTRYINDEX, &listener_key) == LUA_TFUNCTION) {
        lua_pushstring(L, path);
        lua_call(L, 1, 1);
    }
    lua_pop(L, 1);
}

/* Pops the path on top unless there is a file of that name. */
static bool keep_if_present(lua_State *L)
{
    announce(L, lua_tostring(L, -1));
    if (access(lua_tostring(L, -1), F_OK) == 0)
        return true;
    lua_pop(L, 1);
    return false;
}

bool source_push_input_path(lua_State *L, const char *path, error *err)
{
    if (path[0] == '\0')
        return error_set(err, "the file's name is empty");
    int level = 0;
    bool relative = path[0] != '/';
    if (relative && push_beside_caller(L, &level, path) && keep_if_present(L))
        return true;
    lua_pushstring(L, path);
    if (keep_if_present(L))
        return true;
    int cause = errno;
    while (relative && push_beside_caller(L, &level, path))
        if (keep_if_present(L))
            return true;
    return error_set(err, "cannot read '%s': %s%s", path, strerror(cause),
                     relative ? " (looked beside the script and in the working directory)" : "");
}

/* Pushes the file's code as a function, or a message. A syntax error names the file and line itself. */
static bool load_file(lua_State *L, const char *path, const char *chunk_name, const char *label)
{
    guard *owner = guard_push(L, memory_free);
    byte_buffer text = {0};
    error err;
    bool ok = file_read(&text, path, &err) && (text_decode(&text, &err) || error_prefix(&err, "%s: ", path));
    owner->resource = text.data;
    if (ok) {
        const char *code = (const char *)text.data;
        size_t shebang = text.size > 0 && code[0] == '#' ? strcspn(code, "\n") : 0;
        ok = luaL_loadbufferx(L, code + shebang, text.size - shebang, chunk_name, "t") == LUA_OK;
    } else if (label) {
        message_raise(L, "%s: %s", label, err.message);
    } else {
        lua_pushstring(L, err.message);
    }
    object_close(&owner->header);
    lua_remove(L, -2);
    return ok;
}

static const embedded_file *find_embedded(const char *path)
{
    const embedded_file *file = embedded_files;
    while (file->path && strcmp(file->path, path) != 0)
        file++;
    return file->path ? file : NULL;
}

/* Pushes the code as a function, whose source is the file's path with `source` in place of `folder`. */
static void load_embedded(lua_State *L, const embedded_file *file, const char *folder, const char *source)
{
    const char *chunk_name = lua_pushfstring(L, "%s%s", source, file->path + strlen(folder));
    if (luaL_loadbufferx(L, (const char *)file->bytes, file->size, chunk_name, "t") != LUA_OK)
        lua_error(L);
    lua_remove(L, -2);
}

/* Pushes the bundled example of that name as a function, if there is one. */
static bool load_example(lua_State *L, const char *name)
{
    const embedded_file *file = find_embedded(lua_pushfstring(L, "examples/%s", name));
    lua_pop(L, 1);
    if (file)
        load_embedded(L, file, "examples/", EXAMPLE_SOURCE);
    return file != NULL;
}

static int count_results(lua_State *L, int status, lua_KContext context)
{
    (void)status, (void)context;
    return lua_gettop(L);
}

static int l_include(lua_State *L)
{
    const char *path = field_string_argument(L, 1, "pt.include", "the path");
    int count = lua_gettop(L), level = 0;
    lua_Debug caller;
    bool from_example = message_find_caller(L, &level, &caller) && starts_with(caller.source, EXAMPLE_SOURCE);
    if (!from_example || !load_example(L, path)) {
        error err;
        if (source_push_input_path(L, path, &err)) {
            const char *found = lua_tostring(L, -1);
            if (!load_file(L, found, lua_pushfstring(L, "@%s", found), "pt.include"))
                return lua_error(L);
        } else { /* So that a copy of an example runs without those that it includes. */
            message_check(L, load_example(L, path), "pt.include", &err);
            progress_warn(
                L, lua_pushfstring(L, "there is no file '%s' here, so this is the bundled example", path));
            lua_pop(L, 1);
        }
    }
    lua_replace(L, 1);
    lua_settop(L, count);
    lua_callk(L, count - 1, LUA_MULTRET, 0, count_results);
    return count_results(L, LUA_OK, 0);
}

bool source_push_module(lua_State *L, const char *name)
{
    const char *path = luaL_gsub(L, name, ".", "/");
    const embedded_file *file = find_embedded(lua_pushfstring(L, "lua/%s.lua", path));
    const embedded_file *folder = find_embedded(lua_pushfstring(L, "lua/%s/init.lua", path));
    lua_pop(L, 3);
    if (file || folder)
        load_embedded(L, file ? file : folder, "lua/ptlua/", LIBRARY_SOURCE);
    return file || folder;
}

static int l_search_embedded(lua_State *L)
{
    const char *name = luaL_checkstring(L, 1);
    return strcmp(name, "ptlua") != 0 && source_push_module(L, name);
}

void source_add_searcher(lua_State *L)
{
    int top = lua_gettop(L);
    luaL_getsubtable(L, LUA_REGISTRYINDEX, LUA_LOADED_TABLE);
    luaL_getsubtable(L, -1, "package");
    luaL_getsubtable(L, -1, "searchers");
    for (lua_Integer i = luaL_len(L, -1); i >= 2; i--) {
        lua_geti(L, -1, i);
        lua_seti(L, -2, i + 1);
    }
    lua_pushcfunction(L, l_search_embedded);
    lua_seti(L, -2, 2);
    lua_settop(L, top);
}

static int fail_with_top(lua_State *L)
{
    luaL_pushfail(L);
    lua_insert(L, -2);
    return 2;
}

static int l_load_file(lua_State *L)
{
    const char *path = luaL_checkstring(L, 1);
    const char *chunk_name = lua_isstring(L, 2) ? lua_tostring(L, 2) : lua_pushfstring(L, "@%s", path);
    return load_file(L, path, chunk_name, NULL) ? 1 : fail_with_top(L);
}

static int l_load_example(lua_State *L)
{
    if (!load_example(L, luaL_checkstring(L, 1)))
        luaL_pushfail(L);
    return 1;
}

static int l_find_input(lua_State *L)
{
    error err;
    if (source_push_input_path(L, luaL_checkstring(L, 1), &err))
        return 1;
    lua_pushstring(L, err.message);
    return fail_with_top(L);
}

static int l_on_input(lua_State *L)
{
    lua_settop(L, 1);
    lua_rawsetp(L, LUA_REGISTRYINDEX, &listener_key);
    return 0;
}

static int l_embedded(lua_State *L)
{
    if (lua_isnoneornil(L, 1)) {
        lua_newtable(L);
        for (int i = 0; embedded_files[i].path; i++) {
            lua_pushstring(L, embedded_files[i].path);
            lua_rawseti(L, -2, i + 1);
        }
        return 1;
    }
    const embedded_file *file = find_embedded(luaL_checkstring(L, 1));
    if (file)
        lua_pushlstring(L, (const char *)file->bytes, file->size);
    else
        luaL_pushfail(L);
    return 1;
}

void source_export(lua_State *L)
{
    lua_pushcfunction(L, l_include);
    lua_setfield(L, -2, "include");
}

void source_export_core(lua_State *L)
{
    static const luaL_Reg functions[] = {{"load_file", l_load_file},   {"load_example", l_load_example},
                                         {"find_input", l_find_input}, {"on_input", l_on_input},
                                         {"embedded", l_embedded},     {0}};
    luaL_setfuncs(L, functions, 0);
}
