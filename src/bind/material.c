#include "bind/material.h"

#include <string.h>

#define AT(member) offsetof(material_object, data.member)
#define COLOR(map) &textured_color_field, offsetof(material_object, values[map])
#define NUMBER(map) &textured_number_field, offsetof(material_object, values[map])
#define MATERIAL(word, kind)                                                                                 \
    word, "pt." word, "material", .size = sizeof(material_object), .variant = (kind),                        \
                                  .update = update_material

/* The end of the fields of a material that has a surface of its own. */
/* clang-format off */
#define NORMAL_FIELDS                                                                                        \
    {"normal_map", &texture_field, offsetof(material_object, values[MAP_NORMAL]),                            \
     "Tilts the normal: red along u, green along v.", .presence = FIELD_OPTIONAL},                           \
    {"normal_scale", &float_field, AT(normal_scale), "Multiplies that tilt.", .initial = {1}},               \
    {0}
/* clang-format on */

static bool read_material(lua_State *L, int index, const field *declared, void *value, error *err)
{
    (void)declared;
    const material_object *source = object_match(L, index, "material", err);
    if (source)
        *(const material **)value = &source->data;
    return source != NULL;
}

const field_kind material_field = {"ptlua.material", sizeof(const material *), .kept = true,
                                   .read = read_material};

static void spread_values(material *data, const textured values[MAP_COUNT])
{
    for (int map = 0; map < MAP_COUNT; map++)
        data->maps[map] = values[map].map;
    memcpy(data->color, values[MAP_COLOR].numbers, sizeof data->color);
    memcpy(data->specular, values[MAP_SPECULAR].numbers, sizeof data->specular);
    memcpy(data->ambient, values[MAP_AMBIENT].numbers, sizeof data->ambient);
    memcpy(data->radiance, values[MAP_RADIANCE].numbers, sizeof data->radiance);
    data->roughness = values[MAP_ROUGHNESS].numbers[0];
    data->metallic = values[MAP_METALLIC].numbers[0];
    data->transmission = values[MAP_TRANSMISSION].numbers[0];
    data->opacity = values[MAP_OPACITY].numbers[0];
}

static bool update_material(lua_State *L, object *header, int index, const field *changed, error *err)
{
    (void)L, (void)index, (void)changed;
    material_object *self = (material_object *)header;
    material before = self->data;
    self->data.kind = (material_kind)header->type->variant;
    spread_values(&self->data, self->values);
    self->data.parts = self->parts.items;
    self->data.part_count = self->parts.count;
    if (self->data.kind == MATERIAL_MIX && self->parts.count == 0)
        error_set(err, "needs at least one { weight, material }");
    else if (material_check(&self->data, err))
        return true;
    self->data = before;
    return false;
}

const object_type diffuse_type = {
    MATERIAL("diffuse", MATERIAL_DIFFUSE),
    .help = "A matte, Lambertian surface.",
    .fields =
        (const field[]){
            {"color", COLOR(MAP_COLOR), "The share of light that it reflects.", .initial = {0.5},
             .range = FROM_TO(0, 1)},
            NORMAL_FIELDS,
        },
};

const object_type mirror_type = {
    MATERIAL("mirror", MATERIAL_MIRROR),
    .help = "A perfect mirror.",
    .fields =
        (const field[]){
            {"color", COLOR(MAP_COLOR), "The reflectance, at every angle.", .initial = {1},
             .range = FROM_TO(0, 1)},
            NORMAL_FIELDS,
        },
};

const object_type glossy_type = {
    MATERIAL("glossy", MATERIAL_GLOSSY),
    .help = "A rough metal, with GGX microfacets.",
    .fields =
        (const field[]){
            {"color", COLOR(MAP_COLOR), "The reflectance head-on.", .initial = {1}, .range = FROM_TO(0, 1)},
            {"roughness", NUMBER(MAP_ROUGHNESS), "GGX's alpha is its square; 0 is sharp.", .initial = {0.2},
             .range = FROM_TO(0, 1)},
            NORMAL_FIELDS,
        },
};

