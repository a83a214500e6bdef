/* Every userdata of ptlua is an object: a C struct that begins with this header, and whose type says which of
 * its members Lua sees as fields. Tables of options are read into objects too. */
#pragma once

#include "bind/field.h"

#include <stdint.h>

typedef struct object_type object_type;

typedef struct {
    const object_type *type;
    uint64_t given; /* a bit for each field that the user has set */
    bool closed;
} object;

/* User values 1 to this are for the own use of a type with `release` or `take_items`. Those of the kept
 * fields follow. */
enum { OBJECT_OWN_SLOTS = 3 };

struct object_type {
    const char *name;   /* "sphere" */
    const char *label;  /* "pt.sphere": the call that takes the fields, as messages name it */
    const char *family; /* what the object can stand for, such as "node"; or NULL */
    const char *help;
    size_t size;
    int variant;             /* tells apart the types that share their functions */
    const field *fields;     /* at most 64, ending in one with no name; or NULL */
    const luaL_Reg *methods; /* and metamethods; or NULL */
    bool positional;         /* the fields may also be listed in order, without their names */

    /* Takes the array part, of `count` items, of the constructor's `table`. The object is on top. */
    bool (*take_items)(lua_State *L, object *self, int table, lua_Integer count, error *err);

    /* Checks the fields against each other and works out what follows from them: after construction, when
     * `changed` is NULL, and after each assignment, which a failure undoes. The object is at `index`. */
    bool (*update)(lua_State *L, object *self, int index, const field *changed, error *err);

    /* Frees what the object holds in C, at most once. Objects that have this can be closed. */
    void (*release)(object *self);

    /* Comes before the user closes the object, and may raise an error. */
    void (*before_close)(lua_State *L, object *self);
};

/* Pushes a zeroed object. It has its finaliser, so whatever is put in it from here on cannot leak. */
void *object_create(lua_State *L, const object_type *type);

/* Pushes an object made from the table, or the nil, at `index`. */
void *object_construct(lua_State *L, const object_type *type, int index);

/* Adds the type's constructor to the table on top. */
void object_export(lua_State *L, const object_type *type);

/* The object at `index`, open or closed, or NULL. */
object *object_test(lua_State *L, int index);

/* The open object of this type at `index`, or NULL. */
void *object_of_type(lua_State *L, int index, const object_type *type);

/* The open object at `index` whose type or family has this name; or NULL and what it "must be". */
void *object_match(lua_State *L, int index, const char *name, error *err);

/* The same for an argument, raising an error of the function `label`. */
void *object_argument(lua_State *L, int index, const char *name, const char *label);

/* Whether the user has set this field. */
bool object_has(const object *self, const char *name);

/* Treats the field as not set by the user. */
void object_forget(object *self, const char *name);

/* Pushes a field's value as Lua sees it, and returns its Lua type. */
int object_push_field(lua_State *L, int index, const char *name);

/* Pushes what a kept field holds on to, and returns its Lua type. */
int object_push_kept(lua_State *L, int index, const char *name);

/* Checks the value on top, which it pops, and stores it in a field, without calling `update`. */
bool object_set_field(lua_State *L, int index, const char *name, error *err);

/* Whether this is an assignment to that field. */
bool object_is_change_of(const field *changed, const char *name);

/* Frees the object's resources, as its finaliser would. */
void object_close(object *self);

/* The `before_close` of what a compiled scene is made from. */
void object_begin_change(lua_State *L, object *self);
