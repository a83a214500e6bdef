#include "accel/material_table.h"

#include "base/memory.h"

#include <math.h>
#include <string.h>

enum { MIX_LIMIT = 4096, RECORD_LIMIT = 1 << 24, KEPT_ENERGY_TABLES = 16, ENERGY_TABLE_LIMIT = 1 << 16 };

/* A narrower lobe is beyond what floats resolve, and no picture can tell it from a sharp one. */
static const float least_alpha = 1e-4f;

static const material grey = {.kind = MATERIAL_DIFFUSE, .color = {0.5f, 0.5f, 0.5f}};
static const material black = {.kind = MATERIAL_DIFFUSE};

typedef struct {
    material_table *table;
    int visited;
    double weight_so_far, exitance;
    error *err;
} flattening;

static bool is_black(const float color[3])
{
    return color[0] <= 0 && color[1] <= 0 && color[2] <= 0;
}

static bsdf_kind kind_of(const material *source, bool is_rough)
{
    switch (source->kind) {
    case MATERIAL_GLOSSY:
        return is_rough ? BSDF_GLOSSY : BSDF_MIRROR;
    case MATERIAL_GLASS:
        if (source->thin)
            return BSDF_PANE;
        /* Facets that do not bend light leave no trace of their slope. */
        return is_rough && fabsf(source->ior - 1) > 1e-3f ? BSDF_ROUGH_GLASS : BSDF_GLASS;
    default:
        return is_black(source->color)           ? BSDF_BLACK
               : source->kind == MATERIAL_MIRROR ? BSDF_MIRROR
                                                 : BSDF_DIFFUSE;
    }
}

static void set_scattering(material_record *record, const material *source)
{
    memcpy(record->color, source->color, sizeof record->color);
    record->alpha = source->roughness * source->roughness;
    record->kind = (int32_t)kind_of(source, record->alpha >= least_alpha);
    record->metallic = source->kind == MATERIAL_GLOSSY;
    record->ior = source->kind == MATERIAL_GLASS ? source->ior : 1;
    if (source->kind == MATERIAL_GLASS && !source->thin)
        memcpy(record->absorption, source->absorption, sizeof source->absorption);
}

/* Returns the power for each unit of area: the integral of radiance × cos^falloff × cos. */
static double set_emission(material_record *record, const material *lamp)
{
    memcpy(record->emission, lamp->radiance, sizeof record->emission);
    record->falloff = lamp->falloff;
    record->two_sided = lamp->two_sided;
    double radiance = ((double)lamp->radiance[0] + lamp->radiance[1] + lamp->radiance[2]) / 3;
    return radiance * 2 * M_PI / (lamp->falloff + 2) * (lamp->two_sided ? 2 : 1);
}

/* Finds or adds the table for a rough record, and asks for the rows on either side of its roughness. */
static bool want_energy(material_table *table, material_record *record, error *err)
{
    float ior = record->kind == BSDF_ROUGH_GLASS ? record->ior : 0;
    uint32_t index = 0;
    while (index < table->energy_count && table->energies[index].ior != ior)
        index++;
    if (index == table->energy_count) {
        if (index == ENERGY_TABLE_LIMIT)
            return error_set(err, "the scene has over the limit of %d kinds of rough glass",
                             ENERGY_TABLE_LIMIT);
        if (!memory_reserve(&table->energies, index + 1, sizeof(energy_table), err))
            return false;
        table->energies[table->energy_count++] = (energy_table){.ior = ior};
    }
    record->energy = (int32_t)index;
    int row = (int)fminf(sqrtf(record->alpha) * (ENERGY_ROWS - 1), ENERGY_ROWS - 2);
    table->energies[index].wanted_rows |= 3U << row;
    return true;
}

static bool add_record(flattening *run, const material *source, const material *lamp, double weight)
{
    material_table *table = run->table;
    if (table->count == RECORD_LIMIT)
        return error_set(run->err, "the scene has over the limit of %d materials", RECORD_LIMIT);
    if (!memory_reserve(&table->records, table->count + 1, sizeof(material_record), run->err))
        return false;
    material_record *record = &table->records[table->count++];
    run->weight_so_far += weight;
    *record = (material_record){.threshold = (float)run->weight_so_far};
    set_scattering(record, source);
    if (lamp)
        run->exitance += weight * set_emission(record, lamp);
    table->kinds |= 1U << (record->kind == BSDF_PANE ? BSDF_MIRROR : record->kind) & ((1U << BSDF_KINDS) - 1);
    table->has_pane |= record->kind == BSDF_PANE;
    table->has_absorption |= !is_black(record->absorption);
    table->has_falloff |= record->falloff != 0;
    table->has_detail |= record->kind != BSDF_DIFFUSE && record->kind != BSDF_BLACK;
    return (record->kind != BSDF_GLOSSY && record->kind != BSDF_ROUGH_GLASS) ||
           want_energy(table, record, run->err);
}

/* `lamp` is the outermost emissive material above `source`: the one whose emission counts. */
static bool flatten(flattening *run, const material *source, const material *lamp, double weight)
{
    if (++run->visited > MIX_LIMIT)
        return error_set(run->err, "a material is made of over the limit of %d others", MIX_LIMIT);
    if (source->kind == MATERIAL_EMISSIVE)
        return flatten(run, source->surface ? source->surface : &black, lamp ? lamp : source, weight);
    if (source->kind != MATERIAL_MIX)
        return add_record(run, source, lamp, weight);
    double total = 0;
    for (size_t i = 0; i < source->part_count; i++)
        total += source->parts[i].weight;
    for (size_t i = 0; i < source->part_count; i++) {
        const mix_part *part = &source->parts[i];
        if (part->weight > 0 && !flatten(run, part->material, lamp, weight * part->weight / total))
            return false;
    }
    return true;
}

bool material_table_add(material_table *table, const material *source, int32_t *first, error *err)
{
    source = source ? source : &grey;
    uint32_t start;
    if (!index_map_find(&table->known, source, &start)) {
        start = table->count;
        flattening run = {.table = table, .err = err};
        if (!flatten(&run, source, NULL, 1) || !index_map_add(&table->known, source, start, err))
            return false;
        table->records[start].exitance = (float)fmin(run.exitance, 1e38);
        table->records[table->count - 1].threshold = 1;
        table->has_mix |= table->count - start > 1;
    }
    *first = (int32_t)start;
    return true;
}

void material_table_clear(material_table *table)
{
    index_map_free(&table->known);
    *table =
        (material_table){.records = table->records,
                         .energies = table->energies,
                         .energy_count = table->energy_count <= KEPT_ENERGY_TABLES ? table->energy_count : 0};
}

void material_table_free(material_table *table)
{
    index_map_free(&table->known);
    memory_free(table->records);
    memory_free(table->energies);
}