const object_type glass_type = {
    MATERIAL("glass", MATERIAL_GLASS),
    .help = "A dielectric that reflects and refracts by Fresnel's equations.",
    .fields =
        (const field[]){
            {"ior", &float_field, AT(ior),
             "The index of refraction behind the surface, relative to that in front.", .initial = {1.5},
             .range = FROM_TO(0.01, 100)},
            {"color", COLOR(MAP_COLOR), "Tints the light on each crossing.", .initial = {1},
             .range = FROM_TO(0, 1)},
            {"roughness", NUMBER(MAP_ROUGHNESS), "Frosts the surface; 0 is clear.", .range = FROM_TO(0, 1)},
            {"absorption", &color_field, AT(absorption), "Beer's coefficient inside, per unit of length.",
             .range = AT_LEAST(0)},
            {"thin", &boolean_field, AT(thin),
             "A pane that bends no ray, and that light sampling sees through.", .initial = {false}},
            NORMAL_FIELDS,
        },
};

const object_type emissive_type = {
    MATERIAL("emissive", MATERIAL_EMISSIVE),
    .help = "Makes a shape a lamp.",
    .fields =
        (const field[]){
            {"radiance", COLOR(MAP_RADIANCE), "What leaves the front, in every direction.", .initial = {1},
             .range = AT_LEAST(0)},
            {"two_sided", &boolean_field, AT(two_sided), "Whether the back shines too.", .initial = {false}},
            {"falloff", &float_field, AT(falloff), "Scales the radiance by the cosine to this power.",
             .range = AT_LEAST(0)},
            {"surface", &material_field, AT(surface), "What it reflects with; black if absent.",
             .presence = FIELD_OPTIONAL},
            {0},
        },
};

const object_type phong_type = {
    MATERIAL("phong", MATERIAL_PHONG),
    .help = "The Blinn-Phong model of graphics courses. In a path tracer it is diffuse plus a mirror.",
    .fields =
        (const field[]){
            {"ambient", COLOR(MAP_AMBIENT), "Is added wherever it is seen, by the Whitted integrator only.",
             .range = AT_LEAST(0)},
            {"diffuse", COLOR(MAP_COLOR), "The matte colour.", .initial = {0.5}, .range = AT_LEAST(0)},
            {"specular", COLOR(MAP_SPECULAR), "The colour of highlights and reflections.",
             .range = AT_LEAST(0)},
            {"shininess", &float_field, AT(shininess), "The exponent of the highlights.", .initial = {1},
             .range = AT_LEAST(0)},
            {"emission", COLOR(MAP_RADIANCE), "The radiance that leaves the front.", .range = AT_LEAST(0)},
            NORMAL_FIELDS,
        },
};

const object_type principled_type = {
    MATERIAL("principled", MATERIAL_PRINCIPLED),
    .help = "The metallic-roughness model of glTF.",
    .fields =
        (const field[]){
            {"color", COLOR(MAP_COLOR), "The base colour.", .initial = {0.8}, .range = FROM_TO(0, 1)},
            {"metallic", NUMBER(MAP_METALLIC), "0 is plastic or paint, 1 is metal.", .range = FROM_TO(0, 1)},
            {"roughness", NUMBER(MAP_ROUGHNESS), "GGX's alpha is its square; 0 is sharp.", .initial = {0.5},
             .range = FROM_TO(0, 1)},
            {"ior", &float_field, AT(ior), "The index of refraction of what is not metal.", .initial = {1.5},
             .range = FROM_TO(1, 100)},
            {"transmission", NUMBER(MAP_TRANSMISSION), "The share of what is not metal that is glass.",
             .range = FROM_TO(0, 1)},
            {"thin", &boolean_field, AT(thin), "That glass is a pane, which bends no ray.",
             .initial = {false}},
            {"absorption", &color_field, AT(absorption), "Beer's coefficient inside, per unit of length.",
             .range = AT_LEAST(0)},
            {"emission", COLOR(MAP_RADIANCE), "The radiance that leaves the front.", .range = AT_LEAST(0)},
            {"opacity", NUMBER(MAP_OPACITY), "The share of the surface that is there at all.", .initial = {1},
             .range = FROM_TO(0, 1)},
            {"alpha_cutoff", &float_field, AT(alpha_cutoff),
             "If above 0, the surface is solid where the opacity reaches this, and absent elsewhere.",
             .range = AT_LEAST(0)},
            {"hide_back", &boolean_field, AT(hide_back),
             "The camera sees through its back, as in a game. It still casts shadows.", .initial = {false}},
            NORMAL_FIELDS,
        },
};

