#include "bind/camera.h"

#include "bind/transform.h"
#include "bind/vector.h"
#include "render/render.h"

#define AT(member) offsetof(camera_object, member)

static float distance_to_target(const camera_object *self)
{
    return hypotf(hypotf(self->target[0] - self->eye[0], self->target[1] - self->eye[1]),
                  self->target[2] - self->eye[2]);
}

/* Brings `eye`, `target` and `up` into line with a transform, putting the target `distance` ahead. */
static void follow_transform(camera_object *self, float distance)
{
    float(*columns)[4] = self->data.to_world.columns;
    for (int axis = 0; axis < 3; axis++)
        vector_normalize(columns[axis]);
    for (int axis = 0; axis < 3; axis++) {
        self->eye[axis] = columns[3][axis];
        self->up[axis] = columns[1][axis];
        self->target[axis] = columns[3][axis] - distance * columns[2][axis];
    }
    object_forget(&self->header, "eye");
    object_forget(&self->header, "target");
    object_forget(&self->header, "up");
}

static bool check_new_camera(const camera_object *self, error *err)
{
    const object *header = &self->header;
    if (!object_has(header, "transform"))
        return object_has(header, "eye") || error_set(err, "needs 'eye', or 'transform'");
    if (object_has(header, "eye") || object_has(header, "target") || object_has(header, "up"))
        return error_set(err, "takes 'transform' or 'eye', 'target' and 'up', not both");
    if (self->data.aperture > 0 && !object_has(header, "focus"))
        return error_set(err, "with 'transform' there is no target to focus on: 'aperture' needs 'focus'");
    return true;
}

static bool update_camera(lua_State *L, object *header, int index, const field *changed, error *err)
{
    (void)L, (void)index;
    camera_object *self = (camera_object *)header;
    if (!changed && !check_new_camera(self, err))
        return false;
    bool aimed = !changed || changed->kind == &vector_field || changed->kind == &transform_field;
    if (aimed && object_has(header, "transform") && !(changed && changed->kind == &vector_field)) {
        follow_transform(self, changed                       ? distance_to_target(self)
                               : object_has(header, "focus") ? self->data.focus
                                                             : 1);
    } else if (aimed) {
        if (!transform_look_at(&self->data.to_world, self->eye, self->target, self->up, err))
            return false;
        object_forget(header, "transform");
    }
    if (!object_has(header, "focus"))
        self->data.focus = distance_to_target(self) > 0 ? distance_to_target(self) : 1;
    return true;
}

static int l_ray(lua_State *L)
{
    const camera_object *self = object_argument(L, 1, "camera", "camera:ray");
    float x, y, origin[3], direction[3];
    int width, height;
    field_argument(L, 2, "camera:ray", &(field){"x", .kind = &float_field}, &x);
    field_argument(L, 3, "camera:ray", &(field){"y", .kind = &float_field}, &y);
    field_argument(L, 4, "camera:ray", &(field){"the width", &int_field, .range = AT_LEAST(1)}, &width);
    field_argument(L, 5, "camera:ray", &(field){"the height", &int_field, .range = AT_LEAST(1)}, &height);
    error err;
    message_check(L, render_camera_ray(&self->data, x, y, width, height, origin, direction, &err),
                  "camera:ray", &err);
    vector_push_floats(L, origin);
    vector_push_floats(L, direction);
    return 2;
}

const object_type camera_type = {
    "camera",
    "pt.camera",
    .help = "Where the picture is taken from.",
    .size = sizeof(camera_object),
    .methods = (const luaL_Reg[]){{"ray", l_ray}, {0}},
    .update = update_camera,
    .fields =
        (const field[]){
            {"eye", &vector_field, AT(eye), "Where it is. Needed, unless 'transform' is given.",
             .presence = FIELD_COMPUTED, .view_only = true},
            {"target", &vector_field, AT(target), "What it looks at.", .initial = {0, 0, 0},
             .view_only = true},
            {"up", &vector_field, AT(up), "What is up in the picture.", .initial = {0, 1, 0},
             .view_only = true},
            {"fov", &float_field, AT(data.fov), "The vertical field of view, in degrees.", .initial = {40},
             .range = BETWEEN(0, 180), .view_only = true},
            {"aperture", &float_field, AT(data.aperture), "The lens's radius; 0 keeps everything sharp.",
             .range = AT_LEAST(0), .view_only = true},
            {"focus", &float_field, AT(data.focus),
             "The distance to the sharp plane; if absent, to the target.", .presence = FIELD_COMPUTED,
             .range = ABOVE(0), .view_only = true},
            {"transform", &transform_field, AT(data.to_world),
             "Places a camera that looks along -Z with +Y up, in place of 'eye', 'target' and 'up'.",
             .presence = FIELD_COMPUTED, .view_only = true},
            {"ortho_height", &float_field, AT(data.ortho_height),
             "Makes it orthographic, with a view of this height.", .presence = FIELD_OPTIONAL,
             .range = ABOVE(0), .view_only = true},
            {0},
        },
};
