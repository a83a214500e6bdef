#include "bind/sender.h"

#include "base/sender.h"
#include "bind/object.h"
#include "bind/system.h"

#include <string.h>

typedef struct {
    object header;
    sender *handle;
} sender_object;

static sender_object *check_sender(lua_State *L)
{
    return object_argument(L, 1, "sender", "sender");
}

static void push_failure(lua_State *L, int failure)
{
    lua_pushstring(L, failure ? strerror(failure) : NULL);
}

static int l_post(lua_State *L)
{
    sender *handle = check_sender(L)->handle;
    size_t heading_size, state_size;
    const char *heading_bytes = luaL_checklstring(L, 2, &heading_size);
    const char *state_bytes = luaL_checklstring(L, 3, &state_size);
    byte_buffer heading = {0}, state = {0};
    error err;
    bool ok = bytes_append(&heading, heading_bytes, heading_size, &err) &&
              bytes_append(&state, state_bytes, state_size, &err);
    if (ok)
        sender_post(handle, &heading, &state);
    bytes_free(&heading);
    return system_push_outcome(L, ok, &err);
}

static int l_status(lua_State *L)
{
    sender *handle = check_sender(L)->handle;
    lua_pushboolean(L, sender_is_idle(handle));
    push_failure(L, sender_failure(handle));
    return 2;
}

static int l_finish(lua_State *L)
{
    sender_object *self = check_sender(L);
    int failure = sender_close(self->handle);
    self->handle = NULL;
    object_close(&self->header);
    push_failure(L, failure);
    return 1;
}

static void release_sender(object *header)
{
    sender *handle = ((sender_object *)header)->handle;
    if (handle)
        sender_close(handle);
}

static const object_type sender_type = {
    "sender",
    "sender",
    .size = sizeof(sender_object),
    .methods = (const luaL_Reg[]){{"post", l_post}, {"status", l_status}, {"finish", l_finish}, {0}},
    .release = release_sender,
};

static int l_open_sender(lua_State *L)
{
    const char *host = luaL_checkstring(L, 1), *port = luaL_checkstring(L, 2);
    sender_object *self = object_create(L, &sender_type);
    error err;
    return sender_open(&self->handle, host, port, &err) ? 1 : system_push_outcome(L, false, &err);
}

void sender_export_core(lua_State *L)
{
    lua_pushcfunction(L, l_open_sender);
    lua_setfield(L, -2, "open_sender");
}
