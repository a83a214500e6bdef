/* pt.vec: three doubles that never change. */
#pragma once

#include "bind/object.h"

extern const object_type vector_type;

void vector_push(lua_State *L, double x, double y, double z);
void vector_push_floats(lua_State *L, const float parts[3]);

/* The parts of the pt.vec at `index`, or NULL. */
const double *vector_test(lua_State *L, int index);

/* Reads the arguments of a function that takes a vector or its three parts. */
void vector_arguments(lua_State *L, const char *label, double parts[3]);

/* Adds pt.vec to the table on top. */
void vector_export(lua_State *L);
