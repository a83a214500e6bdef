/* What ptlua tells the user on standard error: progress, notes and warnings. */
#pragma once

#include "bind/session.h"

typedef struct progress {
    session *owner;
    char label[64], note[64];
    double started_at, shown_at; /* `shown_at` is 0 until it first appears */
    double fraction, shown_fraction;
    double span_start, span_end; /* the part of this bar that inner ones fill */
} progress;

/* Only the outermost bar is seen; those opened within it move it along its span. Short work shows none. */
void progress_begin(progress *bar, session *owner, const char *label);
void progress_update(progress *bar, double fraction);
void progress_end(progress *bar);

/* Prints a warning, unless the same one has been printed before. */
void progress_warn(lua_State *L, const char *message);

/* Prints a line, unless quiet. */
void progress_note(lua_State *L, const char *message);

/* Adds `progress`, `note` and `warn` to the table on top. */
void progress_export_core(lua_State *L);