/* Pushes the part's material. */
static bool read_part(lua_State *L, int index, mix_part *part, error *err)
{
    const field weight = {.range = AT_LEAST(0)};
    if (!lua_istable(L, index) || lua_rawlen(L, index) != 2)
        return message_mismatch(L, index, "{ weight, material }", err);
    lua_rawgeti(L, index, 1);
    if (!float_field.read(L, index + 1, &weight, &part->weight, err))
        return error_prefix(err, "has a weight that ");
    lua_pop(L, 1);
    lua_rawgeti(L, index, 2);
    return read_material(L, index + 1, NULL, &part->material, err) ||
           error_prefix(err, "has a second item that ");
}

/* Keeps the array in a userdata, whose user value lists the materials. */
static bool read_parts(lua_State *L, int index, const field *declared, void *value, error *err)
{
    (void)declared;
    size_t count = lua_istable(L, index) ? lua_rawlen(L, index) : 0;
    if (count == 0 || count >= MATERIAL_PART_LIMIT)
        return message_mismatch(L, index, "a list of 1 to 4095 of { weight, material }", err);
    mix_part *items = lua_newuserdatauv(L, count * sizeof *items, 1);
    lua_newtable(L);
    bool has_weight = false;
    for (size_t i = 0; i < count; i++) {
        lua_rawgeti(L, index, (lua_Integer)i + 1);
        if (!read_part(L, lua_gettop(L), &items[i], err))
            return error_prefix(err, "item %zu ", i + 1);
        lua_rawseti(L, -3, (lua_Integer)i + 1);
        lua_pop(L, 1);
        has_weight |= items[i].weight > 0;
    }
    lua_setiuservalue(L, -2, 1);
    lua_replace(L, index);
    *(part_list *)value = (part_list){items, count};
    return has_weight || error_set(err, "must have a weight above 0");
}

static void push_parts(lua_State *L, const field *declared, const void *value)
{
    (void)declared;
    part_list parts = *(const part_list *)value;
    lua_getiuservalue(L, -1, 1);
    lua_newtable(L);
    for (size_t i = 0; i < parts.count; i++) {
        lua_createtable(L, 2, 0);
        lua_pushnumber(L, message_decimal(parts.items[i].weight));
        lua_rawseti(L, -2, 1);
        lua_rawgeti(L, -3, (lua_Integer)i + 1);
        lua_rawseti(L, -2, 2);
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
    lua_remove(L, -2);
}

static const field_kind parts_field = {"{ [1]: number, [2]: ptlua.material }[]", sizeof(part_list),
                                       .kept = true, .read = read_parts, .push = push_parts};

static bool take_parts(lua_State *L, object *self, int table, lua_Integer count, error *err)
{
    if (object_has(self, "parts"))
        return error_set(err, "the parts are given twice: as 'parts', and as items");
    if ((lua_Unsigned)count != lua_rawlen(L, table))
        return error_set(err, "item %lld is nil", (lua_Integer)lua_rawlen(L, table) + 1);
    lua_pushvalue(L, table);
    return object_set_field(L, -2, "parts", err);
}

const object_type mix_type = {
    MATERIAL("mix", MATERIAL_MIX),
    .help = "Picks one of several materials, with the probability of its weight.",
    .take_items = take_parts,
    .fields =
        (const field[]){
            {"parts", &parts_field, offsetof(material_object, parts),
             "The items of the table: { weight, material }, ...", .presence = FIELD_COMPUTED},
            {0},
        },
};
