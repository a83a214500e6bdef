/* A value that varies over a surface: pattern(uv × scale + offset) × tint. v grows upward in a bitmap. */
#pragma once

#include "image/bitmap.h"

typedef enum { WRAP_REPEAT, WRAP_CLAMP, WRAP_MIRROR } wrap_mode;

/* What a texture gives where one number is wanted. AUTO is alpha for an opacity, if there is any, and the
 * mean of the colours otherwise. */
typedef enum { CHANNEL_AUTO, CHANNEL_RED, CHANNEL_GREEN, CHANNEL_BLUE, CHANNEL_ALPHA } texture_channel;

typedef struct {
    bitmap *bitmap; /* or NULL for the checker */
    bool linear;  /* a bitmap's codes are not sRGB even as a colour; as a number or a normal they never are */
    bool nearest; /* no interpolation between texels */
    wrap_mode wrap[2];

    float checker[2][3]; /* squares of side 0.5, the first colour at the origin */

    float scale[2], offset[2];
    float tint[3];      /* a number is multiplied by the first */
    bool vertex_colors; /* multiplies a colour by the mesh's, if it has any */
    texture_channel channel;
} texture;
