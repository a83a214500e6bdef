/* What the bindings remember about one Lua state. */
#pragma once

#include "bind/message.h"

#include <stdint.h>

typedef struct {
    /* Counts the changes to anything that a compiled scene is made from, and is never 0. One counter serves
     * all scenes, so that no object has to know which scenes it is in. */
    uint64_t changes;
    bool rendering;
    size_t settled_memory; /* what C held after the last collection */
    int threads;           /* the default for renders; 0 is all */
    bool quiet;
    struct progress *bar; /* the outermost one that is open */
} session;

void session_open(lua_State *L);
session *session_get(lua_State *L);

/* The default number of threads, with "all" counted out. */
int session_thread_count(lua_State *L);

/* Raises an error during a render, which is to say in its `on_progress`. */
void session_check_idle(lua_State *L, const char *label);

/* Comes before a change that needs the scene compiled again. */
void session_begin_change(lua_State *L, const char *label);

/* Lua's collector cannot see the memory held in C. This runs it when that has grown enough to matter; call it
 * before taking more. */
void session_collect(lua_State *L);

/* Pushes the table that this state keeps under the address `key`, made on first use with the weak `mode`. */
void session_push_table(lua_State *L, const void *key, const char *mode);
