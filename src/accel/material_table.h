/* Materials flattened for the kernel. Each is a run of records, of which a hit picks one at random: a plain
 * material has one, and a mix one for each thing that it finally leads to. */
#pragma once

#include "base/index_map.h"
#include "scene/material.h"

typedef enum {
    BSDF_DIFFUSE,
    BSDF_MIRROR,
    BSDF_GLOSSY,
    BSDF_GLASS,
    BSDF_ROUGH_GLASS,
    BSDF_KINDS,
    /* These never reach shading: a pane becomes a mirror or lets the ray through. */
    BSDF_PANE,
    BSDF_BLACK,
} bsdf_kind;

typedef struct {
    float color[3];
    int32_t kind;

    float alpha; /* GGX's */
    float ior;
    float metallic; /* 1 also for a mirror that Schlick's term whitens at grazing angles */
    int32_t energy; /* a rough surface's entry in `material_table.energies` */

    float emission[3];
    float falloff;

    float threshold; /* the chance of this record or an earlier one of its run; the last has 1 */
    int32_t two_sided;
    float exitance; /* in a run's first record: the power that it emits for each unit of area */
    float unused;

    float absorption[4];
} material_record;

/* What a rough surface needs to keep its energy, by the square roots of alpha (rows) and of a direction's
 * cosine (steps). The kernel fits the rows that are wanted: see kernel/energy.c. */
enum { ENERGY_ROWS = 32, ENERGY_STEPS = 32 };
typedef struct {
    float gain[ENERGY_ROWS][2][ENERGY_STEPS];   /* for the front and the back */
    float albedo[ENERGY_ROWS][ENERGY_STEPS][2]; /* of a reflector: this × reflectance head-on, plus this */
    float mean_albedo[ENERGY_ROWS][2];
    float ior; /* 0 for a reflector */
    uint32_t wanted_rows, fitted_rows;
} energy_table;

typedef struct {
    material_record *records;
    uint32_t count;
    energy_table *energies;
    uint32_t energy_count;
    index_map known;
    /* What the scene does not use, the kernel skips. */
    unsigned kinds; /* a bit for each model */
    bool has_mix, has_pane, has_absorption, has_falloff, has_detail;
} material_table;

/* Finds or adds a material's run, and gives its first record. NULL is grey diffuse. */
bool material_table_add(material_table *table, const material *source, int32_t *first, error *err);

/* Empties the table, but keeps its memory and what has been fitted. */
void material_table_clear(material_table *table);

void material_table_free(material_table *table);
