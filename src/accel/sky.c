#include "accel/sky.h"

#include "base/memory.h"

#include <math.h>

/* The kernel finds a texel by a 32-bit offset in bytes. */
enum { TEXEL_LIMIT = 1 << 28 };

static void release_map(void *data)
{
    sky_map *map = data;
    if (!map || --map->references > 0)
        return;
    memory_free(map->texels);
    distribution_free(&map->rows);
    distribution_free(&map->columns);
    memory_free(map);
}

/* Copies a row's texels, and returns their mean. */
static double copy_row(sky_map *map, const image *picture, size_t y)
{
    size_t width = (size_t)map->width;
    double total = 0;
    for (size_t i = y * width; i < (y + 1) * width; i++)
        for (size_t channel = 0; channel < 3; channel++) {
            float value = picture->pixels[3 * i + channel];
            total += map->texels[i].radiance[channel] = value > 0 && isfinite(value) ? value : 0;
        }
    return total / (3.0 * (double)width);
}

/* Materials' own rays find the even part of a sky, so light samples go mostly to what stands out above the
 * mean (Karlík et al. 2019, "MIS compensation"). Returns the row's summed weight. */
static double weigh_row(sky_map *map, uint32_t y, double *weights)
{
    double total = 0;
    for (int x = 0; x < map->width; x++) {
        const float *color = map->texels[(size_t)y * (size_t)map->width + (size_t)x].radiance;
        double brightness = ((double)color[0] + color[1] + color[2]) / 3,
               excess = brightness - map->mean_radiance;
        total += weights[x] = excess > brightness / 8 ? excess : brightness / 8;
    }
    distribution_fill(&map->columns, y, weights);
    return total;
}

static double share_of_sphere(uint32_t y, uint32_t height)
{
    return (cos(M_PI * y / height) - cos(M_PI * (y + 1) / height)) / 2;
}

static bool fill_map(sky_map *map, const image *picture, error *err)
{
    uint32_t width = (uint32_t)map->width, height = (uint32_t)map->height;
    if ((size_t)width * height > TEXEL_LIMIT)
        return error_set(err, "an environment map of %u x %u is over the limit of %d texels", width, height,
                         TEXEL_LIMIT);
    map->texels = memory_allocate((size_t)width * height, sizeof(sky_texel), err);
    if (!map->texels || !distribution_create(&map->rows, height, 1, err) ||
        !distribution_create(&map->columns, width, height, err))
        return false;
    double *row_weights = memory_allocate((size_t)width + height, sizeof(double), err);
    if (!row_weights)
        return false;
    for (uint32_t y = 0; y < height; y++)
        map->mean_radiance += copy_row(map, picture, y) * share_of_sphere(y, height);
    for (uint32_t y = 0; y < height; y++)
        row_weights[y] = weigh_row(map, y, row_weights + height) * share_of_sphere(y, height);
    distribution_fill(&map->rows, 0, row_weights);
    memory_free(row_weights);
    for (uint32_t y = 0; y < height; y++) {
        float row_density = distribution_chance(&map->rows, 0, y) * (float)height * (float)width;
        for (uint32_t x = 0; x < width; x++)
            map->texels[(size_t)y * width + x].density =
                row_density * distribution_chance(&map->columns, y, x);
    }
    return true;
}

static sky_map *retain_map_of(image *picture, error *err)
{
    if (!picture->derived.data) {
        sky_map *map = memory_allocate(1, sizeof *map, err);
        if (!map)
            return NULL;
        *map = (sky_map){.references = 1, .width = picture->width, .height = picture->height};
        if (!fill_map(map, picture, err)) {
            release_map(map);
            return NULL;
        }
        picture->derived = (attachment){map, release_map};
    }
    sky_map *map = picture->derived.data;
    map->references++;
    return map;
}

bool sky_update(sky *compiled, const environment *source, error *err)
{
    sky_free(compiled);
    if (!source)
        return true;
    if (source->map) {
        compiled->map = retain_map_of(source->map, err);
        if (!compiled->map)
            return false;
    }
    for (int channel = 0; channel < 3; channel++) {
        compiled->tint[channel] = source->color[channel] * source->scale;
        compiled->mean_radiance +=
            compiled->tint[channel] / 3 * (source->map ? compiled->map->mean_radiance : 1);
    }
    compiled->turn = (float)(source->rotation / 360.0 - floor(source->rotation / 360.0));
    return true;
}

void sky_free(sky *compiled)
{
    release_map(compiled->map);
    *compiled = (sky){0};
}
