#include "accel/material_table.h"

#include "base/memory.h"

#include <math.h>
#include <string.h>

enum { RECORD_LIMIT = 1 << 24, KEPT_ENERGY_TABLES = 16, ENERGY_TABLE_LIMIT = 1 << 16 };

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

static bool has_color(const material *source, const float color[3], material_map map)
{
    return source->maps[map] || !is_black(color);
}

static bsdf_kind kind_of(const material *source, bool is_for_whitted)
{
    bool is_rough = source->roughness * source->roughness >= LEAST_ALPHA,
         varies = source->maps[MAP_ROUGHNESS];
    bool is_colored = has_color(source, source->color, MAP_COLOR);
    switch (source->kind) {
    case MATERIAL_GLOSSY:
        return varies ? BSDF_PRINCIPLED : is_rough ? BSDF_GLOSSY : BSDF_MIRROR;
    case MATERIAL_GLASS:
        if (source->thin || varies)
            return source->thin ? BSDF_PANE : BSDF_PRINCIPLED;
        return is_rough && fabsf(source->ior - 1) > LEAST_INDEX_STEP ? BSDF_ROUGH_GLASS : BSDF_GLASS;
    case MATERIAL_PRINCIPLED:
        return BSDF_PRINCIPLED;
    case MATERIAL_MIRROR:
        return is_colored ? BSDF_MIRROR : BSDF_BLACK;
    case MATERIAL_PHONG:
        if (is_for_whitted)
            return BSDF_PHONG;
        /* This kind also scales down colours that add up to more than 1. */
        if (has_color(source, source->specular, MAP_SPECULAR) ||
            fmaxf(fmaxf(source->color[0], source->color[1]), source->color[2]) > 1)
            return BSDF_DIFFUSE_AND_MIRROR;
        break;
    default:
        break;
    }
    return is_colored ? BSDF_DIFFUSE : BSDF_BLACK;
}

static void set_scattering(material_record *record, const material *source, bool is_for_whitted)
{
    bool is_principled = source->kind == MATERIAL_PRINCIPLED, is_glass = source->kind == MATERIAL_GLASS;
    record->kind = (int32_t)kind_of(source, is_for_whitted);
    memcpy(record->color, source->color, sizeof record->color);
    memcpy(record->specular, source->specular, sizeof record->specular);
    memcpy(record->ambient, source->ambient, sizeof record->ambient);
    record->alpha =
        source->kind == MATERIAL_PHONG ? source->shininess : source->roughness * source->roughness;
    record->ior = is_principled || is_glass ? source->ior : 1;
    record->metallic = is_principled ? source->metallic : source->kind == MATERIAL_GLOSSY ? 1 : 0;
    record->transmission = is_principled ? source->transmission : is_glass ? 1 : 0;
    record->opacity = is_principled ? source->opacity : 1;
    record->alpha_cutoff = source->alpha_cutoff;
    record->normal_scale = source->normal_scale;
    record->thin = source->thin;
    record->hide_back = source->hide_back;
    if ((is_principled || is_glass) && !source->thin)
        memcpy(record->absorption, source->absorption, sizeof record->absorption);
}

/* A guess from a few thousand texels, and never 0: the others may shine. */
static double typical_brightness(const material_table *table, const texture *pattern)
{
    double tint = ((double)pattern->tint[0] + pattern->tint[1] + pattern->tint[2]) / 3, sum = 0;
    int count = 0;
    const bitmap *map = pattern->bitmap;
    size_t texels = map ? bitmap_texel_count(map) : 2;
    for (size_t i = 0; i < texels; i += texels / 4096 | 1)
        for (size_t channel = 0; channel < 3; channel++, count++)
            sum += !map         ? pattern->checker[i][channel]
                   : map->bytes ? table->decoded[map->bytes[4 * i + channel]]
                                : fmax(map->floats[4 * i + channel], 0);
    return tint * fmax(sum / count, 1e-3);
}

/* Returns the power for each unit of area: the integral of radiance × cos^falloff × cos. */
static double set_emission(const material_table *table, material_record *record, const material *lamp)
{
    memcpy(record->emission, lamp->radiance, sizeof record->emission);
    record->falloff = lamp->falloff;
    record->two_sided = lamp->two_sided;
    if (lamp->kind == MATERIAL_PHONG && table->is_for_whitted)
        return 0; /* It glows, but lights nothing. */
    double radiance = lamp->maps[MAP_RADIANCE]
                          ? typical_brightness(table, lamp->maps[MAP_RADIANCE])
                          : ((double)lamp->radiance[0] + lamp->radiance[1] + lamp->radiance[2]) / 3;
    return radiance * 2 * M_PI / (lamp->falloff + 2) * (lamp->two_sided ? 2 : 1);
}

static bool add_texture(material_table *table, const texture *pattern, int32_t *entry, error *err)
{
    for (int code = 0; table->decoded[256] == 0 && code <= 256; code++)
        table->decoded[code] = srgb_to_linear(fminf((float)code / 255, 1));
    uint32_t index;
    if (!index_map_find(&table->known, pattern, &index)) {
        index = table->texture_count;
        if (!memory_reserve(&table->textures, index + 1, sizeof(texture), err) ||
            !index_map_add(&table->known, pattern, index, err))
            return false;
        table->textures[table->texture_count++] = *pattern;
        if (pattern->bitmap)
            bitmap_retain(pattern->bitmap);
    }
    table->has_vertex_colors |= pattern->vertex_colors;
    *entry = (int32_t)index;
    return true;
}

