#include "model_support.h"

#include "scene/bounds.h"
#include "scene/normals.h"
#include "scene/placement.h"
#include "scene/primitives.h"

static const float origin[3] = {0}, x_axis[3] = {1, 0, 0}, y_axis[3] = {0, 1, 0};

static void assert_close(const float actual[3], float x, float y, float z)
{
    assert_float_equal(actual[0], x, 1e-6F);
    assert_float_equal(actual[1], y, 1e-6F);
    assert_float_equal(actual[2], z, 1e-6F);
}

static geometry *loose_triangles(const float *positions, uint32_t count)
{
    geometry *mesh = separate_triangles(count);
    memcpy(mesh->positions, positions, count * sizeof(float[9]));
    return mesh;
}

static void inverses_hold_at_any_scale(void **state)
{
    (void)state;
    const float sizes[] = {1e-20F, 1, -1e20F};
    for (size_t i = 0; i < 3; i++) {
        transform turn = transform_rotation((float[]){1, 2, 3}, 40), shift = transform_translation(x_axis);
        transform scaling = transform_scaling((float[]){sizes[i], 2 * sizes[i], sizes[i]}), inverse;
        transform moved = transform_compose(&shift, &turn), whole = transform_compose(&scaling, &moved);
        assert_true(transform_invert(&whole, &inverse));
        assert_true(fabs(transform_determinant(&whole) / (2 * pow(sizes[i], 3)) - 1) < 1e-6);
        float point[3] = {0.25F, 0.5F, -1};
        transform_point(&whole, point, point);
        transform_point(&inverse, point, point);
        assert_close(point, 0.25F, 0.5F, -1);
    }
    transform flat = transform_scaling(x_axis), tiny = transform_scaling((float[]){1, 1, 1e-40F});
    assert_false(transform_invert(&flat, &flat));
    assert_false(transform_invert(&tiny, &tiny));
}

static void a_view_along_up_is_a_rotation(void **state)
{
    (void)state;
    const float directions[][3] = {{0, 1, 0}, {-1, 0, 0}, {0, 0, 1e-30F}, {1, 2, 3}, {1e30F, 1e30F, 0}};
    for (size_t i = 0; i < sizeof directions / sizeof *directions; i++) {
        error err;
        transform view;
        assert_true(transform_look_at(&view, origin, directions[i], directions[i], &err));
        assert_true(fabs(transform_determinant(&view) - 1) < 1e-6);
        float ahead[3] = {directions[i][0], directions[i][1], directions[i][2]};
        vector_normalize(ahead);
        assert_close(view.columns[2], -ahead[0], -ahead[1], -ahead[2]);
    }
}

static void only_triangles_with_no_area_are_dropped(void **state)
{
    (void)state;
    const float positions[] = {9, 9, 9, 7, 7, 7, 8, 8, 8, 0, 0, 0, 1e-44F, 0, 0, 0, 1e-44F, 0};
    error err;
    geometry *mesh = loose_triangles(positions, 2);
    mesh->slot_count = 2;
    mesh->slots = memory_allocate(2, sizeof *mesh->slots, &err);
    mesh->slots[1] = 1;
    assert_true(geometry_finish(mesh, &err));
    assert_int_equal(mesh->triangle_count, 1);
    assert_int_equal(mesh->indices[0], 3);
    assert_int_equal(mesh->slots[0], 1);
    assert_true(mesh->upper[0] == 1e-44F && mesh->upper[2] == 0);

    mesh->indices[2] = 6;
    assert_false(geometry_finish(mesh, &err));
    assert_string_equal(err.message, "triangle 1 uses vertex 7, and there are 6");
    mesh->positions[4] = NAN;
    assert_false(geometry_finish(mesh, &err));
    assert_string_equal(err.message, "the position of vertex 2 is not finite");
    geometry_release(mesh);
}

static void a_box_faces_out_from_either_pair_of_corners(void **state)
{
    (void)state;
    error err;
    geometry *box;
    assert_true(primitive_box(&box, (float[]){1, -2, 3}, (float[]){-1, 2, -3}, &err));
    assert_int_equal(box->triangle_count, 12);
    double volume = 0;
    for (size_t triangle = 0; triangle < 12; triangle++) {
        double area[3];
        geometry_area_vector(box, triangle, area);
        for (int axis = 0; axis < 3; axis++)
            volume += area[axis] * geometry_corner(box, triangle, 0)[axis] / 6;
    }
    assert_true(volume == 48);
    geometry_release(box);
}

static void normals_are_shared_only_when_welded(void **state)
{
    (void)state;
    for (int weld = 0; weld < 2; weld++) {
        error err;
        geometry *box;
        assert_true(primitive_box(&box, (float[]){-1, -2, -3}, (float[]){1, 2, 3}, &err));
        assert_true(normals_complete(box, weld, &err));
        float slant = weld ? 1 / sqrtf(3) : 0;
        assert_close(box->positions, 1, -2, 3);
        assert_close(box->normals, weld ? slant : 1, -slant, slant);
        geometry_release(box);
    }
}

static void placements_inherit_transforms_and_materials(void **state)
{
    (void)state;
    material outer = {0}, inner = {0};
    node ball = {.kind = NODE_SPHERE, .transform = transform_translation(x_axis), .radius = 1};
    node turned = {.transform = transform_rotation(y_axis, 90),
                   .material = &inner,
                   .children = (node *[]){&ball},
                   .child_count = 1};
    node root = {.transform = transform_identity(),
                 .material = &outer,
                 .children = (node *[]){&turned, &ball},
                 .child_count = 2};
    transform lift = transform_translation(y_axis);
    error err;
    placement *list;
    size_t count;
    assert_true(placement_list(&root, &lift, &list, &count, &err));
    assert_int_equal(count, 2);
    assert_true(list[0].material == &inner && list[1].material == &outer);
    assert_close(list[0].to_world.columns[3], 0, 1, -1);
    assert_close(list[1].to_world.columns[3], 1, 1, 0);
    memory_free(list);
}

static void a_turned_mesh_has_tight_bounds(void **state)
{
    (void)state;
    error err;
    node shape = {.kind = NODE_MESH,
                  .transform = transform_rotation((float[]){0, 0, 1}, 45),
                  .geometry = loose_triangles((float[]){0, 0, 0, 1, 0, 0, 0, 1, 0}, 1)};
    bounds box;
    assert_true(geometry_finish(shape.geometry, &err));
    assert_true(bounds_find(&box, &shape, &err));
    assert_close(box.lower, -sqrtf(0.5F), 0, 0);
    assert_close(box.upper, sqrtf(0.5F), sqrtf(0.5F), 0);
    geometry_release(shape.geometry);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(inverses_hold_at_any_scale),
        cmocka_unit_test(a_view_along_up_is_a_rotation),
        cmocka_unit_test(only_triangles_with_no_area_are_dropped),
        cmocka_unit_test(a_box_faces_out_from_either_pair_of_corners),
        cmocka_unit_test(normals_are_shared_only_when_welded),
        cmocka_unit_test(placements_inherit_transforms_and_materials),
        cmocka_unit_test(a_turned_mesh_has_tight_bounds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
