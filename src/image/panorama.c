/* Each new pixel's outline is drawn on the old picture, in coordinates in which area is proportional to solid
 * angle within an old pixel, and the mean inside it is taken exactly. */
#include "image/panorama.h"

#include "base/memory.h"
#include "base/thread_pool.h"
#include "image/coverage.h"

#include <math.h>
#include <stdlib.h>

/* A curved outline is drawn in straight pieces, each at most this fraction of a full turn in longitude. */
enum { PIECES_IN_A_TURN = 1024 };
/* A panorama's pixel is cut into cells so small that one which touches a face lies well in front of it. */
enum { CELLS_FROM_POLE_TO_POLE = 64 };
static const double least_depth = 0.5;

const char *const cube_face_names[CUBE_FACE_COUNT] = {"px", "nx", "py", "ny", "pz", "nz"};

enum { RIGHT, DOWN, AHEAD };
static const double face_axes[CUBE_FACE_COUNT][3][3] = {
    {{0, 0, -1}, {0, -1, 0}, {1, 0, 0}}, {{0, 0, 1}, {0, -1, 0}, {-1, 0, 0}},
    {{1, 0, 0}, {0, 0, 1}, {0, 1, 0}},   {{1, 0, 0}, {0, 0, -1}, {0, -1, 0}},
    {{1, 0, 0}, {0, -1, 0}, {0, 0, 1}},  {{-1, 0, 0}, {0, -1, 0}, {0, 0, -1}},
};

static double z_sign(cube_layout layout)
{
    return layout == CUBE_OPENGL ? 1 : -1;
}

void panorama_direction(double u, double v, double direction[3])
{
    double longitude = 2 * M_PI * (u - 0.5), radius = sin(M_PI * v);
    direction[0] = radius * sin(longitude);
    direction[1] = cos(M_PI * v);
    direction[2] = -radius * cos(longitude);
}

double panorama_solid_angle(int width, int height, int row)
{
    return 4 * M_PI / width * sin(M_PI * (row + 0.5) / height) * sin(M_PI / 2 / height);
}

/* From a cube to a panorama. */

typedef struct {
    weighted_image faces[CUBE_FACE_COUNT];
    cube_layout layout;
    image *panorama;
    int cells_across, cells_down; /* in a pixel */
    double (*meridians)[3];       /* where each edge between columns of cells crosses the equator */
} unfolding;

static double dot(const double first[3], const double second[3])
{
    return first[0] * second[0] + first[1] * second[1] + first[2] * second[2];
}

/* Adds the part of a cell that lies on one face. */
static void add_cell(coverage_sum *sum, const weighted_image *face, const double axes[3][3],
                     double corners[4][3])
{
    double half = face->picture->width / 2.0;
    image_point points[4];
    for (int i = 0; i < 4; i++) {
        double depth = dot(corners[i], axes[AHEAD]);
        points[i] = (image_point){half + half / depth * dot(corners[i], axes[RIGHT]),
                                  half + half / depth * dot(corners[i], axes[DOWN])};
    }
    for (int i = 0; i < 4; i++)
        coverage_add_edge(sum, face, (int)points[0].y, points[i], points[(i + 1) % 4]);
}

/* Adds the cells of pixel `x` between two parallels, each given by its point at u = 0.75, towards +X. */
static void add_cells(coverage_sum *sum, const unfolding *job, int x, const double *upper,
                      const double *lower)
{
    for (int column = x * job->cells_across; column < (x + 1) * job->cells_across; column++) {
        double corners[4][3];
        for (int i = 0; i < 4; i++) {
            const double *meridian = job->meridians[column + (i == 1 || i == 2)],
                         *parallel = i < 2 ? upper : lower;
            corners[i][0] = parallel[0] * meridian[0];
            corners[i][1] = parallel[1];
            corners[i][2] = parallel[0] * meridian[2] * z_sign(job->layout);
        }
        for (int axis = 0; axis < 3; axis++) {
            int face = 2 * axis + (corners[0][axis] < 0);
            if (fabs(corners[0][axis]) >= least_depth)
                add_cell(sum, &job->faces[face], face_axes[face], corners);
        }
    }
}

