#include "formats/mtl.h"

#include "base/file.h"
#include "base/memory.h"
#include "formats/scanner.h"
#include "image/xyz.h"

#include <math.h>

/* Each statement's spellings, the usual one first. */
typedef const char *const spellings[4];

static spellings value_keywords[MTL_VALUE_COUNT] = {
    [MTL_KA] = {"Ka"},         [MTL_KD] = {"Kd"},       [MTL_KS] = {"Ks"},   [MTL_KE] = {"Ke"},
    [MTL_TF] = {"Tf", "Kt"},   [MTL_NS] = {"Ns"},       [MTL_NI] = {"Ni"},   [MTL_D] = {"d"},
    [MTL_TR] = {"Tr"},         [MTL_ILLUM] = {"illum"}, [MTL_PR] = {"Pr"},   [MTL_PM] = {"Pm"},
    [MTL_PS] = {"Ps"},         [MTL_PC] = {"Pc"},       [MTL_PCR] = {"Pcr"}, [MTL_ANISO] = {"aniso"},
    [MTL_ANISOR] = {"anisor"},
};

static spellings map_keywords[MTL_MAP_COUNT] = {
    [MTL_MAP_KA] = {"map_Ka"},
    [MTL_MAP_KD] = {"map_Kd"},
    [MTL_MAP_KS] = {"map_Ks"},
    [MTL_MAP_KE] = {"map_Ke", "map_emissive"},
    [MTL_MAP_NS] = {"map_Ns"},
    [MTL_MAP_D] = {"map_d", "map_opacity"},
    [MTL_MAP_TR] = {"map_Tr"},
    [MTL_MAP_PR] = {"map_Pr"},
    [MTL_MAP_PM] = {"map_Pm"},
    [MTL_MAP_PS] = {"map_Ps"},
    [MTL_MAP_BUMP] = {"bump", "map_bump"},
    [MTL_MAP_NORMAL] = {"norm", "map_Kn", "map_normal"},
    [MTL_MAP_DISPLACEMENT] = {"disp", "map_disp"},
    [MTL_MAP_REFLECTION] = {"refl", "map_refl"},
};

typedef enum {
    SCALE,
    OFFSET,
    BUMP_MULTIPLIER,
    RANGE,
    CLAMP,
    CHANNEL,
    TURBULENCE,
    OTHER,
    OTHER_TOO,
    OPTION_COUNT
} map_option;

const char *mtl_value_keyword(mtl_value_kind kind)
{
    return value_keywords[kind][0];
}

const char *mtl_map_keyword(mtl_map_kind kind)
{
    return map_keywords[kind][0];
}

/* Takes the next word if the table has it, and returns its row; otherwise returns `count`. */
static int accept_keyword(scanner *text, spellings *table, int count)
{
    for (int row = 0; row < count; row++)
        for (size_t i = 0; i < sizeof *table / sizeof **table && table[row][i]; i++)
            if (scanner_accept(text, table[row][i]))
                return row;
    return count;
}

static map_option accept_option(scanner *text)
{
    static spellings options[OPTION_COUNT] = {
        [SCALE] = {"-s"},
        [OFFSET] = {"-o"},
        [BUMP_MULTIPLIER] = {"-bm"},
        [RANGE] = {"-mm"},
        [CLAMP] = {"-clamp"},
        [CHANNEL] = {"-imfchan"},
        [TURBULENCE] = {"-t"},
        [OTHER] = {"-blendu", "-blendv", "-boost", "-cc"},
        [OTHER_TOO] = {"-texres", "-type", "-colorspace"},
    };
    return (map_option)accept_keyword(text, options, OPTION_COUNT);
}

/* One number, and up to `limit` in all. */
static bool read_option_numbers(scanner *text, float *numbers, size_t limit, error *err)
{
    for (size_t i = 0; i < limit; i++) {
        scanner ahead = *text;
        float number;
        if (!scanner_float(&ahead, &number, err) || !isfinite(number))
            return i > 0 || scanner_expected(text, "a number", err);
        numbers[i] = number;
        *text = ahead;
    }
    return true;
}

static bool read_option(scanner *text, map_option option, mtl_map *map, error *err)
{
    switch (option) {
    case SCALE:
        return read_option_numbers(text, map->scale, 3, err);
    case OFFSET:
        return read_option_numbers(text, map->offset, 3, err);
    case BUMP_MULTIPLIER:
        return read_option_numbers(text, &map->bump_multiplier, 1, err);
    case RANGE:
        return read_option_numbers(text, (float[2]){0}, 2, err);
    case TURBULENCE:
        return read_option_numbers(text, (float[3]){0}, 3, err);
    case CLAMP:
        map->clamp = scanner_accept(text, "on");
        return map->clamp || scanner_accept(text, "off") || scanner_expected(text, "'on' or 'off'", err);
    case CHANNEL:
        for (const char *channel = "rgbmlz"; *channel; channel++) {
            map->channel = *channel;
            if (scanner_accept(text, (char[2]){*channel}))
                return true;
        }
        return scanner_expected(text, "a channel: r, g, b, m, l or z", err);
    default:
        return scanner_word(text).length > 0 || scanner_expected(text, "the option's value", err);
    }
}

