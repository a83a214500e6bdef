/* Materials as the user describes them. Each kind reads only the fields that name it. */
#pragma once

#include "base/error.h"

#include <stddef.h>

typedef enum {
    MATERIAL_DIFFUSE,
    MATERIAL_MIRROR,
    MATERIAL_GLOSSY,
    MATERIAL_GLASS,
    MATERIAL_MIX,
    MATERIAL_EMISSIVE,
} material_kind;

typedef struct material material;

typedef struct {
    float weight; /* 0 or more; a mix's weights have a positive sum, not necessarily 1 */
    const material *material;
} mix_part;

struct material {
    material_kind kind;
    float color[3];  /* diffuse, mirror, glossy, glass */
    float roughness; /* glossy, glass */

    float ior; /* glass */
    float absorption[3];
    bool thin;

    mix_part *parts; /* mix */
    size_t part_count;

    float radiance[3]; /* emissive */
    float falloff;
    bool two_sided;
    const material *surface; /* NULL is black */
};

enum { MATERIAL_PART_LIMIT = 4096 };

/* Refuses a material that contains itself, or more than the limit of others. NULL is fine. */
bool material_check(const material *root, error *err);
