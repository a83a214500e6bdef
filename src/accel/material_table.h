/* Materials flattened for the kernel. Each is a run of records, of which a hit picks one at random: a plain
 * material has one, and a mix one for each thing that it finally leads to. */
#pragma once

#include "base/index_map.h"
#include "scene/material.h"

typedef enum {
    /* The models that the kernel scatters by. */
    BSDF_DIFFUSE,
    BSDF_MIRROR,
    BSDF_GLOSSY,
    BSDF_GLASS,
    BSDF_ROUGH_GLASS,
    BSDF_PHONG, /* the Whitted integrator's alone */
    BSDF_KINDS,
    /* At each hit these become one of the above, or let the ray through. */
    BSDF_PANE,
    BSDF_DIFFUSE_AND_MIRROR,
    BSDF_PRINCIPLED, /* also glossy and glass, where a texture gives the roughness */
    BSDF_BLACK,      /* ends the path */
} bsdf_kind;

enum { NO_TEXTURE = -1 };

/* A narrower lobe is beyond what floats resolve, and no picture can tell it from a sharp one. */
#define LEAST_ALPHA 1e-4f
/* A coat cannot be sharp, as it is sampled together with its base. */
#define LEAST_COAT_ALPHA 1e-3f
/* Facets that bend light less than this leave no trace of their slope. */
#define LEAST_INDEX_STEP 1e-3f

typedef struct {
    float color[3];
    int32_t kind;

    float alpha; /* GGX's, or Phong's exponent */
    float ior;
    float metallic; /* 1 also for a mirror that Schlick's term whitens at grazing angles */
    int32_t energy; /* rough glass's entry in `material_table.energies` */

    float emission[3];
    float falloff;

    float threshold; /* the chance of this record or an earlier one of its run; the last has 1 */
    int32_t two_sided;
    float opacity, alpha_cutoff;

    float absorption[3];
    float exitance; /* in a run's first record: the power that it emits for each unit of area */

    float specular[3];
    float transmission;

    float ambient[3];
    int32_t thin;

    float normal_scale;
    int32_t hide_back;
    int32_t maps[MAP_COUNT]; /* entries in `material_table.textures` */
} material_record;

/* What a rough surface needs to keep its energy, by the square roots of alpha (rows) and of a direction's
 * cosine (steps). The kernel fits the rows that are wanted: see kernel/energy.c. */
enum { ENERGY_ROWS = 32, ENERGY_STEPS = 32 };
typedef struct {
    union {
        struct { /* a reflector's */
            float gain[ENERGY_ROWS][ENERGY_STEPS];
            float albedo[ENERGY_ROWS][ENERGY_STEPS][2]; /* this × reflectance head-on, plus this */
            float mean_albedo[ENERGY_ROWS][2];
        };
        struct { /* glass's, for the front and the back */
            float loss[ENERGY_ROWS][2][ENERGY_STEPS];
            float mean_loss[ENERGY_ROWS][2];
        };
    };
    float ior; /* 0 for the first table, which is for reflectors */
    uint32_t wanted_rows, fitted_rows;
} energy_table;

typedef struct {
    material_record *records;
    uint32_t count;
    energy_table *energies;
    uint32_t energy_count;
    texture *textures; /* copies, which hold their bitmaps */
    uint32_t texture_count;
    float decoded[256 + 1]; /* the linear value of each sRGB code, and the last again */
    index_map known;        /* materials and textures */
    bool is_for_whitted;

    /* What the scene does not use, the kernel skips. */
    unsigned models, kinds, maps; /* a bit for each model that may result, kind of record, and map */
    bool has_mix, has_opacity, has_absorption, has_falloff, has_vertex_colors, has_textured_lamp,
        has_hidden_back;
} material_table;

/* Whether a ray may go straight through something. */
static inline bool material_table_lets_through(const material_table *table)
{
    return table->has_opacity || table->kinds & 1U << BSDF_PANE;
}

/* Empties the table, but keeps its memory and what has been fitted. */
void material_table_clear(material_table *table, bool is_for_whitted);

/* Finds or adds a material's run, and gives its first record. NULL is grey diffuse. */
bool material_table_add(material_table *table, const material *source, int32_t *first, error *err);

/* Whether the material that begins at this record is sharp enough to make caustics. */
bool material_table_may_focus(const material_table *table, int32_t first);

void material_table_free(material_table *table);
