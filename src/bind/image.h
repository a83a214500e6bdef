/* pt.image, its files, and comparisons. */
#pragma once

#include "bind/object.h"
#include "image/tone.h"

typedef struct {
    object header;
    image *picture;
    int width, height;
} image_object;

#define SIDE_RANGE FROM_TO(1, IMAGE_SIDE_LIMIT)

extern const object_type image_type, crop_type, resize_type, save_type, read_image_type;
extern const object_type heatmap_type, contact_sheet_type, denoise_type;

/* A `const image_object *`. */
extern const field_kind image_field;

/* Lies over an object's `picture`, and reads as a new table of its AOVs. A table that is assigned takes
 * effect in image_object_take_aovs. */
extern const field_kind image_aovs_field;
bool image_object_take_aovs(lua_State *L, int index, error *err);

/* Pushes an object with no picture yet. */
image_object *image_object_push(lua_State *L);

/* Follows the call that was to make the picture of the object: raises its error, or returns 1. */
int image_object_finish(lua_State *L, image_object *self, bool made, const char *label, const error *err);

/* The picture at `index`, or an error of the function `label`. */
image *image_object_argument(lua_State *L, int index, const char *label);

/* The options of image:save in the table, or the nil, at `index`. */
tone_options image_tone_argument(lua_State *L, int index);

int image_l_save(lua_State *L);
int image_l_denoise(lua_State *L);

/* These add their functions to the table on top: the public one, or ptlua.core. */
void image_export_core(lua_State *L);
void image_file_export(lua_State *L);
void image_file_export_core(lua_State *L);
void image_compare_export(lua_State *L);
