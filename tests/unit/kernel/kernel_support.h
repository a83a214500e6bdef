/* What the kernel's tests share: random numbers that are not the kernel's, and small scenes. */
#pragma once

#include "../model_support.h"

#include "kernel/lane_vec.h"
#include "render/render.h"
#include "render/setup.h"
#include "scene/primitives.h"

/* Strictly between 0 and 1, from the top bits of Knuth's 64-bit congruential generator. */
static inline float random_unit(void)
{
    static uint64_t state = 1;
    state = state * 6364136223846793005U + 1442695040888963407U;
    return (float)(state >> 40 | 1) * 0x1p-24F;
}

static inline float random_between(float low, float high)
{
    return low + (high - low) * random_unit();
}

static inline lane_float random_lanes(float low, float high)
{
    float values[LANES];
    for (int lane = 0; lane < LANES; lane++)
        values[lane] = random_between(low, high);
    return lane_load(values);
}

static inline lane_point random_points(void)
{
    lane_float x = random_lanes(0, 1);
    return (lane_point){x, random_lanes(0, 1)};
}

/* The direction with this z, at this many turns about the Z axis. */
static inline lane_vec direction_at(lane_float z, lane_float turns)
{
    lane_point around = lane_on_circle(turns);
    lane_float radius = lane_safe_sqrt(1 - z * z);
    return (lane_vec){radius * around.x, radius * around.y, z};
}

static inline lane_vec random_directions(float lowest_z, float highest_z)
{
    lane_float z = random_lanes(lowest_z, highest_z);
    return direction_at(z, random_lanes(0, 1));
}

/* The lanes of `mask` agree to within `tolerance` times the larger of `least_size` and their size. */
#define ASSERT_LANES(mask, actual, expected, tolerance, least_size)                                          \
    assert_lanes(#actual, mask, actual, lane_of(expected), tolerance, least_size)

static inline void assert_lanes(const char *name, lane_mask mask, lane_float actual, lane_float expected,
                                double tolerance, double least_size)
{
    lane_float limit = (float)tolerance * lane_max(lane_abs(expected), (float)least_size);
    FOR_EACH_LANE (lane, mask & mask_not(lane_at_most(lane_abs(actual - expected), limit)))
        fail_msg("%s is %.9g, not %.9g", name, (double)actual[lane], (double)expected[lane]);
}

static inline geometry *finished(geometry *mesh)
{
    error err;
    assert_true(geometry_finish(mesh, &err));
    return mesh;
}

/* Two triangles for each cell of a grid, but for those with no area. */
static inline geometry *grid_mesh(int cells, void (*place)(double u, double v, float point[3]))
{
    static const int steps[6][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 0}, {1, 1}, {0, 1}};
    geometry *mesh = separate_triangles((uint32_t)(2 * cells * cells));
    for (int i = 0; i < 6 * cells * cells; i++) {
        int column = i / 6 % cells + steps[i % 6][0], row = i / 6 / cells + steps[i % 6][1];
        place((double)column / cells, (double)row / cells, &mesh->positions[3 * i]);
    }
    return finished(mesh);
}

static inline transform placed_at(float x, float y, float z, float size)
{
    return (transform){{{size, 0, 0, 0}, {0, size, 0, 0}, {0, 0, size, 0}, {x, y, z, 1}}};
}

/* The same, but stretched, sheared and mirrored too. */
static inline transform skewed_at(float x, float y, float z, float size)
{
    transform skew = {{{-1, 0, 0.1F, 0}, {0.3F, 0.8F, 0, 0}, {0, 0.2F, 1.2F, 0}, {0, 0, 0, 1}}};
    transform place = placed_at(x, y, z, size);
    return transform_compose(&place, &skew);
}

enum { STAGE_LIMIT = 256 };

/* A flat list of shapes. It starts as all zeros. */
typedef struct {
    node nodes[STAGE_LIMIT];
    size_t count;
    const environment *environment;
    world *compiled;
} stage;

/* Takes over a reference to `mesh`. With none, it adds the unit sphere. */
static inline void stage_add(stage *self, geometry *mesh, transform place, const material *surface)
{
    assert_true(self->count < STAGE_LIMIT);
    self->nodes[self->count++] =
        (node){mesh ? NODE_MESH : NODE_SPHERE, place, surface, .geometry = mesh, .radius = 1};
}

static inline void stage_compile(stage *self, bvh_method method)
{
    node *children[STAGE_LIMIT];
    for (size_t i = 0; i < self->count; i++)
        children[i] = &self->nodes[i];
    node root = {NODE_GROUP, transform_identity(), .children = children, .child_count = self->count};
    error err;
    if (!setup_world(&self->compiled, &(scene){&root, self->environment}, true,
                     (world_style){.method = method}, 1, &err))
        fail_msg("%s", err.message);
}

static inline void stage_clear(stage *self)
{
    render_free_world(self->compiled);
    for (size_t i = 0; i < self->count; i++)
        geometry_release(self->nodes[i].geometry);
    memset(self, 0, sizeof *self);
}
