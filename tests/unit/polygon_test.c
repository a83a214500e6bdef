#include "model_support.h"

#include "base/hash.h"
#include "scene/polygon.h"

typedef float point[2];

static double twice_area(const float *a, const float *b, const float *c)
{
    return ((double)b[0] - a[0]) * ((double)c[1] - a[1]) - ((double)b[1] - a[1]) * ((double)c[0] - a[0]);
}

/* Lays the outline in one of the six axis planes and starts it at `first`. The caller frees the triangles. */
static uint32_t *cut(point *outline, size_t count, size_t plane, size_t first)
{
    error err;
    float *positions = memory_allocate(count, 3 * sizeof(float), &err);
    uint32_t *indices = memory_allocate(count, 3 * sizeof(uint32_t), &err);
    for (size_t i = 0; i < count; i++) {
        positions[3 * i + plane % 3] = outline[i][0];
        positions[3 * i + (plane + 1 + plane / 3) % 3] = outline[i][1];
        indices[i] = (uint32_t)((first + i) % count);
    }
    assert_true(polygon_triangulate(indices, indices, count, positions, &err));
    memory_free(positions);
    return indices;
}

/* Signed areas sum to the outline's however it is cut, so it is covered once if none is negative. */
static void assert_covered(point *outline, size_t count, size_t plane, size_t first)
{
    uint32_t *triangles = cut(outline, count, plane, first);
    double expected = 0, sum = 0;
    for (size_t i = 0; i + 2 < count; i++) {
        const uint32_t *corners = triangles + 3 * i;
        double area = twice_area(outline[corners[0]], outline[corners[1]], outline[corners[2]]);
        assert_true(area >= 0);
        sum += area;
        expected += twice_area(outline[0], outline[i + 1], outline[i + 2]);
    }
    assert_near(sum, expected, 1e-9 * expected);
    memory_free(triangles);
}

static void assert_covered_every_way(point *outline, size_t count)
{
    for (size_t i = 0; i < 6 * count; i++)
        assert_covered(outline, count, i % 6, i / 6);
}

#define ASSERT_COVERED(...)                                                                                  \
    assert_covered_every_way((point[]){__VA_ARGS__}, sizeof((point[]){__VA_ARGS__}) / sizeof(point))

static void covers_convex_and_concave_outlines(void **state)
{
    (void)state;
    ASSERT_COVERED({0, 0}, {1, 0}, {0, 1});
    ASSERT_COVERED({0, 0}, {2, 1}, {4, 0}, {2, 3});
    ASSERT_COVERED({0, 0}, {2, 0}, {2, 1}, {1, 1}, {1, 2}, {0, 2});
    ASSERT_COVERED({0, 0}, {5, 0}, {5, 5}, {1, 5}, {1, 2}, {3, 2}, {3, 3}, {2, 3}, {2, 4}, {4, 4}, {4, 1},
                   {0, 1});
}

static void covers_outlines_with_holes_spikes_and_repeated_points(void **state)
{
    (void)state;
    ASSERT_COVERED({0, 0}, {3, 0}, {3, 3}, {0, 3}, {0, 0}, {1, 1}, {1, 2}, {2, 2}, {2, 1}, {1, 1});
    ASSERT_COVERED({0, 0}, {2, 0}, {2, 0}, {2, 1}, {4, 1}, {2, 1}, {2, 2}, {1, 1}, {0, 2}, {0, 0});
    ASSERT_COVERED({0, 0}, {1, 0}, {1, 1}, {2, 1}, {2, 2}, {1, 2}, {1, 1}, {0, 1});
    ASSERT_COVERED({0, 0}, {1, 0}, {2, 0}, {3, 0}, {4, 0});
}

static void keeps_points_on_straight_edges(void **state)
{
    (void)state;
    point outline[] = {{0, 0}, {1, 0}, {2, 0}, {2, 1}, {2, 2}, {1, 2}, {0, 2}, {0, 1}};
    for (size_t first = 0; first < 8; first++) {
        uint32_t *triangles = cut(outline, 8, 0, first);
        for (size_t i = 0; i < 18; i += 3)
            assert_true(
                twice_area(outline[triangles[i]], outline[triangles[i + 1]], outline[triangles[i + 2]]) > 0);
        memory_free(triangles);
    }
}

static void covers_random_stars(void **state)
{
    (void)state;
    enum { LARGEST = 5000 };
    static point outline[LARGEST];
    for (size_t trial = 0; trial < 500; trial++) {
        size_t count = trial == 0 ? LARGEST : 5 + trial % 60;
        for (size_t i = 0; i < count; i++) {
            double radius = 1 + (double)(hash_mix(trial << 20 | i) % 8),
                   angle = 2 * M_PI * (double)i / (double)count;
            outline[i][0] = (float)(radius * cos(angle));
            outline[i][1] = (float)(radius * sin(angle));
        }
        assert_covered(outline, count, trial % 6, 0);
    }
}

static void gives_some_answer_for_a_tangle(void **state)
{
    (void)state;
    enum { COUNT = 200 };
    point outline[COUNT];
    for (size_t i = 0; i < 2 * (size_t)COUNT; i++)
        outline[i / 2][i % 2] = (float)(hash_mix(i) % 16);
    uint32_t *triangles = cut(outline, COUNT, 0, 0);
    bool is_used[COUNT] = {0};
    for (size_t i = 0; i < 3 * (size_t)(COUNT - 2); i++) {
        assert_in_range(triangles[i], 0, COUNT - 1);
        is_used[triangles[i]] = true;
    }
    assert_null(memchr(is_used, false, sizeof is_used));
    memory_free(triangles);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(covers_convex_and_concave_outlines),
        cmocka_unit_test(covers_outlines_with_holes_spikes_and_repeated_points),
        cmocka_unit_test(keeps_points_on_straight_edges),
        cmocka_unit_test(covers_random_stars),
        cmocka_unit_test(gives_some_answer_for_a_tangle),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
