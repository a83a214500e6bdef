/* Andersson, Nilsson, Akenine-Möller, Oskarsson, Åström and Fairchild, "FLIP: A Difference Evaluator for
 * Alternating Images" (2020). Every filter there is a sum of separable ones. The work goes a tile at a time,
 * which stays in the cache and gives the compiler loops of a fixed length to vectorise. */
#include "image/flip.h"

#include "base/memory.h"
#include "image/tone.h"

#include <math.h>
#include <string.h>

/* A screen 0.7 m wide with 3840 pixels, seen from 0.7 m. */
static const double pixels_per_degree = 3840 * M_PI / 180;

enum { RADIUS = 10, FEATURE_RADIUS = 9 }; /* three standard deviations of the widest filters */
enum { TAPS = 2 * RADIUS + 1, TILE = 64, PADDED = TILE + 2 * RADIUS, TILE_AREA = TILE * TILE };

/* Linear sRGB to XYZ, divided by the XYZ of white, and back. */
static const float xyz_from_rgb[3][3] = {{0.4339499F, 0.3762098F, 0.1898403F},
                                         {0.2126729F, 0.7151521F, 0.0721750F},
                                         {0.0177566F, 0.1094680F, 0.8727755F}};
static const float rgb_from_xyz[3][3] = {{3.0799551F, -1.5371390F, -0.5428161F},
                                         {-0.9212586F, 1.8760111F, 0.0452475F},
                                         {0.0528874F, -0.2040259F, 1.1511385F}};

typedef struct {
    float luminance[TAPS], red_green[TAPS], blue_yellow[2][TAPS];
    float blue_yellow_shares[2];
    float smooth[TAPS], edge[TAPS], point[TAPS]; /* a Gaussian and its two derivatives */
    float largest_color_distance;
} flip_filters;

/* A tile as the eye takes it in. */
typedef struct {
    float luminance[TILE_AREA], red_green[TILE_AREA], blue_yellow[2][TILE_AREA];
    float edge[2][TILE_AREA], point[2][TILE_AREA]; /* along x and y */
} seen_tile;

typedef struct {
    flip_filters filters;
    float opponents[3][PADDED * PADDED];
    float filtered_rows[PADDED * TILE];
    seen_tile picture, reference;
} flip_workspace;

static void transform_color(float result[3], const float matrix[3][3], const float color[3])
{
    for (int row = 0; row < 3; row++)
        result[row] = matrix[row][0] * color[0] + matrix[row][1] * color[1] + matrix[row][2] * color[2];
}

static void clipped_xyz(float xyz[3], const float rgb[3])
{
    transform_color(xyz, xyz_from_rgb, (float[]){tone_clip(rgb[0]), tone_clip(rgb[1]), tone_clip(rgb[2])});
}

/* CIELAB, with the chroma scaled by the lightness for the Hunt effect. */
static void hunt_lab(float lab[3], const float rgb[3])
{
    const float knee = 6.0F / 29;
    float xyz[3];
    clipped_xyz(xyz, rgb);
    for (int i = 0; i < 3; i++)
        xyz[i] =
            xyz[i] > knee * knee * knee ? powf(xyz[i], 1.0F / 3) : xyz[i] / (3 * knee * knee) + 4.0F / 29;
    lab[0] = 116 * xyz[1] - 16;
    lab[1] = 0.01F * lab[0] * 500 * (xyz[0] - xyz[1]);
    lab[2] = 0.01F * lab[0] * 200 * (xyz[1] - xyz[2]);
}

static float length_of(float x, float y)
{
    return sqrtf(x * x + y * y);
}

/* The HyAB distance, compressed. */
static float color_distance(const float first_rgb[3], const float second_rgb[3])
{
    float first[3], second[3];
    hunt_lab(first, first_rgb);
    hunt_lab(second, second_rgb);
    return powf(fabsf(first[0] - second[0]) + length_of(first[1] - second[1], first[2] - second[2]), 0.7F);
}

/* Scales the positive weights to a sum of 1 and the negative ones to -1. Returns the positive ones' old sum.
 */
static double normalize(float *taps)
{
    double sums[2] = {0};
    for (int i = 0; i < TAPS; i++)
        sums[taps[i] < 0] += fabsf(taps[i]);
    for (int i = 0; i < TAPS; i++)
        taps[i] = (float)(taps[i] / sums[taps[i] < 0]);
    return sums[0];
}

/* One term, a √(π / b) exp(-π² r² / b), of a contrast sensitivity function. Returns its sum over the plane.
 */
static double make_sensitivity(float *taps, double a, double b)
{
    for (int i = 0; i < TAPS; i++) {
        double degrees = (i - RADIUS) / pixels_per_degree;
        taps[i] = (float)exp(-M_PI * M_PI * degrees * degrees / b);
    }
    double sum = normalize(taps);
    return a * sqrt(M_PI / b) * sum * sum;
}

static void make_filters(flip_filters *filters)
{
    make_sensitivity(filters->luminance, 1, 0.0047);
    make_sensitivity(filters->red_green, 1, 0.0053);
    double wide = make_sensitivity(filters->blue_yellow[0], 34.1, 0.04);
    double narrow = make_sensitivity(filters->blue_yellow[1], 13.5, 0.025);
    filters->blue_yellow_shares[0] = (float)(wide / (wide + narrow));
    filters->blue_yellow_shares[1] = (float)(narrow / (wide + narrow));

    double deviation = 0.5 * 0.082 * pixels_per_degree;
    for (int offset = -FEATURE_RADIUS; offset <= FEATURE_RADIUS; offset++) {
        double x = offset / deviation;
        double gaussian = exp(-x * x / 2);
        filters->smooth[RADIUS + offset] = (float)gaussian;
        filters->edge[RADIUS + offset] = (float)(-x * gaussian);
        filters->point[RADIUS + offset] = (float)((x * x - 1) * gaussian);
    }
    normalize(filters->smooth);
    normalize(filters->edge);
    normalize(filters->point);
    filters->largest_color_distance = color_distance((float[]){0, 1, 0}, (float[]){0, 0, 1});
}