static void unfold_row(void *context, size_t row)
{
    const unfolding *job = context;
    double parallels[CELLS_FROM_POLE_TO_POLE + 1][3];
    for (int i = 0; i <= job->cells_down; i++)
        panorama_direction(0.75, ((double)row + (double)i / job->cells_down) / job->panorama->height,
                           parallels[i]);
    for (int x = 0; x < job->panorama->width; x++) {
        coverage_sum sum = {0};
        for (int i = 0; i < job->cells_down; i++)
            add_cells(&sum, job, x, parallels[i], parallels[i + 1]);
        coverage_mean(&sum, image_pixel(job->panorama, x, (int)row));
    }
}

/* In proportion to each pixel's solid angle. */
static float *face_weights(int size, error *err)
{
    float *weights = memory_allocate((size_t)size * (size_t)size, sizeof *weights, err);
    for (int y = 0; weights && y < size; y++)
        for (int x = 0; x < size; x++) {
            double s = (2.0 * x + 1) / size - 1, t = (2.0 * y + 1) / size - 1, squared = 1 + s * s + t * t;
            weights[(size_t)y * (size_t)size + (size_t)x] = (float)(1 / (squared * sqrt(squared)));
        }
    return weights;
}

static bool check_faces(image *const faces[CUBE_FACE_COUNT], error *err)
{
    for (int i = 0; i < CUBE_FACE_COUNT; i++) {
        if (faces[i]->width != faces[i]->height)
            return error_set(err, "a cube's faces must be square, and %s is %d x %d pixels",
                             cube_face_names[i], faces[i]->width, faces[i]->height);
        if (!image_check_same_size(faces[0], faces[i], err))
            return error_prefix(err, "cube faces %s and %s: ", cube_face_names[0], cube_face_names[i]);
    }
    return true;
}

bool panorama_from_cube(image **result, image *const faces[CUBE_FACE_COUNT], cube_layout layout, int width,
                        int threads, error *err)
{
    int size = faces[0]->width;
    if (width == 0)
        width = 4 * size;
    int height = width - width / 2;
    unfolding job = {.layout = layout};
    if (!check_faces(faces, err) || !image_create(&job.panorama, width, height, err))
        return false;
    job.cells_across = (PIECES_IN_A_TURN - 1) / width + 1;
    job.cells_down = (CELLS_FROM_POLE_TO_POLE - 1) / height + 1;
    size_t columns = (size_t)width * (size_t)job.cells_across;
    job.meridians = memory_allocate(columns + 1, sizeof *job.meridians, err);
    for (size_t i = 0; job.meridians && i <= columns; i++)
        panorama_direction((double)i / (double)columns, 0.5, job.meridians[i]);
    float *weights = job.meridians ? face_weights(size, err) : NULL;
    for (int i = 0; i < CUBE_FACE_COUNT; i++)
        job.faces[i] = (weighted_image){faces[i], false, weights, 1, (size_t)size};
    bool done = weights && thread_pool_for(threads, (size_t)height, unfold_row, &job, err);
    memory_free(job.meridians);
    memory_free(weights);
    if (done)
        *result = job.panorama;
    else
        image_release(job.panorama);
    return done;
}

/* From a panorama to a cube. */

typedef struct {
    weighted_image panorama;
    const double *row_tops; /* the y of a direction at the top of each row, and at the bottom of the last */
    cube_layout layout;
    image **faces;
} folding;

/* A point on the cube, and where it is in the panorama. */
typedef struct {
    double direction[3];
    image_point place;
} outline_point;

static outline_point locate(const folding *job, const double direction[3])
{
    const image *panorama = job->panorama.picture;
    double y = direction[1] / sqrt(dot(direction, direction));
    int row = (int)fmin(acos(y) / M_PI * panorama->height, panorama->height - 1);
    double u = 0.5 + atan2(direction[0], -direction[2]) / (2 * M_PI);
    double into_row = (job->row_tops[row] - y) / (job->row_tops[row] - job->row_tops[row + 1]);
    return (outline_point){{direction[0], direction[1], direction[2]}, {u * panorama->width, row + into_row}};
}

