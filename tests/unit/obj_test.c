#include "model_support.h"

#define SQUARE "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n"
/* Two faces at a right angle, on the edge from vertex 1 to 2. They face +z and +y. */
#define HINGE "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\n"

static const float square[][3] = {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 0, 0}, {1, 1, 0}, {0, 1, 0}};

static geometry *load_obj(const char *text)
{
    return load("model.obj", text_bytes(text));
}

static const float *normal_at(const geometry *mesh, size_t corner)
{
    return mesh->normals + 3 * mesh->indices[corner];
}

static const float *uv_at(const geometry *mesh, size_t corner)
{
    return mesh->uvs + 2 * mesh->indices[corner];
}

static void reads_every_spelling_of_a_square(void **state)
{
    (void)state;
    static const char *const spellings[] = {
        SQUARE "f 1 2 3 4\n",
        SQUARE "f 1 2 3\nf 1 3 4 # the second half\n",
        SQUARE "f 1 2 3\nf 1 3 4\n",
        SQUARE "f -4 -3 -2 -1\nv 9 9 9\n",
        SQUARE "f +1 002 00000000003 4\n",
        "v 0 0 0\nv 1 0 0\nv 1 1 0\nf -3 -2 -1\nv 0 1 0\nf -4 -2 -1\n",
        "f 1 2 3 4\n" SQUARE,
        "v 0 0 0 1\nv 1 0 0 0.5\nv 1 1 0 2\nv 0 1 0 1\nf 1 2 3 4\n",
        "v 0 0 \\\n0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2\\ \r\n 3 \\\n4\n",
        "# from C:\\models\\\n" SQUARE "f 1 2 3 4\n",
        SQUARE "g \x95\\\nf 1 2 3 4\n",
        SQUARE "l 1 2 3\np 1 2 3\nvp 0.5\ncstype bspline\no a\ng b c\nf 1 2\nf 1 2 3 4\n",
        SQUARE "f 1/1/1 2/2/2 3/3/3 4/4/4\n",
        SQUARE "f 1// 2/ 3/0/0 4\n",
        SQUARE "v nan -1.#IND00 inf\nv 1 2 three\nf 1 2 3 4\n",
        SQUARE "\xEF\xBB\xBF"
               "f 1 2 3 4\n",
    };
    for (size_t i = 0; i < sizeof spellings / sizeof *spellings; i++) {
        geometry *mesh = load_obj(spellings[i]);
        assert_true(!mesh->normals && !mesh->uvs && !mesh->colors && !mesh->slots);
        assert_triangles(mesh, square, 2);
    }
}

static void reads_numbers_in_every_form(void **state)
{
    (void)state;
    static const float corners[][3] = {{-.5F, 1, 1e-3F}, {2, 150, 0}, {0.25F, -1.5F, 3e-2F}};
    assert_triangles(load_obj("v -.5 +1 1e-3\nv 2. 1.5E+2 0\nv 0,25 -1,5 3,0e-2\nf 1 2 3\n"), corners, 1);
}

static void gives_each_corner_its_own_attributes(void **state)
{
    (void)state;
    geometry *mesh = load_obj(SQUARE "vt 0.25 0.5 0\nvt 0.75\nvn 0 0 2\nvn 0 3 4\n"
                                     "f 1 2 3\nf 1/1/1 3/2/2 4/-2/-1\nf 1//2 2//2 3//2\nf 1/2 2/2 4/2\n");
    ASSERT_VALUES(normal_at(mesh, 0), 0, 0, 0);
    ASSERT_VALUES(uv_at(mesh, 0), 0, 0);
    ASSERT_VALUES(normal_at(mesh, 3), 0, 0, 1);
    ASSERT_VALUES(uv_at(mesh, 3), 0.25F, 0.5F);
    ASSERT_VALUES(uv_at(mesh, 4), 0.75F, 0);
    ASSERT_VALUES(normal_at(mesh, 5), 0, 0.6F, 0.8F);
    ASSERT_VALUES(uv_at(mesh, 5), 0.25F, 0.5F);
    ASSERT_VALUES(normal_at(mesh, 6), 0, 0.6F, 0.8F);
    ASSERT_VALUES(uv_at(mesh, 6), 0, 0);
    ASSERT_VALUES(normal_at(mesh, 9), 0, 0, 0);
    ASSERT_VALUES(uv_at(mesh, 9), 0.75F, 0);
    assert_shape(mesh, 4, 2);
}

static void reads_vertex_colors_as_srgb(void **state)
{
    (void)state;
    static const char *const files[] = {"v 0 0 0 1 0 0.50196078\nv 1 0 0\nv 0 1 0 0 1 0 1\nf 1 2 3\n",
                                        "v 0 0 0 255 0 128\nv 1 0 0\nv 0 1 0 0 255 0\nf 1 2 3\n"};
    for (size_t i = 0; i < 2; i++) {
        geometry *mesh = load_obj(files[i]);
        ASSERT_VALUES(mesh->colors, 1, 0, 0.2158605F, 1, 1, 1, 0, 1, 0);
        assert_shape(mesh, 1, 0.5);
    }
}

