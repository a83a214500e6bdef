#include "bind/system.h"

#include "base/cpu.h"
#include "base/file.h"
#include "base/memory.h"
#include "base/process.h"
#include "bind/guard.h"
#include "bind/interrupt.h"
#include "image/apng.h"

#include <dirent.h>
#include <errno.h>
#include <ftw.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { OPEN_FOLDER_LIMIT = 16 };

const char *system_temporary_folder(void)
{
    const char *folder = getenv("TMPDIR");
    return folder && folder[0] ? folder : "/tmp";
}

int system_push_outcome(lua_State *L, bool ok, const error *err)
{
    if (ok) {
        lua_pushboolean(L, true);
        return 1;
    }
    luaL_pushfail(L);
    lua_pushstring(L, err->message);
    return 2;
}

static const char *check_path(lua_State *L)
{
    return field_string_argument(L, 1, "ptlua", "a path");
}

static int l_write_file(lua_State *L)
{
    size_t size;
    const char *path = check_path(L), *bytes = luaL_checklstring(L, 2, &size);
    error err;
    return system_push_outcome(L, file_write(path, bytes, size, &err), &err);
}

static int l_copy_file(lua_State *L)
{
    const char *from = check_path(L), *to = field_string_argument(L, 2, "ptlua", "a path");
    error err;
    return system_push_outcome(L, file_copy(from, to, &err), &err);
}

static int l_check_writable(lua_State *L)
{
    error err;
    return system_push_outcome(L, file_check_writable(check_path(L), &err), &err);
}

static int l_file_info(lua_State *L)
{
    const char *path = check_path(L);
    struct stat status;
    if (stat(path, &status) != 0)
        return luaL_fileresult(L, false, path);
    lua_createtable(L, 0, 3);
    lua_pushinteger(L, status.st_size);
    lua_setfield(L, -2, "size");
    lua_pushinteger(L, status.st_mtime);
    lua_setfield(L, -2, "modified");
    lua_pushboolean(L, S_ISDIR(status.st_mode));
    lua_setfield(L, -2, "is_folder");
    return 1;
}

static int l_file_stamp(lua_State *L)
{
    struct stat status;
    if (stat(luaL_checkstring(L, 1), &status) != 0 || !S_ISREG(status.st_mode))
        return 0;
    lua_pushfstring(L, "%I %I %I %I", (lua_Integer)status.st_ino, (lua_Integer)status.st_size,
                    (lua_Integer)status.st_ctim.tv_sec, (lua_Integer)status.st_ctim.tv_nsec);
    return 1;
}

static void close_listing(void *listing)
{
    closedir(listing);
}

static int l_list_folder(lua_State *L)
{
    const char *path = check_path(L);
    guard *owner = guard_push(L, close_listing);
    owner->resource = opendir(path);
    if (!owner->resource)
        return luaL_fileresult(L, false, path);
    lua_newtable(L);
    lua_Integer count = 0;
    for (const struct dirent *entry = readdir(owner->resource); entry; entry = readdir(owner->resource)) {
        if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0) {
            lua_pushstring(L, entry->d_name);
            lua_rawseti(L, -2, ++count);
        }
    }
    object_close(&owner->header);
    return 1;
}

/* The object keeps the path in its field. */
typedef struct {
    object header;
    const char *path;
} folder_object;

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *position)
{
    (void)status, (void)kind, (void)position;
    remove(path);
    return 0;
}

static void release_folder(object *header)
{
    const char *path = ((folder_object *)header)->path;
    if (path)
        nftw(path, remove_entry, OPEN_FOLDER_LIMIT, FTW_DEPTH | FTW_PHYS);
}

static const object_type folder_type = {
    "folder",
    "temporary folder",
    .size = sizeof(folder_object),
    .release = release_folder,
    .fields =
        (const field[]){{"path", &string_field, offsetof(folder_object, path), "Where it is.", .fixed = true},
                        {0}},
};

static int l_temporary_folder(lua_State *L)
{
    object_create(L, &folder_type);
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/ptlua-XXXXXX", system_temporary_folder());
    if (!mkdtemp(path))
        message_raise(L, "cannot make a folder in '%s': %s", system_temporary_folder(), strerror(errno));
    lua_pushstring(L, path);
    error err;
    message_check(L, object_set_field(L, -2, "path", &err), folder_type.label, &err);
    return 1;
}

/* Pushes an array, ending in NULL, of the strings in the list at `index`, which keeps them alive. */
static const char **push_strings(lua_State *L, int index, const char *label, size_t *count)
{
    luaL_checktype(L, index, LUA_TTABLE);
    *count = lua_rawlen(L, index);
    luaL_argcheck(L, *count > 0 && *count < INT_MAX, index, "a list of strings expected");
    const char **strings = lua_newuserdatauv(L, (*count + 1) * sizeof *strings, 0);
    for (size_t i = 0; i < *count; i++) {
        lua_rawgeti(L, index, (lua_Integer)i + 1);
        strings[i] = field_string_argument(L, -1, label, "each item");
        lua_pop(L, 1);
    }
    strings[*count] = NULL;
    return strings;
}

static int l_write_apng(lua_State *L)
{
    const char *path = check_path(L);
    double fps = luaL_checknumber(L, 3);
    size_t count;
    const char **frames = push_strings(L, 2, "core.write_apng", &count);
    error err;
    return system_push_outcome(L, apng_assemble(path, frames, count, fps, &err), &err);
}

static int l_run(lua_State *L)
{
    size_t count;
    const char **arguments = push_strings(L, 1, "core.run", &count);
    guard *owner = guard_push(L, memory_free);
    process_result result;
    error err;
    bool ok = process_run(&result, (char *const *)arguments, interrupt_is_pending, &err);
    owner->resource = result.output.data;
    interrupt_check(L);
    if (!ok)
        return system_push_outcome(L, false, &err);
    lua_pushinteger(L, result.status);
    lua_pushlstring(L, (const char *)result.output.data, result.output.size);
    object_close(&owner->header);
    return 2;
}

static int l_find_program(lua_State *L)
{
    char path[PATH_MAX];
    lua_pushstring(L, process_find(check_path(L), path, sizeof path) ? path : NULL);
    return 1;
}

static int l_clock(lua_State *L)
{
    lua_pushnumber(L, cpu_clock());
    return 1;
}

static int l_cpu_model(lua_State *L)
{
    char name[128];
    cpu_model_name(name, sizeof name);
    lua_pushstring(L, name);
    return 1;
}

static int l_memory_in_use(lua_State *L)
{
    lua_pushinteger(L, (lua_Integer)memory_in_use());
    return 1;
}

void system_export_core(lua_State *L)
{
    static const luaL_Reg functions[] = {
        {"write_file", l_write_file},
        {"copy_file", l_copy_file},
        {"check_writable", l_check_writable},
        {"file_info", l_file_info},
        {"file_stamp", l_file_stamp},
        {"list_folder", l_list_folder},
        {"temporary_folder", l_temporary_folder},
        {"write_apng", l_write_apng},
        {"run", l_run},
        {"find_program", l_find_program},
        {"clock", l_clock},
        {"cpu_model", l_cpu_model},
        {"memory_in_use", l_memory_in_use},
        {0},
    };
    luaL_setfuncs(L, functions, 0);
}