/* Filters one row of a tile, whose taps lie `step` floats apart in the source. */
static void filter_line(float *restrict line, const float *restrict source, size_t step, const float *taps)
{
    memset(line, 0, TILE * sizeof *line);
    for (size_t tap = 0; tap < TAPS; tap += 3) {
        const float *first = source + tap * step, *second = first + step, *third = second + step;
        for (size_t x = 0; x < TILE; x++)
            line[x] += taps[tap] * first[x] + taps[tap + 1] * second[x] + taps[tap + 2] * third[x];
    }
}
_Static_assert(TAPS % 3 == 0, "filter_line takes three taps at a time");

static void filter_tile(float *result, flip_workspace *work, int opponent, const float *along_x,
                        const float *along_y)
{
    for (size_t y = 0; y < PADDED; y++)
        filter_line(work->filtered_rows + y * TILE, work->opponents[opponent] + y * PADDED, 1, along_x);
    for (size_t y = 0; y < TILE; y++)
        filter_line(result + y * TILE, work->filtered_rows + y * TILE, TILE, along_y);
}

static int nearest_inside(int position, int length)
{
    return position < 0 ? 0 : position < length ? position : length - 1;
}

static void see_tile(seen_tile *seen, flip_workspace *work, const image *picture, int left, int top)
{
    /* The paper's YyCxCz, less its scales and offset, which pass through the filters unchanged. */
    for (int y = 0; y < PADDED; y++)
        for (int x = 0; x < PADDED; x++) {
            float xyz[3];
            clipped_xyz(xyz, image_pixel(picture, nearest_inside(left + x - RADIUS, picture->width),
                                         nearest_inside(top + y - RADIUS, picture->height)));
            work->opponents[0][y * PADDED + x] = xyz[1];
            work->opponents[1][y * PADDED + x] = xyz[0] - xyz[1];
            work->opponents[2][y * PADDED + x] = xyz[1] - xyz[2];
        }
    const flip_filters *filters = &work->filters;
    filter_tile(seen->luminance, work, 0, filters->luminance, filters->luminance);
    filter_tile(seen->red_green, work, 1, filters->red_green, filters->red_green);
    for (int term = 0; term < 2; term++)
        filter_tile(seen->blue_yellow[term], work, 2, filters->blue_yellow[term], filters->blue_yellow[term]);
    filter_tile(seen->edge[0], work, 0, filters->edge, filters->smooth);
    filter_tile(seen->edge[1], work, 0, filters->smooth, filters->edge);
    filter_tile(seen->point[0], work, 0, filters->point, filters->smooth);
    filter_tile(seen->point[1], work, 0, filters->smooth, filters->point);
}

static void seen_color(float rgb[3], const seen_tile *seen, const flip_filters *filters, int i)
{
    float y = seen->luminance[i];
    float blue_yellow = filters->blue_yellow_shares[0] * seen->blue_yellow[0][i] +
                        filters->blue_yellow_shares[1] * seen->blue_yellow[1][i];
    transform_color(rgb, rgb_from_xyz, (float[]){y + seen->red_green[i], y, y - blue_yellow});
}

static float color_error(const flip_workspace *work, int i)
{
    /* The first 40% of the distances take up 95% of the range. */
    const float knee = 0.4F, error_at_knee = 0.95F;
    float first[3], second[3];
    seen_color(first, &work->picture, &work->filters, i);
    seen_color(second, &work->reference, &work->filters, i);
    float distance = color_distance(first, second) / work->filters.largest_color_distance;
    return distance < knee ? distance / knee * error_at_knee
                           : error_at_knee + (distance - knee) / (1 - knee) * (1 - error_at_knee);
}

static float feature_error(const seen_tile *first, const seen_tile *second, int i)
{
    float edges =
        length_of(first->edge[0][i], first->edge[1][i]) - length_of(second->edge[0][i], second->edge[1][i]);
    float points = length_of(first->point[0][i], first->point[1][i]) -
                   length_of(second->point[0][i], second->point[1][i]);
    return sqrtf(fmaxf(fabsf(edges), fabsf(points)) / (float)M_SQRT2);
}

static void compare_tile(float *errors, flip_workspace *work, const image *picture, const image *reference,
                         int left, int top)
{
    see_tile(&work->picture, work, picture, left, top);
    see_tile(&work->reference, work, reference, left, top);
    for (int y = 0; y < TILE && top + y < picture->height; y++) {
        float *row = errors + (size_t)(top + y) * (size_t)picture->width + left;
        for (int x = 0; x < TILE && left + x < picture->width; x++)
            row[x] = powf(color_error(work, y * TILE + x),
                          1 - feature_error(&work->picture, &work->reference, y * TILE + x));
    }
}

float *flip_errors(const image *picture, const image *reference, error *err)
{
    flip_workspace *work = memory_allocate(1, sizeof *work, err);
    float *errors = work ? memory_allocate(image_pixel_count(picture), sizeof *errors, err) : NULL;
    if (errors) {
        make_filters(&work->filters);
        for (int top = 0; top < picture->height; top += TILE)
            for (int left = 0; left < picture->width; left += TILE)
                compare_tile(errors, work, picture, reference, left, top);
    }
    memory_free(work);
    return errors;
}