static void reads_very_long_lines(void **state)
{
    (void)state;
    enum { CORNERS = 20000 };
    byte_buffer file = {0};
    for (int x = 0; x < CORNERS / 2; x++) /* a zigzag band, 2 high */
        append_text(&file, "v %d %d 0\n", x, x % 2);
    for (int x = CORNERS / 2 - 1; x >= 0; x--)
        append_text(&file, "v %d %d 0\n", x, x % 2 + 2);
    append_text(&file, "f");
    for (int i = 1; i <= CORNERS; i++)
        append_text(&file, " %d", i);
    assert_shape(load("band.obj", file), CORNERS - 2, CORNERS - 2);
    bytes_free(&file);
}

static void keeps_counting_lines_in_a_file_of_many_megabytes(void **state)
{
    (void)state;
    enum { FACES = 40000 };
    byte_buffer file = {0};
    for (int i = 0; i < FACES; i++)
        append_text(&file, "v 0 0 %d\nv 1 0 %d\nv 0 1 %d\nf -3 %d %d #%200s\n", i, i, i, 3 * i + 2, 3 * i + 3,
                    "");
    assert_shape(load("large.obj", file), FACES, FACES / 2.0);
    append_text(&file, "f 1 2 x\n");
    assert_refused("large.obj", file, "line 160001: ");
    bytes_free(&file);
}

static void smooths_within_a_group_only(void **state)
{
    (void)state;
    const float half = sqrtf(0.5F);
    geometry *mesh = load_obj(HINGE "vt 0 0\nvt 1 1\ns 1\nf 1/1 2/1 3/1\nf 2/2 1/2 4/2\n");
    ASSERT_VALUES(normal_at(mesh, 0), 0, half, half);
    ASSERT_VALUES(normal_at(mesh, 2), 0, 0, 1);
    ASSERT_VALUES(normal_at(mesh, 4), 0, half, half);
    geometry_release(mesh);

    mesh = load_obj(HINGE "s 1\nf 1 2 3\ns 2\nf 2 1 4\n");
    ASSERT_VALUES(normal_at(mesh, 0), 0, 0, 1);
    ASSERT_VALUES(normal_at(mesh, 4), 0, 1, 0);
    geometry_release(mesh);

    mesh = load_obj(HINGE "vn 1 0 0\ns 1\nf 1//1 2//1 3//1\ns off\nf 2 1 4\n");
    ASSERT_VALUES(normal_at(mesh, 0), 1, 0, 0);
    ASSERT_VALUES(normal_at(mesh, 4), 0, 0, 0);
    geometry_release(mesh);
}

static void cuts_an_l_shape_near_and_far(void **state)
{
    (void)state;
    static const int outline[6][2] = {{0, 0}, {2, 0}, {2, 1}, {1, 1}, {1, 2}, {0, 2}};
    for (int shift = 0; shift <= 14000; shift += 14000) {
        for (int first = 0; first < 6; first++) {
            byte_buffer obj = {0}, ply = {0};
            append_text(
                &ply,
                "ply\nformat ascii 1.0\nelement vertex 6\nproperty float x\nproperty float y\n"
                "property float z\nelement face 1\nproperty list uchar int vertex_indices\nend_header\n");
            for (int i = first; i < first + 6; i++) {
                append_text(&obj, "v %d %d %d\n", outline[i % 6][0] + shift, shift,
                            outline[i % 6][1] + shift);
                append_text(&ply, "%d %d %d\n", outline[i % 6][0] + shift, outline[i % 6][1] + shift, shift);
            }
            append_text(&obj, "f 1 2 3 4 5 6\n");
            append_text(&ply, "6 0 1 2 3 4 5\n");
            assert_shape(load("l.obj", obj), 4, 3);
            assert_shape(load("l.ply", ply), 4, 3);
            bytes_free(&obj);
            bytes_free(&ply);
        }
    }
}

static void drops_empty_faces_and_normals(void **state)
{
    (void)state;
    geometry *mesh = load_obj(SQUARE "vn 0 0 0\nvn nan 0 1\nvt inf 1\nf 1 1 2\nf 1//1 2/1/2 3//1\n");
    ASSERT_VALUES(normal_at(mesh, 0), 0, 0, 0);
    ASSERT_VALUES(normal_at(mesh, 1), 0, 0, 0);
    ASSERT_VALUES(uv_at(mesh, 1), 0, 0);
    ASSERT_VALUES(mesh->lower, 0, 0, 0);
    ASSERT_VALUES(mesh->upper, 1, 1, 0);
    assert_triangles(mesh, square, 1);
}

