/* The light of a panorama, summed straight from the convention and with none of the code under test. */
#pragma once

#include "image_support.h"

static inline double dot(const double first[3], const double second[3])
{
    return first[0] * second[0] + first[1] * second[1] + first[2] * second[2];
}

/* Adds each pixel's green light to the irradiance of surfaces with these normals. */
static inline void add_panorama_irradiance(double *irradiance, const image *map, double (*normals)[3],
                                           int count)
{
    for (int y = 0; y < map->height; y++) {
        double top = cos(M_PI * y / map->height), bottom = cos(M_PI * (y + 1) / map->height);
        double polar = M_PI * (y + 0.5) / map->height, solid_angle = (top - bottom) * 2 * M_PI / map->width;
        for (int x = 0; x < map->width; x++) {
            double light = image_pixel(map, x, y)[1] * solid_angle;
            if (light == 0)
                continue;
            double turn = 2 * M_PI * ((x + 0.5) / map->width - 0.5);
            double direction[3] = {sin(polar) * sin(turn), cos(polar), -sin(polar) * cos(turn)};
            for (int i = 0; i < count; i++)
                irradiance[i] += light * fmax(dot(direction, normals[i]), 0);
        }
    }
}
