/* Errors and their wording. */
#pragma once

#include "base/error.h"

#include <lauxlib.h>
#include <lua.h>

/* The chunks embedded in ptlua have sources that begin with these. */
#define LIBRARY_SOURCE "@[ptlua]/"
#define EXAMPLE_SOURCE "@[examples]/"

/* Finds the innermost call from `*level` outwards that is in the user's Lua code, not in C or in ptlua's own
 * Lua, and leaves `*level` after it. */
bool message_find_caller(lua_State *L, int *level, lua_Debug *caller);

/* Pushes "file:line: " for the user's code, or "". */
void message_push_place(lua_State *L);

/* Raises an error at the user's line. */
_Noreturn void message_raise(lua_State *L, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Raises `err` as an error of the function `label`, unless `ok`. */
static inline void message_check(lua_State *L, bool ok, const char *label, const error *err)
{
    if (!ok)
        message_raise(L, "%s: %s", label, err->message);
}

typedef struct {
    char text[160];
} phrase;

/* The shortest decimal that reads back as this number, with a point in every locale. */
phrase message_number(double number);

/* The decimal that a float was most likely rounded from: 0.1 for 0.1f. */
double message_decimal(float number);

/* The value at `index`, for "got ...". */
phrase message_describe(lua_State *L, int index);

/* Sets "must be <wanted>, got <the value>" and returns false. */
bool message_mismatch(lua_State *L, int index, const char *wanted, error *err);

/* Looks among names for the one that `word` is a slip for. Starts as {.word = ...}. */
typedef struct {
    const char *word, *best;
    size_t distance;
    char known[600];
} suggestion;

void suggestion_offer(suggestion *search, const char *name);

/* Sets "unknown <noun> 'word'", with the best name or else all of them, and returns false. */
bool suggestion_refuse(const suggestion *search, const char *noun, error *err);
