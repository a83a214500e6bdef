/* pt.sky. */
#include "bind/environment.h"

#include "bind/session.h"
#include "image/daylight.h"

#define AT(member) offsetof(sky_object, member)

typedef struct {
    environment_object base;
    daylight day;
    float elevation, azimuth;
} sky_object;

static bool update_sky(lua_State *L, object *header, int index, const field *changed, error *err)
{
    (void)index;
    sky_object *self = (sky_object *)header;
    if (changed && changed->offset < sizeof self->base) /* the tint, scale and rotation are not baked in */
        return true;
    daylight day = self->day;
    if (!object_has(header, "sun"))
        daylight_direction(self->elevation, self->azimuth, day.sun);
    else if (object_has(header, "elevation") || object_has(header, "azimuth"))
        return error_set(err, "takes 'sun' or 'elevation' and 'azimuth', not both");
    image *map;
    if (!daylight_bake(&map, &day, session_thread_count(L), err))
        return false;
    self->day = day;
    environment_set_map(&self->base, map);
    return true;
}

const object_type sky_type = {
    ENVIRONMENT_TYPE("sky", sky_object),
    .help = "An environment of clear sky, sun and level ground.",
    .update = update_sky,
    .fields =
        (const field[]){
            {"elevation", &float_field, AT(elevation), "The sun's height above the horizon, in degrees.",
             .initial = {45}, .range = FROM_TO(-90, 90)},
            {"azimuth", &float_field, AT(azimuth), "Its bearing, in degrees from -Z towards +X.",
             .initial = {135}},
            {"sun", &vector_field, AT(day.sun), "The direction towards the sun, in place of those two.",
             .presence = FIELD_COMPUTED},
            {"turbidity", &float_field, AT(day.turbidity), "From very clear to hazy.", .initial = {2.5},
             .range = FROM_TO(2, 10)},
            {"ground", &color_field, AT(day.ground), "The colour of the ground below the horizon.",
             .initial = {0.3}, .range = FROM_TO(0, 1)},
            {"sun_size", &float_field, AT(day.sun_size),
             "The disc's diameter in degrees. A larger one softens shadows, and adds no light.",
             .initial = {0.53}, .range = FROM_TO(0, 90)},
            {"sun_scale", &float_field, AT(day.sun_scale),
             "Multiplies the disc's light; 0 leaves only the sky.", .initial = {1}, .range = FROM_TO(0, 1e6)},
            {"width", &int_field, AT(day.width), "That of the panorama that it is computed on, in pixels.",
             .initial = {2048}, .range = FROM_TO(8, IMAGE_SIDE_LIMIT)},
            {"color", &color_field, AT(base.data.color), "Tints it.", .initial = {1}, .range = AT_LEAST(0)},
            ENVIRONMENT_FIELDS,
        },
};
