/* Materials as the user describes them. Each kind reads only the fields that name it. */
#pragma once

#include "base/error.h"
#include "scene/texture.h"

#include <stddef.h>

typedef enum {
    MATERIAL_DIFFUSE,
    MATERIAL_MIRROR,
    MATERIAL_GLOSSY,
    MATERIAL_GLASS,
    MATERIAL_MIX,
    MATERIAL_EMISSIVE,
    MATERIAL_PHONG,
    MATERIAL_PRINCIPLED,
} material_kind;

/* The fields that a texture can stand in for. */
typedef enum {
    MAP_COLOR,
    MAP_SPECULAR,
    MAP_AMBIENT,
    MAP_RADIANCE,
    MAP_ROUGHNESS,
    MAP_METALLIC,
    MAP_TRANSMISSION,
    MAP_OPACITY,
    MAP_NORMAL, /* in tangent space: red along u, green along v; on any kind but mix and emissive */
    MAP_COUNT
} material_map;

typedef struct material material;

typedef struct {
    float weight; /* 0 or more; a mix's weights have a positive sum, not necessarily 1 */
    const material *material;
} mix_part;

struct material {
    material_kind kind;
    float color[3];  /* diffuse, mirror, glossy, glass, principled; phong's diffuse */
    float roughness; /* glossy, glass, principled */

    float ior; /* glass, principled */
    float absorption[3];
    bool thin;

    mix_part *parts; /* mix */
    size_t part_count;

    float radiance[3]; /* emissive; the emission of phong and principled, from the front */
    float falloff;
    bool two_sided;
    const material *surface; /* NULL is black */

    float specular[3], ambient[3]; /* phong */
    float shininess;

    float metallic, transmission, opacity; /* principled */
    bool hide_back;                        /* the camera sees through its back */
    float alpha_cutoff;                    /* above 0: opaque where the opacity reaches it, else absent */

    const texture *maps[MAP_COUNT]; /* each NULL, or used in place of its field */
    float normal_scale;             /* multiplies the normal map's tilt */
};

enum { MATERIAL_PART_LIMIT = 4096 };

/* Refuses a material that contains itself, or more than the limit of others. NULL is fine. */
bool material_check(const material *root, error *err);
