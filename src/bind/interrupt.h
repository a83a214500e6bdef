/* SIGINT and SIGTERM, as errors that unwind the script. */
#pragma once

#include <lua.h>
#include <stdatomic.h>
#include <stdbool.h>

/* From here on, either signal stops what `L` is running, or nothing if it is NULL. The process ends with 128
 * plus the signal by itself if the script does not stop, or at a second signal. */
void interrupt_watch(lua_State *L);

/* The signal that has come, or 0. */
int interrupt_signal(void);
bool interrupt_is_pending(void);

/* The same, for worker threads to watch. */
const atomic_bool *interrupt_flag(void);

/* Between these, only a second signal ends the process: they go round C code that holds work not yet saved.
 * They nest, and any thread may call them. */
void interrupt_hold(void);
void interrupt_release(void);

/* Raises the error "interrupted" if one has, or lets the host's hook run. Long work in C calls this between
 * its steps. */
void interrupt_check(lua_State *L);

/* Forgets the signal, for a prompt that carries on. */
void interrupt_clear(void);
