/* pt.point_light and pt.directional_light. */
#include "bind/node.h"

static bool is_zero(const float parts[3])
{
    return parts[0] == 0 && parts[1] == 0 && parts[2] == 0;
}

static bool update_light(lua_State *L, object *header, int index, const field *changed, error *err)
{
    const node *light = &((node_object *)header)->data;
    if (header->type == &point_light_type && is_zero(light->attenuation))
        return error_set(err, "field 'attenuation' must have a part above 0");
    if (header->type == &directional_light_type && is_zero(light->direction))
        return error_set(err, "field 'direction' must not be of length 0");
    return node_update(L, header, index, changed, err);
}

const object_type point_light_type = {
    NODE_TYPE("point_light", node_object, NODE_POINT_LIGHT),
    .help = "Light from one point, the same in every direction.",
    .update = update_light,
    .fields =
        (const field[]){
            {"position", &vector_field, NODE_AT(center), "Where it is.", .initial = {0, 0, 0}},
            {"intensity", &color_field, NODE_AT(intensity), "Its power per steradian.", .initial = {1},
             .range = AT_LEAST(0)},
            {"attenuation", &vector_field, NODE_AT(attenuation),
             "At distance d, the light is divided by a + b d + c d².", .initial = {0, 0, 1},
             .range = AT_LEAST(0)},
            NODE_FIELDS,
        },
};

const object_type directional_light_type = {
    NODE_TYPE("directional_light", node_object, NODE_DIRECTIONAL_LIGHT),
    .help = "Parallel light from far away.",
    .update = update_light,
    .fields =
        (const field[]){
            {"direction", &vector_field, NODE_AT(direction), "The way the light travels.",
             .initial = {0, -1, 0}},
            {"irradiance", &color_field, NODE_AT(intensity), "On a surface that faces it.", .initial = {1},
             .range = AT_LEAST(0)},
            NODE_FIELDS,
        },
};