static bool read_options(scanner *text, mtl_map *map, error *err)
{
    for (map_option option; (option = accept_option(text)) != OPTION_COUNT;)
        if (!read_option(text, option, map, err))
            return false;
    return true;
}

/* A name may hold blanks, so it runs to the end of the line, or to the options that some put after it. */
static text_span read_file_name(scanner *text)
{
    text_span name = scanner_rest_of_line(text);
    for (size_t i = 1; i < name.length; i++) {
        scanner ahead = *text;
        ahead.at = name.start + i;
        if (strchr(" \t", ahead.at[0]) && !strchr(" \t", ahead.at[-1]) &&
            accept_option(&ahead) != OPTION_COUNT) {
            text->at = name.start + i;
            name.length = i;
        }
    }
    return name;
}

static bool read_map(scanner *text, mtl_map **slot, error *err)
{
    mtl_map options = {.scale = {1, 1, 1}, .bump_multiplier = 1};
    if (!read_options(text, &options, err))
        return false;
    text_span name = read_file_name(text);
    if (name.length == 0) /* Exporters list the maps that a material lacks. */
        return true;
    mtl_map *map =
        read_options(text, &options, err) ? memory_allocate(1, sizeof *map + name.length + 1, err) : NULL;
    if (!map)
        return false;
    *map = options;
    memcpy(map->file, name.start, name.length);
    memory_free(*slot);
    *slot = map;
    return true;
}

static void convert_xyz(float color[3])
{
    double rgb[3];
    xyz_to_rgb(color[0], color[1], color[2], rgb);
    for (int i = 0; i < 3; i++)
        color[i] = (float)rgb[i];
}

/* A statement with no number, or with the "nan" of an exporter that had none, is as good as absent. */
static bool read_value(scanner *text, mtl_value *slot, error *err)
{
    if (scanner_accept(text, "spectral"))
        return true;
    scanner_accept(text, "-halo");
    bool is_xyz = scanner_accept(text, "xyz");
    mtl_value value = {0};
    for (; value.count < 3 && scanner_has_word(text); value.count++)
        if (!scanner_float(text, &value.numbers[value.count], err))
            return false;
    if (value.count == 2 || (value.count == 0 && text->at == text->end))
        return scanner_expected(text, "one number or three", err);
    if (value.count == 1)
        value.numbers[1] = value.numbers[2] = value.numbers[0];
    if (is_xyz)
        convert_xyz(value.numbers);
    if (value.count > 0 && isfinite(value.numbers[0]) && isfinite(value.numbers[1]) &&
        isfinite(value.numbers[2]))
        *slot = value;
    return true;
}

static void clear_material(mtl_material *material)
{
    for (size_t i = 0; i < MTL_MAP_COUNT; i++)
        memory_free(material->maps[i]);
    *material = (mtl_material){0};
}

static bool start_material(scanner *text, mtl_library *library, mtl_material **material, error *err)
{
    text_span name = scanner_rest_of_line(text);
    uint32_t number;
    if (!memory_reserve(&library->materials, (size_t)library->names.count + 1, sizeof **material, err) ||
        !name_table_add(&library->names, name.start, name.length, &number, err))
        return false;
    *material = &library->materials[number];
    clear_material(*material);
    return true;
}

/* Exporters add statements of their own, so unknown ones are passed over. */
static bool read_statement(scanner *text, mtl_library *library, mtl_material **material, error *err)
{
    if (!scanner_has_statement(text))
        return true;
    if (scanner_accept(text, "newmtl"))
        return start_material(text, library, material, err);
    if ((unsigned char)*text->at < ' ')
        return scanner_expected(text, "a statement such as 'newmtl' or 'Kd'", err);
    if (!*material)
        return true;
    int kind = accept_keyword(text, value_keywords, MTL_VALUE_COUNT);
    if (kind < MTL_VALUE_COUNT)
        return read_value(text, &(*material)->values[kind], err);
    kind = accept_keyword(text, map_keywords, MTL_MAP_COUNT);
    return kind == MTL_MAP_COUNT || read_map(text, &(*material)->maps[kind], err);
}

static bool read_library(mtl_library *library, byte_buffer *contents, error *err)
{
    if (!scanner_decode(contents, err))
        return false;
    scanner text = scanner_start(contents);
    mtl_material *material = NULL;
    do {
        if (!read_statement(&text, library, &material, err))
            return false;
    } while (scanner_next_line(&text));
    return true;
}

bool mtl_parse(mtl_library *result, const char *path, byte_buffer *contents, error *err)
{
    *result = (mtl_library){0};
    bool done = read_library(result, contents, err);
    bytes_free(contents);
    if (!done)
        mtl_free(result);
    return done || error_prefix(err, "cannot read '%s': ", path);
}

bool mtl_read(mtl_library *result, const char *path, error *err)
{
    *result = (mtl_library){0};
    byte_buffer contents;
    return file_read(&contents, path, err) && mtl_parse(result, path, &contents, err);
}

void mtl_free(mtl_library *library)
{
    for (uint32_t i = 0; i < library->names.count; i++)
        clear_material(&library->materials[i]);
    memory_free(library->materials);
    name_table_free(&library->names);
    library->materials = NULL;
}
