#include "accel/sky.h"

#include "base/memory.h"
#include "base/thread_pool.h"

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

static double share_of_sphere(size_t y, int height)
{
    return (cos(M_PI * (double)y / height) - cos(M_PI * (double)(y + 1) / height)) / 2;
}

/* A map in the making. Its rows are shared among threads, and their sums added in order. */
typedef struct {
    sky_map *map;
    const image *picture;
    int threads;
    double *row_sums;
    double *weights; /* a row's for each thread */
} map_draft;

/* Leaves the row's part in the mean radiance. */
static void copy_row(void *context, size_t y)
{
    const map_draft *draft = context;
    size_t width = (size_t)draft->map->width;
    double total = 0;
    for (size_t i = y * width; i < (y + 1) * width; i++)
        for (size_t channel = 0; channel < 3; channel++) {
            float value = draft->picture->pixels[3 * i + channel];
            total += draft->map->texels[i].radiance[channel] = value > 0 && isfinite(value) ? value : 0;
        }
    draft->row_sums[y] = total / (3.0 * (double)width) * share_of_sphere(y, draft->map->height);
}

/* Materials' own rays find the even part of a sky, so light samples go mostly to what stands out above the
 * mean (Karlík et al. 2019, "MIS compensation"). Leaves each row's weight. */
static void weigh_rows(void *context, int worker)
{
    const map_draft *draft = context;
    sky_map *map = draft->map;
    size_t width = (size_t)map->width;
    double *weights = &draft->weights[(size_t)worker * width];
    for (size_t y = (size_t)worker; y < (size_t)map->height; y += (size_t)draft->threads) {
        double total = 0;
        for (size_t x = 0; x < width; x++) {
            const float *color = map->texels[y * width + x].radiance;
            double brightness = ((double)color[0] + color[1] + color[2]) / 3,
                   excess = brightness - map->mean_radiance;
            total += weights[x] = excess > brightness / 8 ? excess : brightness / 8;
        }
        distribution_fill(&map->columns, (uint32_t)y, weights);
        draft->row_sums[y] = total * share_of_sphere(y, map->height);
    }
}

static void set_row_densities(void *context, size_t y)
{
    sky_map *map = context;
    float row_density =
        distribution_chance(&map->rows, 0, (uint32_t)y) * (float)map->height * (float)map->width;
    for (uint32_t x = 0; x < (uint32_t)map->width; x++)
        map->texels[y * (size_t)map->width + x].density =
            row_density * distribution_chance(&map->columns, (uint32_t)y, x);
}

static bool fill_rows(map_draft *draft, error *err)
{
    sky_map *map = draft->map;
    size_t height = (size_t)map->height;
    if (!thread_pool_for(draft->threads, height, copy_row, draft, err))
        return false;
    for (size_t y = 0; y < height; y++)
        map->mean_radiance += draft->row_sums[y];
    if (!thread_pool_run(draft->threads, weigh_rows, draft, err))
        return false;
    distribution_fill(&map->rows, 0, draft->row_sums);
    return thread_pool_for(draft->threads, height, set_row_densities, map, err);
}

static bool fill_map(sky_map *map, const image *picture, int threads, error *err)
{
    uint32_t width = (uint32_t)map->width, height = (uint32_t)map->height;
    if ((size_t)width * height > TEXEL_LIMIT)
        return error_set(err, "an environment map of %u x %u is over the limit of %d texels", width, height,
                         TEXEL_LIMIT);
    map->texels = memory_allocate((size_t)width * height, sizeof(sky_texel), err);
    if (!map->texels || !distribution_create(&map->rows, height, 1, err) ||
        !distribution_create(&map->columns, width, height, err))
        return false;
    map_draft draft = {map, picture, .threads = threads < map->height ? threads : map->height};
    draft.row_sums = memory_allocate(height + (size_t)draft.threads * width, sizeof(double), err);
    if (!draft.row_sums)
        return false;
    draft.weights = draft.row_sums + height;
    bool filled = fill_rows(&draft, err);
    memory_free(draft.row_sums);
    return filled;
}

static sky_map *retain_map_of(image *picture, int threads, error *err)
{
    if (!picture->derived.data) {
        sky_map *map = memory_allocate(1, sizeof *map, err);
        if (!map)
            return NULL;
        *map = (sky_map){.references = 1, .width = picture->width, .height = picture->height};
        if (!fill_map(map, picture, threads, err)) {
            release_map(map);
            return NULL;
        }
        picture->derived = (attachment){map, release_map};
    }
    sky_map *map = picture->derived.data;
    map->references++;
    return map;
}

bool sky_update(sky *compiled, const environment *source, int threads, error *err)
{
    sky_free(compiled);
    if (!source)
        return true;
    if (source->map) {
        compiled->map = retain_map_of(source->map, threads, err);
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
