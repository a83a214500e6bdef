/* pt.sphere, pt.quad and pt.box. */
#include "bind/node.h"

#include "scene/primitives.h"

const object_type sphere_type = {
    NODE_TYPE("sphere", node_object, NODE_SPHERE),
    .help = "An exact sphere; under a transform, an ellipsoid.",
    .methods = shape_methods,
    .update = node_update,
    .fields =
        (const field[]){
            {"center", &vector_field, NODE_AT(center), "Its middle.", .initial = {0, 0, 0}},
            {"radius", &float_field, NODE_AT(radius), "Half its width.", .initial = {1}, .range = ABOVE(0)},
            SHAPE_FIELDS,
        },
};

typedef struct {
    node_object base;
    float corner[3], u[3], v[3];
} quad_object;

static bool update_quad(lua_State *L, object *header, int index, const field *changed, error *err)
{
    quad_object *self = (quad_object *)header;
    if (!node_is_reshaped(changed))
        return true;
    geometry *mesh;
    if (!node_update(L, header, index, changed, err) ||
        !primitive_quad(&mesh, self->corner, self->u, self->v, err))
        return false;
    /* Only a new quad is refused: assigning `u` and then `v` may pass through one with no area. */
    node_set_geometry(&self->base, mesh);
    return changed || mesh->triangle_count > 0 || error_set(err, "'u' and 'v' span no area");
}

const object_type quad_type = {
    NODE_TYPE("quad", quad_object, NODE_MESH),
    GEOMETRY_HOLDER,
    .help = "A parallelogram, whose front is u × v.",
    .update = update_quad,
    .fields =
        (const field[]){
            {"corner", &vector_field, offsetof(quad_object, corner), "Where both sides start.",
             .initial = {0, 0, 0}},
            {"u", &vector_field, offsetof(quad_object, u), "The first side.", .presence = FIELD_REQUIRED},
            {"v", &vector_field, offsetof(quad_object, v), "The second side.", .presence = FIELD_REQUIRED},
            SHAPE_FIELDS,
        },
};

typedef struct {
    node_object base;
    float min[3], max[3];
} box_object;

static bool update_box(lua_State *L, object *header, int index, const field *changed, error *err)
{
    box_object *self = (box_object *)header;
    if (!node_is_reshaped(changed))
        return true;
    geometry *mesh;
    if (!node_update(L, header, index, changed, err) || !primitive_box(&mesh, self->min, self->max, err))
        return false;
    node_set_geometry(&self->base, mesh);
    return true;
}

const object_type box_type = {
    NODE_TYPE("box", box_object, NODE_MESH),
    GEOMETRY_HOLDER,
    .help = "A box along the axes, facing out.",
    .update = update_box,
    .fields =
        (const field[]){
            {"min", &vector_field, offsetof(box_object, min), "One corner.", .initial = {0, 0, 0}},
            {"max", &vector_field, offsetof(box_object, max), "The opposite corner.", .initial = {1, 1, 1}},
            SHAPE_FIELDS,
        },
};