static void makes_slots_of_the_materials_in_use(void **state)
{
    (void)state;
    write_bytes("model.obj",
                BYTES(SQUARE "g room\nmtllib a b.mtl\nf 1 2 3\nusemtl unused\nusemtl a b # a comment\n"
                             "f 1 2 3 4\nusemtl Material #25 \nf 1 1 1\nf 1 2 3\nusemtl a b\nf 1 2 3\n"
                             "mtllib c.mtl\nmtllib a b.mtl\n"));
    mesh_file file;
    error err;
    assert_true(mesh_file_load(&file, "model.obj", &err));
    assert_int_equal(file.mesh->slot_count, 3);
    assert_string_equal(file.mesh->slot_names[0], "");
    assert_string_equal(file.mesh->slot_names[1], "a b");
    assert_string_equal(file.mesh->slot_names[2], "Material #25");
    assert_int_equal(file.mesh->triangle_count, 5);
    assert_memory_equal(file.mesh->slots, ((uint32_t[]){0, 1, 1, 2, 1}), sizeof(uint32_t[5]));
    assert_int_equal(file.material_libraries.count, 2);
    assert_string_equal(file.material_libraries.names[0], "a b.mtl");
    assert_string_equal(file.material_libraries.names[1], "c.mtl");
    mesh_file_free(&file);
}

static void refuses_malformed_files(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"", "the file is empty"},
        {SQUARE, "it has no faces, only points"},
        {SQUARE "l 1 2\np 3\n", "it has no faces, only points"},
        {SQUARE "f 1 1 2\n", "it has no faces with any area"},
        {SQUARE "f 1 2 5\n", "line 5: a face uses vertex 5"},
        {SQUARE "f 1 2 5\n# a long enough comment\n", "line 5: a face uses vertex 5, but the file has 4"},
        {SQUARE "f 1 2 2000000000\n", "line 5: a face uses vertex 2000000000"},
        {SQUARE "f 1 2 4294967299\n", "line 5: a face uses vertex 4294967299"},
        {SQUARE "f 1 2 3\nf 1 2 0\n", "line 6: a face uses vertex 0"},
        {SQUARE "f 1 2 3\nf 1 2 5\n", "line 6: a face uses vertex 5"},
        {SQUARE "f 0 1 2\n", "line 5: a face uses vertex 0, but they count from 1"},
        {SQUARE "f -5 1 2\n", "line 5: a face uses vertex -5"},
        {SQUARE "vt 0 0\nf 1/1 2/2 3/1\n", "line 6: a face uses texture coordinate 2, but the file has 1"},
        {SQUARE "vn 0 0 1\nf 1//1 2//1 3//7\n", "line 6: a face uses normal 7"},
        {SQUARE "f 1 \\\n2 3\nf 1 2 3.5\n",
         "line 7: expected a corner such as 1, 1/2, 1//3 or 1/2/3, but found '3.5'"},
        {SQUARE "f 1 2 3/1/1/1\n", "line 5: expected a corner"},
        {SQUARE "f 1 2 3\nf 1 3", "line 6: expected three corners, but the file ends"},
        {SQUARE "f 1 2 3\nv 1 2", "line 6: expected three coordinates, but the file ends"},
        {SQUARE "vn 0 0\nf 1 2 3\n", "line 5: expected a number, but the line ends"},
        {"v 1,2,3\n", "line 1: expected a number, but found '1,2,3'"},
        {"v0 0 0\n" SQUARE "f 1 2 3\n", "line 1: expected a statement"},
        {"v 0 nan 0\n" SQUARE "f 1 2 3\n",
         "line 1: a face uses this vertex, whose coordinates are not finite"},
        {SQUARE "v 1e39 0 0\nf 1 2 3 4 5\n", "line 5: a face uses this vertex"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_refused("bad.obj", text_bytes(cases[i][0]), cases[i][1]);
    assert_refused("bad.obj", BYTES(SQUARE "f 1 2 3\n\0\0\0\0"),
                   "line 6: expected a statement such as 'v' or 'f', but found the byte 0");
    assert_refused("model.3ds", BYTES(SQUARE), ".obj, .ply or .stl");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reads_every_spelling_of_a_square),
        cmocka_unit_test(reads_numbers_in_every_form),
        cmocka_unit_test(gives_each_corner_its_own_attributes),
        cmocka_unit_test(reads_vertex_colors_as_srgb),
        cmocka_unit_test(reads_very_long_lines),
        cmocka_unit_test(keeps_counting_lines_in_a_file_of_many_megabytes),
        cmocka_unit_test(smooths_within_a_group_only),
        cmocka_unit_test(cuts_an_l_shape_near_and_far),
        cmocka_unit_test(drops_empty_faces_and_normals),
        cmocka_unit_test(makes_slots_of_the_materials_in_use),
        cmocka_unit_test(refuses_malformed_files),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, remove_scratch_folder);
}