static outline_point face_corner(const folding *job, int face, int x, int y)
{
    double size = job->faces[face]->width, direction[3];
    for (int i = 0; i < 3; i++)
        direction[i] = (2 * x - size) * face_axes[face][RIGHT][i] +
                       (2 * y - size) * face_axes[face][DOWN][i] + size * face_axes[face][AHEAD][i];
    direction[2] *= z_sign(job->layout);
    return locate(job, direction);
}

static bool is_pole(const outline_point *point)
{
    return point->direction[0] == 0 && point->direction[2] == 0;
}

static void add_arc(coverage_sum *sum, const folding *job, int base, const outline_point *from,
                    const outline_point *to)
{
    if (is_pole(from) || is_pole(to)) /* It runs down a column. */
        return;
    double width = job->panorama.picture->width;
    image_point end = to->place;
    if (fabs(end.x - from->place.x) > width / 2)
        end.x -= copysign(width, end.x - from->place.x);
    if (fabs(end.x - from->place.x) * PIECES_IN_A_TURN <= width) {
        coverage_add_edge(sum, &job->panorama, base, from->place, end);
        return;
    }
    double halfway[3];
    for (int i = 0; i < 3; i++)
        halfway[i] = (from->direction[i] + to->direction[i]) / 2;
    outline_point middle = locate(job, halfway);
    add_arc(sum, job, base, from, &middle);
    add_arc(sum, job, base, &middle, to);
}

static void fold_row(void *context, size_t item)
{
    const folding *job = context;
    int size = job->faces[0]->width, face = (int)item / size, y = (int)item % size;
    double up = face_axes[face][AHEAD][1];
    outline_point corners[4] = {[1] = face_corner(job, face, 0, y), face_corner(job, face, 0, y + 1)};
    for (int x = 0; x < size; x++) {
        corners[0] = corners[1];
        corners[3] = corners[2];
        corners[1] = face_corner(job, face, x + 1, y);
        corners[2] = face_corner(job, face, x + 1, y + 1);
        /* Where a pixel touches a pole, the panorama's edge closes its outline. As the base, it adds nothing.
         */
        bool at_pole = up != 0 && abs(2 * x + 1 - size) <= 1 && abs(2 * y + 1 - size) <= 1;
        int base = !at_pole ? (int)corners[0].place.y : up > 0 ? 0 : job->panorama.picture->height;
        coverage_sum sum = {0};
        for (int i = 0; i < 4; i++)
            add_arc(&sum, job, base, &corners[i], &corners[(i + 1) % 4]);
        coverage_mean(&sum, image_pixel(job->faces[face], x, y));
    }
}

bool panorama_to_cube(image *faces[CUBE_FACE_COUNT], const image *panorama, cube_layout layout, int size,
                      int threads, error *err)
{
    if (size == 0)
        size = (panorama->width + 3) / 4;
    int height = panorama->height;
    float *weights = memory_allocate((size_t)height, sizeof *weights, err);
    double *row_tops = weights ? memory_allocate((size_t)height + 1, sizeof *row_tops, err) : NULL;
    bool done = row_tops != NULL;
    for (int row = 0; done && row <= height; row++) {
        row_tops[row] = cos(M_PI * row / height);
        if (row < height)
            weights[row] = (float)panorama_solid_angle(panorama->width, height, row);
    }
    for (int i = 0; i < CUBE_FACE_COUNT; i++) {
        faces[i] = NULL;
        done = done && image_create(&faces[i], size, size, err);
    }
    folding job = {{panorama, true, weights, 0, 1}, row_tops, layout, faces};
    done = done && thread_pool_for(threads, CUBE_FACE_COUNT * (size_t)size, fold_row, &job, err);
    memory_free(weights);
    memory_free(row_tops);
    if (!done)
        cube_release(faces);
    return done;
}

void cube_release(image *faces[CUBE_FACE_COUNT])
{
    for (int i = 0; i < CUBE_FACE_COUNT; i++) {
        image_release(faces[i]);
        faces[i] = NULL;
    }
}
