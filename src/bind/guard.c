#include "bind/guard.h"

#include "bind/session.h"

#include <sys/stat.h>
#include <time.h>

/* File times are coarse: a file younger than this could be written again and keep its time. */
enum { SETTLING_SECONDS = 2 };

static void release_guard(object *header)
{
    guard *self = (guard *)header;
    if (self->resource)
        self->destroy(self->resource);
}

static const object_type guard_type = {"guard", "guard", .size = sizeof(guard), .release = release_guard};

guard *guard_push(lua_State *L, void (*destroy)(void *resource))
{
    guard *self = object_create(L, &guard_type);
    self->destroy = destroy;
    return self;
}

/* Pushes what tells this state of this file from all others, or nil if nothing can. */
static void push_identity(lua_State *L, const char *path)
{
    struct stat status;
    if (stat(path, &status) == 0 && S_ISREG(status.st_mode) &&
        time(NULL) - status.st_ctime > SETTLING_SECONDS)
        lua_pushfstring(L, "%I %I %I %I", (lua_Integer)status.st_dev, (lua_Integer)status.st_ino,
                        (lua_Integer)status.st_size, (lua_Integer)status.st_ctime);
    else
        lua_pushnil(L);
}

void *guard_push_file(lua_State *L, const file_loader *loader, const char *path, error *err)
{
    session_push_table(L, loader, "v");
    int known = lua_gettop(L), identity = known + 1;
    push_identity(L, path);
    lua_pushvalue(L, identity);
    lua_rawget(L, known);
    guard *self = lua_touserdata(L, -1);
    if (!self) {
        self = guard_push(L, loader->destroy);
        if (!loader->load(&self->resource, path, err))
            return NULL;
        if (!lua_isnil(L, identity)) {
            lua_pushvalue(L, identity);
            lua_pushvalue(L, -2);
            lua_rawset(L, known);
        }
    }
    lua_replace(L, known);
    lua_settop(L, known);
    return self->resource;
}
