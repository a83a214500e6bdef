#include "bind/material.h"

#define AT(member) offsetof(material_object, data.member)
#define MATERIAL(word, kind)                                                                                 \
    word, "pt." word, "material", .size = sizeof(material_object), .variant = (kind),                        \
                                  .update = update_material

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

static bool update_material(lua_State *L, object *header, int index, const field *changed, error *err)
{
    (void)L, (void)index, (void)changed;
    material_object *self = (material_object *)header;
    material before = self->data;
    self->data.kind = (material_kind)header->type->variant;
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
            {"color", &color_field, AT(color), "The share of light that it reflects.", .initial = {0.5},
             .range = FROM_TO(0, 1)},
            {0},
        },
};

const object_type mirror_type = {
    MATERIAL("mirror", MATERIAL_MIRROR),
    .help = "A perfect mirror.",
    .fields =
        (const field[]){
            {"color", &color_field, AT(color), "The reflectance, at every angle.", .initial = {1},
             .range = FROM_TO(0, 1)},
            {0},
        },
};

const object_type glossy_type = {
    MATERIAL("glossy", MATERIAL_GLOSSY),
    .help = "A rough metal, with GGX microfacets.",
    .fields =
        (const field[]){
            {"color", &color_field, AT(color), "The reflectance head-on.", .initial = {1},
             .range = FROM_TO(0, 1)},
            {"roughness", &float_field, AT(roughness), "GGX's alpha is its square; 0 is sharp.",
             .initial = {0.2}, .range = FROM_TO(0, 1)},
            {0},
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
            {"color", &color_field, AT(color), "Tints the light on each crossing.", .initial = {1},
             .range = FROM_TO(0, 1)},
            {"roughness", &float_field, AT(roughness), "Frosts the surface; 0 is clear.",
             .range = FROM_TO(0, 1)},
            {"absorption", &color_field, AT(absorption), "Beer's coefficient inside, per unit of length.",
             .range = AT_LEAST(0)},
            {"thin", &boolean_field, AT(thin),
             "A pane that bends no ray, and that light sampling sees through.", .initial = {false}},
            {0},
        },
};

const object_type emissive_type = {
    MATERIAL("emissive", MATERIAL_EMISSIVE),
    .help = "Makes a shape a lamp.",
    .fields =
        (const field[]){
            {"radiance", &color_field, AT(radiance), "What leaves the front, in every direction.",
             .initial = {1}, .range = AT_LEAST(0)},
            {"two_sided", &boolean_field, AT(two_sided), "Whether the back shines too.", .initial = {false}},
            {"falloff", &float_field, AT(falloff), "Scales the radiance by the cosine to this power.",
             .range = AT_LEAST(0)},
            {"surface", &material_field, AT(surface), "What it reflects with; black if absent.",
             .presence = FIELD_OPTIONAL},
            {0},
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
