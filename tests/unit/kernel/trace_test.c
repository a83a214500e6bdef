#include "kernel_support.h"

#include "kernel/trace.h"

enum { RAY_COUNT = 2001, RAY_BLOCKS = QUEUE_BLOCKS(RAY_COUNT) };

static const trace_mode modes[] = {TRACE_NEAREST, TRACE_BUNDLED, TRACE_ANY};
static stage shapes;
static tracer scratch;
static ray_lanes rays[RAY_BLOCKS];
static hit_lanes hits[RAY_BLOCKS];

static void trace(uint32_t count, trace_mode mode)
{
    assert_memory_equal(shapes.compiled->origin, (float[3]){0}, sizeof(float[3]));
    trace_rays(&scratch, &shapes.compiled->shapes, rays, count, mode, hits);
}

static int clear(void **state)
{
    (void)state;
    stage_clear(&shapes);
    return 0;
}

/* Brute force, in doubles. */

typedef struct {
    double x, y, z;
} point;

static point point_of(const float value[3])
{
    return (point){value[0], value[1], value[2]};
}

static point minus(point a, point b)
{
    return (point){a.x - b.x, a.y - b.y, a.z - b.z};
}

static double dot(point a, point b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static point cross(point a, point b)
{
    return (point){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

/* The nearest hit lies between the first that rounding could make and the first that it could not undo. */
typedef struct {
    double near, far, possible, certain;
} verdict;

static const double doubt = 1e-3;

/* `depth` is how far within the shape's outline the ray passes, as a share of its size. */
static void note_hit(verdict *found, double distance, double depth, double rounding)
{
    if (depth > -doubt && distance > found->near - doubt && distance < found->far + doubt)
        found->possible = fmin(found->possible, distance - rounding);
    if (depth > doubt && distance > found->near + doubt && distance < found->far - doubt)
        found->certain = fmin(found->certain, distance + rounding);
}

static void meet_shape(const geometry *mesh, point origin, point direction, verdict *found)
{
    if (!mesh) {
        double scale = dot(direction, direction), middle = -dot(origin, direction) / scale;
        double depth = 1 - dot(origin, origin) + middle * middle * scale;
        note_hit(found, middle - sqrt(fmax(depth, 0) / scale), depth, 0);
        note_hit(found, middle + sqrt(fmax(depth, 0) / scale), depth, 0);
    }
    for (size_t i = 0; mesh && i < mesh->triangle_count; i++) { /* by Cramer's rule */
        point start = point_of(geometry_corner(mesh, i, 0)), offset = minus(origin, start);
        point first = minus(point_of(geometry_corner(mesh, i, 1)), start);
        point second = minus(point_of(geometry_corner(mesh, i, 2)), start);
        point normal = cross(first, second), moment = cross(offset, direction);
        double scale = -1 / dot(direction, normal);
        double u = dot(second, moment) * scale, v = -dot(first, moment) * scale;
        if (u <= -doubt || v <= -doubt)
            continue;
        /* Floats place a plane only to within a step at its corners, which counts for more along a flat ray.
         */
        double rounding = 0x1p-23 * sqrt(dot(start, start) * dot(normal, normal)) * fabs(scale);
        note_hit(found, dot(offset, normal) * scale, fmin(fmin(u, v), 1 - u - v), rounding);
    }
}

static void judge_rays(verdict verdicts[RAY_COUNT])
{
    for (size_t i = 0; i < RAY_COUNT; i++)
        verdicts[i] =
            (verdict){rays[i / LANES].near[i % LANES], rays[i / LANES].far[i % LANES], INFINITY, INFINITY};
    for (const node *shape = shapes.nodes; shape < shapes.nodes + shapes.count; shape++) {
        transform inverse;
        assert_true(transform_invert(&shape->transform, &inverse));
        for (unsigned i = 0; i < RAY_COUNT; i++) {
            float origin[3], direction[3];
            vec_get(&rays[i / LANES].origin, i % LANES, origin);
            vec_get(&rays[i / LANES].direction, i % LANES, direction);
            transform_point(&inverse, origin, origin);
            transform_vector(&inverse, direction, direction);
            meet_shape(shape->geometry, point_of(origin), point_of(direction), &verdicts[i]);
        }
    }
}

static lane_vec random_in_cube(float half_side)
{
    lane_point square = random_points();
    return vec_scale((lane_vec){2 * square.x - 1, 2 * square.y - 1, random_lanes(-1, 1)}, lane_of(half_side));
}

/* Some run exactly along an axis, some close together, and some have only a stretch that counts. */
static void make_random_rays(void)
{
    for (int block = 0; block < RAY_BLOCKS; block++) {
        ray_lanes *ray = &rays[block];
        *ray = (ray_lanes){random_in_cube(1.2F), .near = lane_of(0), .far = lane_of(FAR_AWAY)};
        ray->direction = random_directions(-1, 1);
        float axis[3] = {0};
        axis[block % 3] = block % 2 ? 1 : -1;
        vec_set(&ray->direction, 0, axis);
        if (block % 4 == 0) {
            float origin[3], direction[3];
            vec_get(&ray->origin, 0, origin);
            vec_get(&ray->direction, block % 8 ? 1 : 0, direction);
            ray->origin = vec_mix(vec_of(origin), ray->origin, lane_of(0.001F));
            ray->direction = vec_normalize(vec_mix(vec_of(direction), ray->direction, lane_of(0.003F)));
        }
        if (block % 5 == 0) {
            ray->near = random_lanes(0, 0.5F);
            ray->far = ray->near + random_lanes(0, 1);
        }
    }
}

static void check_against_brute_force(void)
{
    static verdict verdicts[RAY_COUNT];
    make_random_rays();
    judge_rays(verdicts);
    const bvh_method methods[] = {BVH_NONE, BVH_MEDIAN, BVH_SAH};
    for (int round = 0; round < 9; round++) {
        trace_mode mode = modes[round % 3];
        stage_compile(&shapes, methods[round / 3]);
        trace(RAY_COUNT, mode);
        int met = 0;
        for (int i = 0; i < RAY_COUNT; i++) {
            bool is_hit = hits[i / LANES].object[i % LANES] != NO_OBJECT;
            double distance = is_hit ? hits[i / LANES].distance[i % LANES] : INFINITY;
            double latest = mode == TRACE_ANY && is_hit ? INFINITY : verdicts[i].certain;
            met += is_hit;
            if (!(distance >= verdicts[i].possible - 1e-4 && distance <= latest + 1e-4))
                fail_msg("round %d, ray %d: a hit at %g, and not from %g to %g", round, i, distance,
                         verdicts[i].possible, latest);
        }
        assert_in_range(met, RAY_COUNT / 20, RAY_COUNT - RAY_COUNT / 20);
    }
}

/* Triangles of about `size`, all over the cube from -1 to 1. */
static geometry *soup(uint32_t count, float size)
{
    geometry *mesh = separate_triangles(count);
    for (size_t i = 0; i < 9 * (size_t)count; i++)
        mesh->positions[i] =
            i % 9 < 3 ? random_between(-1, 1) : mesh->positions[i - 3] + random_between(-size, size);
    return finished(mesh);
}

static transform somewhere(float size)
{
    float at[3];
    lane_vec places = random_in_cube(1);
    vec_get(&places, 0, at);
    transform turn = transform_rotation(at, random_between(0, 360));
    transform place = (random_unit() < 0.5F ? skewed_at : placed_at)(at[0], at[1], at[2], size);
    return transform_compose(&place, &turn);
}

static geometry *cube(void)
{
    geometry *mesh;
    error err;
    assert_true(primitive_box(&mesh, (float[]){-1, -1, -1}, (float[]){1, 1, 1}, &err));
    return mesh;
}

static void a_few_shapes_match_brute_force(void **state)
{
    (void)state;
    for (int i = 0; i < 3; i++) {
        stage_add(&shapes, cube(), somewhere(0.3F), NULL);
        stage_add(&shapes, NULL, somewhere(0.4F), NULL);
        stage_add(&shapes, soup(5, 1), somewhere(1), NULL);
    }
    check_against_brute_force();
    assert_true(shapes.compiled->shapes.panels.count > 0);
}

static void large_meshes_match_brute_force(void **state)
{
    (void)state;
    stage_add(&shapes, soup(3000, 0.1F), transform_identity(), NULL);
    stage_add(&shapes, soup(300, 0.4F), somewhere(0.7F), NULL);
    check_against_brute_force();
}

static void many_instances_match_brute_force(void **state)
{
    (void)state;
    geometry *mesh = soup(100, 0.6F);
    for (int i = 0; i < 200; i++)
        stage_add(&shapes,
                  i % 10 == 0  ? geometry_retain(mesh)
                  : i % 10 < 3 ? cube()
                               : NULL,
                  somewhere(i % 10 ? 0.08F : 0.3F), NULL);
    geometry_release(mesh);
    check_against_brute_force();
    assert_non_null(shapes.compiled->shapes.top.block);
}

static void one_huge_triangle_among_tiny_ones_matches_brute_force(void **state)
{
    (void)state;
    geometry *mesh = soup(1000, 0.1F);
    memcpy(mesh->positions, (float[]){-1e4F, -1e4F, 0, 1e4F, -1e4F, 0, 0, 1e4F, 0}, sizeof(float[9]));
    stage_add(&shapes, finished(mesh), transform_identity(), NULL);
    check_against_brute_force();
}

static void a_million_coincident_triangles_are_built_and_hit(void **state)
{
    (void)state;
    geometry *mesh = separate_triangles(1000000);
    for (size_t i = 0; i < mesh->triangle_count; i++)
        memcpy(&mesh->positions[9 * i], (float[]){-1, -1, 0, 1, -1, 0, 0, 1, 0}, sizeof(float[9]));
    stage_add(&shapes, finished(mesh), transform_identity(), NULL);
    stage_compile(&shapes, BVH_SAH);
    rays[0] =
        (ray_lanes){vec_of((float[]){0, 0, 2}), vec_of((float[]){0, 0, -1}), lane_of(0), lane_of(FAR_AWAY)};
    trace(2, TRACE_NEAREST);
    ASSERT_LANES(mask_first(2), hits[0].distance, 2, 1e-6, 0);
}

/* Its poles and its seam are closed to the bit. */
static void globe(double u, double v, float result[3])
{
    double radius = v > 0 && v < 1 ? sin(M_PI * v) : 0, turn = u < 1 ? 2 * M_PI * u : 0;
    result[0] = (float)(radius * cos(turn));
    result[1] = (float)(radius * sin(turn));
    result[2] = (float)-cos(M_PI * v);
}

/* At a point of an edge, from inside a convex mesh or from straight above. `variety` picks the edge and the
 * origin. */
static void aim_at_edge(const node *shape, uint32_t variety, float share, uint32_t number, float *distance)
{
    size_t triangle = variety * 7919 % shape->geometry->triangle_count;
    const float *from = geometry_corner(shape->geometry, triangle, variety / 7 % 3);
    const float *to = geometry_corner(shape->geometry, triangle, (variety / 7 + 1) % 3);
    float origin[3], target[3], direction[3];
    for (int axis = 0; axis < 3; axis++) {
        float within = 0.2F * sinf((float)variety * (float)(axis + 1));
        target[axis] = from[axis] + share * (to[axis] - from[axis]);
        origin[axis] = variety % 11 == 0 ? 0 : variety % 11 == 1 ? 1.5F * target[axis] : within;
    }
    transform_point(&shape->transform, origin, origin);
    transform_point(&shape->transform, target, target);
    for (int axis = 0; axis < 3; axis++)
        direction[axis] = target[axis] - origin[axis];
    *distance = hypotf(hypotf(direction[0], direction[1]), direction[2]);
    assert_true(vector_normalize(direction));
    ray_lanes *ray = &rays[number / LANES];
    vec_set(&ray->origin, number % LANES, origin);
    vec_set(&ray->direction, number % LANES, direction);
    ray->near = lane_of(0);
    ray->far[number % LANES] = 1.01F * *distance;
}

/* Half the rays aim at corners. Those of a bundle aim close together. */
static void check_edges(uint32_t round)
{
    enum { COUNT = RAY_COUNT / LANES * LANES };
    trace_mode mode = modes[round % 3];
    float distances[COUNT];
    for (uint32_t i = 0; i < COUNT; i++) {
        float share = i % 2                   ? 0
                      : mode == TRACE_BUNDLED ? random_between(0, 0.01F)
                      : i % 4                 ? 0.5F
                                              : random_unit();
        aim_at_edge(&shapes.nodes[i / 64 % shapes.count],
                    round * COUNT + (mode == TRACE_BUNDLED ? i / LANES : i / 2), share, i, &distances[i]);
    }
    trace(COUNT, mode);
    for (size_t block = 0; block < COUNT / LANES; block++) {
        if (mask_any(lane_int_equal(hits[block].object, NO_OBJECT)))
            fail_msg("a ray escaped %u triangles in round %u", shapes.nodes[0].geometry->triangle_count,
                     round);
        if (mode != TRACE_ANY)
            ASSERT_LANES(MASK_ALL, hits[block].distance, lane_load(&distances[block * LANES]), 1e-4, 0);
    }
}

static void check_watertight(geometry *mesh, int copies, bool as_panels)
{
    const transform places[] = {transform_identity(), skewed_at(0.7F, -0.3F, 1.1F, 1.3F),
                                skewed_at(0, 1e-3F, 0, 1e-3F), placed_at(3e3F, 1e3F, 0, 1e4F)};
    for (int place = 0; place < 4; place++) {
        for (int i = 0; i < copies; i++) {
            transform aside = placed_at(5 * (float)i, 0, 0, 1);
            stage_add(&shapes, geometry_retain(mesh), transform_compose(&places[place], &aside), NULL);
        }
        stage_compile(&shapes, BVH_SAH);
        assert_int_equal(shapes.compiled->shapes.panels.count > 0, as_panels);
        for (uint32_t round = 0; round < 9; round++)
            check_edges(round);
        stage_clear(&shapes);
    }
    geometry_release(mesh);
}

static void no_ray_slips_between_panels(void **state)
{
    (void)state;
    check_watertight(cube(), 1, true);
    check_watertight(grid_mesh(5, globe), 1, true);
}

static void no_ray_slips_between_triangles(void **state)
{
    (void)state;
    check_watertight(cube(), 30, false);
    check_watertight(grid_mesh(6, globe), 30, false);
    check_watertight(grid_mesh(40, globe), 1, false);
    check_watertight(grid_mesh(40, globe), 30, false);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(a_few_shapes_match_brute_force, clear),
        cmocka_unit_test_teardown(large_meshes_match_brute_force, clear),
        cmocka_unit_test_teardown(many_instances_match_brute_force, clear),
        cmocka_unit_test_teardown(one_huge_triangle_among_tiny_ones_matches_brute_force, clear),
        cmocka_unit_test_teardown(a_million_coincident_triangles_are_built_and_hit, clear),
        cmocka_unit_test_teardown(no_ray_slips_between_panels, clear),
        cmocka_unit_test_teardown(no_ray_slips_between_triangles, clear),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
