/* Lets Lua own a C resource, so that an error cannot leak it. */
#pragma once

#include "bind/object.h"

typedef struct {
    object header;
    void *resource;
    void (*destroy)(void *resource);
} guard;

/* Pushes an empty guard. Its resource is destroyed by object_close(), or else by the collector. */
guard *guard_push(lua_State *L, void (*destroy)(void *resource));

typedef struct {
    bool (*load)(void **resource, const char *path, error *err);
    void (*destroy)(void *resource);
} file_loader;

/* Pushes a guard of what the loader makes of a file, and returns its resource; or NULL and a message. While
 * Lua holds on to that guard, loading the unchanged file again gives the same one. */
void *guard_push_file(lua_State *L, const file_loader *loader, const char *path, error *err);
