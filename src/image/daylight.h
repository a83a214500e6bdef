/* A clear sky, the sun and level ground, as a panorama. The unit of light is such that white ground under a
 * high sun has a radiance of about 1. */
#pragma once

#include "image/image.h"

typedef struct {
    float sun[3];    /* towards the sun, of any length */
    float turbidity; /* from 2, very clear, to 10, hazy */
    float ground[3]; /* its albedo, from 0 to 1 */
    float sun_size;  /* the disc's diameter in degrees, up to 90; it softens shadows and adds no light */
    float sun_scale; /* of the disc's light; 0 leaves the sky alone */
    int width;       /* in pixels, from 8; the height is the even number nearest to half of it */
} daylight;

/* The unit direction at these degrees above the horizon, and round from -Z towards +X. */
void daylight_direction(float elevation, float azimuth, float direction[3]);

/* What the sun alone gives a surface that faces it. The panorama's disc gives the same at any width. */
void daylight_sun_irradiance(const daylight *day, double irradiance[3]);

/* Refuses values out of range. The result does not depend on `threads`. */
bool daylight_bake(image **result, const daylight *day, int threads, error *err);