static bool add_textures(flattening *run, material_record *record, const material *source,
                         const material *lamp)
{
    for (int map = 0; map < MAP_COUNT; map++) {
        const texture *pattern = (map == MAP_RADIANCE ? lamp : source)->maps[map];
        record->maps[map] = NO_TEXTURE;
        if (pattern && !add_texture(run->table, pattern, &record->maps[map], run->err))
            return false;
        run->table->maps |= pattern ? 1U << map : 0;
    }
    return true;
}

/* Finds or adds the table for an index of refraction, and asks for its rows. */
static bool want_energy(material_table *table, float ior, uint32_t rows, int32_t *entry, error *err)
{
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
    table->energies[index].wanted_rows |= rows;
    *entry = (int32_t)index;
    return true;
}

/* The rows on either side of a roughness. */
static uint32_t rows_around(float alpha)
{
    return 3U << (int)fminf(sqrtf(alpha) * (ENERGY_ROWS - 1), ENERGY_ROWS - 2);
}

/* Notes what a record may turn into at a hit. */
static bool note_models(material_table *table, material_record *record, error *err)
{
    unsigned kinds = 1U << record->kind;
    if (record->kind == BSDF_PRINCIPLED) {
        kinds |= 1U << BSDF_GLOSSY | 1U << BSDF_MIRROR;
        if (record->transmission > 0 || record->maps[MAP_TRANSMISSION] != NO_TEXTURE)
            kinds |= record->thin ? 1U << BSDF_PANE : 1U << BSDF_GLASS | 1U << BSDF_ROUGH_GLASS;
    }
    kinds |= kinds & 1U << BSDF_PANE ? 1U << BSDF_MIRROR : 0;
    kinds |= record->kind == BSDF_DIFFUSE_AND_MIRROR ? 1U << BSDF_DIFFUSE | 1U << BSDF_MIRROR : 0;
    table->kinds |= kinds;
    table->models = table->kinds & ((1U << BSDF_KINDS) - 1);
    if (!(kinds & (1U << BSDF_GLOSSY | 1U << BSDF_ROUGH_GLASS)))
        return true;
    uint32_t rows = record->maps[MAP_ROUGHNESS] != NO_TEXTURE
                        ? UINT32_MAX
                        : rows_around(record->alpha) | rows_around(fmaxf(record->alpha, LEAST_COAT_ALPHA));
    return want_energy(table, 0, kinds & 1U << BSDF_GLOSSY ? rows : 0, &record->energy, err) &&
           (!(kinds & 1U << BSDF_ROUGH_GLASS) || want_energy(table, record->ior, rows, &record->energy, err));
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
    set_scattering(record, source, table->is_for_whitted);
    if (!add_textures(run, record, source, lamp))
        return false;
    double exitance = set_emission(table, record, lamp);
    run->exitance += weight * exitance;
    table->has_textured_lamp |= exitance > 0 && (lamp->maps[MAP_RADIANCE] || source->maps[MAP_OPACITY]);
    table->has_opacity |= record->opacity < 1 || source->maps[MAP_OPACITY];
    table->has_absorption |= !is_black(record->absorption);
    table->has_hidden_back |= source->hide_back;
    table->has_falloff |= record->falloff != 0;
    return note_models(table, record, run->err);
}

/* `lamp` is the outermost emissive material above `source`: the one whose emission counts. */
static bool flatten(flattening *run, const material *source, const material *lamp, double weight)
{
    if (++run->visited > 2 * MATERIAL_PART_LIMIT)
        return error_set(run->err, "a material is made of over the limit of %d others", MATERIAL_PART_LIMIT);
    if (source->kind == MATERIAL_EMISSIVE)
        return flatten(run, source->surface ? source->surface : &black, lamp ? lamp : source, weight);
    if (source->kind != MATERIAL_MIX)
        return add_record(run, source, lamp ? lamp : source, weight);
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

bool material_table_may_focus(const material_table *table, int32_t first)
{
    const float blurring_alpha = 0.02f;
    for (const material_record *record = &table->records[first];; record++) {
        bsdf_kind kind = (bsdf_kind)record->kind;
        bool is_shiny = kind == BSDF_GLOSSY || kind == BSDF_PRINCIPLED
                            ? record->metallic > 0 || record->transmission > 0
                            : kind == BSDF_ROUGH_GLASS;
        if (kind == BSDF_MIRROR || kind == BSDF_GLASS || (is_shiny && record->alpha < blurring_alpha))
            return true;
        if (record->threshold >= 1)
            return false;
    }
}

void material_table_clear(material_table *table, bool is_for_whitted)
{
    index_map_free(&table->known);
    for (uint32_t i = 0; i < table->texture_count; i++)
        bitmap_release(table->textures[i].bitmap);
    *table =
        (material_table){.records = table->records,
                         .energies = table->energies,
                         .energy_count = table->energy_count <= KEPT_ENERGY_TABLES ? table->energy_count : 0,
                         .textures = table->textures,
                         .is_for_whitted = is_for_whitted};
}

void material_table_free(material_table *table)
{
    material_table_clear(table, false);
    memory_free(table->records);
    memory_free(table->energies);
    memory_free(table->textures);
}
