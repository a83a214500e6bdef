/* A type declares each of its fields once, in a table of these. The checks, the defaults, reading and
 * assigning, the "did you mean" and the reference all come from there. */
#pragma once

#include "bind/message.h"

#include <math.h>
#include <stddef.h>

typedef struct field field;

/* Room for the C value of any field. */
typedef union {
    max_align_t alignment;
    char bytes[64];
} field_value;

/* How one kind of value crosses between Lua and C. */
typedef struct {
    const char *name; /* as LuaCATS writes the type */
    size_t size;      /* in C */
    bool kept;        /* the C value points into the Lua value, so the object holds on to that */

    /* Converts the value at the absolute `index`, or says what it "must be". A kept kind may replace the
     * value there with the one to keep. */
    bool (*read)(lua_State *L, int index, const field *declared, void *value, error *err);

    /* A kept kind finds the kept value on top of the stack, and needs no `push` to give that itself. */
    void (*push)(lua_State *L, const field *declared, const void *value);

    /* Writes the default over zeros. */
    void (*reset)(const field *declared, void *value);
} field_kind;

typedef struct {
    double low, high;
    bool excludes_low, excludes_high;
} field_range;

#define AT_LEAST(low) (&(const field_range){low, INFINITY, false, false})
#define ABOVE(low) (&(const field_range){low, INFINITY, true, false})
#define FROM_TO(low, high) (&(const field_range){low, high, false, false})
#define FROM_TO_BELOW(low, high) (&(const field_range){low, high, false, true})
#define BETWEEN(low, high) (&(const field_range){low, high, true, true})

/* What a field is when the user does not give it. */
typedef enum {
    FIELD_DEFAULTED, /* its `initial` value */
    FIELD_REQUIRED,  /* an error */
    FIELD_OPTIONAL,  /* nil in Lua, and zeros in C */
    FIELD_COMPUTED,  /* whatever the type's `update` makes it */
} field_presence;

struct field {
    const char *name;
    const field_kind *kind;
    size_t offset;
    const char *help;
    field_presence presence;
    double initial[3];          /* a colour takes the first for grey; a choice defaults to its first name */
    const field_range *range;   /* of a number, or of each part of a vector or a colour */
    const char *const *choices; /* in the order of the enum, ending in NULL */
    bool fixed;                 /* cannot be assigned later */
    bool view_only;             /* a change needs no scene compiled again */
};

#define CHOICES(...) ((const char *const[]){__VA_ARGS__, NULL})

extern const field_kind float_field, double_field, int_field;
extern const field_kind limit_field;    /* an int, and INT_MAX for math.huge */
extern const field_kind integer_field;  /* 64 bits */
extern const field_kind boolean_field;  /* bool */
extern const field_kind choice_field;   /* an enum */
extern const field_kind choices_field;  /* an unsigned with a bit for each; one name will do for a list */
extern const field_kind vector_field;   /* float[3] */
extern const field_kind color_field;    /* float[3] */
extern const field_kind string_field;   /* const char *, with no zero byte in it */
extern const field_kind function_field; /* kept, with nothing in C */
extern const field_kind list_field;     /* the same for a table, whose items are for its user to check */

/* Such as "from 0 to 1". */
phrase field_range_text(const field_range *range);

/* Reads the `count` numbers, finite as floats, of the list at `index`. Three may also be a pt.vec. */
bool field_read_numbers(lua_State *L, int index, double *numbers, int count, error *err);

/* Reads a function's argument by the rules for a field, or raises an error of the function `label`. */
void field_argument(lua_State *L, int index, const char *label, const field *declared, void *value);

/* The same for the commonest argument. */
const char *field_string_argument(lua_State *L, int index, const char *label, const char *name);
