#include "model_support.h"

#define POSITIONS "property float x\nproperty float y\nproperty float z\n"
#define CORNERS "property list uchar int vertex_indices\n"
#define ASCII "ply\nformat ascii 1.0\n"
#define TRIANGLE_HEADER ASCII "element vertex 3\n" POSITIONS "element face 1\n" CORNERS "end_header\n"
#define TRIANGLE_VERTICES "0.0 0.0 0.0\n1.0 0.0 0.0\n0.0 1.0 0.0\n"

typedef enum { TEXT, LITTLE, BIG, ENCODING_COUNT } encoding;

typedef struct {
    const char *name;
    size_t size;
    bool is_real;
} type;

static const type uchar_type = {"uchar", 1, false}, int_type = {"int", 4, false},
                  float_type = {"float", 4, true}, double_type = {"double", 8, true};

/* The first coordinate's first byte is 0x0A in either byte order. */
static const float points[4][3] = {{0x1.000014p-107F, 0, 0}, {2, 0, -1}, {2, 0.1F, -1}, {0, 0.1F, 0}};

static void put(byte_buffer *file, encoding form, type kind, double value)
{
    if (form == TEXT) {
        append_text(file, "%.17g ", value);
        return;
    }
    union {
        float narrow;
        double wide;
        uint32_t narrow_bits;
        uint64_t wide_bits;
    } real;
    uint64_t bits = (uint64_t)(int64_t)value;
    if (kind.is_real && kind.size == 4) {
        real.narrow = (float)value;
        bits = real.narrow_bits;
    } else if (kind.is_real) {
        real.wide = value;
        bits = real.wide_bits;
    }
    for (size_t i = 0; i < kind.size; i++) {
        unsigned char byte = (unsigned char)(bits >> 8 * (form == BIG ? kind.size - 1 - i : i));
        append(file, (byte_buffer){&byte, 1});
    }
}

static void end_element(byte_buffer *file, encoding form)
{
    append_text(file, "%s", form == TEXT ? "\n" : "");
}

typedef struct {
    encoding form;
    type coordinate, length, index;
    const char *line_end;
    bool has_extras;
} layout;

static void put_header(byte_buffer *file, layout how)
{
    static const char *const names[] = {"ascii", "binary_little_endian", "binary_big_endian"};
    byte_buffer header = {0};
    const char *real = how.coordinate.name;
    append_text(&header, "ply\nformat %s 1.0\ncomment not the end_header\nobj_info x\n", names[how.form]);
    if (how.has_extras)
        append_text(&header, "element camera 1\nproperty list uchar float x\n");
    append_text(&header, "element vertex 4\nproperty %s x\nproperty %s y\nproperty %s z\n", real, real, real);
    if (how.has_extras)
        append_text(&header, "property uchar confidence\n");
    append_text(&header, "element face 2\nproperty list %s %s %s\n", how.length.name, how.index.name,
                how.has_extras ? "vertex_index\nproperty uchar flags" : "vertex_indices");
    append_text(&header, "element edge 0\nproperty int vertex1\nend_header\n");
    for (size_t i = 0; i < header.size; i++)
        append(file, header.data[i] == '\n' ? text_bytes(how.line_end) : (byte_buffer){header.data + i, 1});
    bytes_free(&header);
}

/* A triangle, then a quad. */
static byte_buffer make_file(layout how)
{
    byte_buffer file = {0};
    put_header(&file, how);
    if (how.has_extras) {
        put(&file, how.form, uchar_type, 1);
        put(&file, how.form, float_type, 7);
        end_element(&file, how.form);
    }
    for (size_t vertex = 0; vertex < 4; vertex++) {
        for (size_t axis = 0; axis < 3; axis++)
            put(&file, how.form, how.coordinate, points[vertex][axis]);
        if (how.has_extras)
            put(&file, how.form, uchar_type, 200);
        end_element(&file, how.form);
    }
    for (int count = 3; count <= 4; count++) {
        put(&file, how.form, how.length, count);
        for (int corner = 0; corner < count; corner++)
            put(&file, how.form, how.index, count == 3 ? 3 - corner : corner);
        if (how.has_extras)
            put(&file, how.form, uchar_type, 9);
        end_element(&file, how.form);
    }
    return file;
}

static void assert_exact(layout how)
{
    byte_buffer file = make_file(how);
    geometry *mesh = load("model.ply", file);
    assert_int_equal(mesh->vertex_count, 4);
    assert_memory_equal(mesh->positions, points, sizeof points);
    assert_int_equal(mesh->triangle_count, 3);
    assert_memory_equal(mesh->indices, ((uint32_t[]){3, 2, 1, 0, 1, 2, 0, 2, 3}), sizeof(uint32_t[9]));
    geometry_release(mesh);
    bytes_free(&file);
}

static void reads_every_encoding_and_type(void **state)
{
    (void)state;
    static const type integers[] = {{"char", 1, false},   {"uint8", 1, false}, {"short", 2, false},
                                    {"ushort", 2, false}, {"int32", 4, false}, {"uint", 4, false},
                                    {"int64", 8, false}};
    const size_t count = sizeof integers / sizeof *integers;
    for (encoding form = TEXT; form < ENCODING_COUNT; form++)
        for (size_t i = 0; i < 4 * count * count; i++)
            assert_exact((layout){form, i & 1 ? double_type : float_type, integers[i / 4 % count],
                                  integers[i / 4 / count], "\n", i & 2});
}

static void finds_data_that_starts_with_a_line_feed(void **state)
{
    (void)state;
    static const char *const line_ends[] = {"\n", "\r\n", "\r", " \n"};
    uint32_t bits;
    memcpy(&bits, points, sizeof bits);
    assert_int_equal(bits, 0x0A00000A);
    for (encoding form = TEXT; form < ENCODING_COUNT; form++)
        for (size_t i = 0; i < 4; i++)
            assert_exact((layout){form, float_type, uchar_type, int_type, line_ends[i], false});
}

static void reads_strips(void **state)
{
    (void)state;
    geometry *mesh =
        load("strips.ply", BYTES(ASCII "element vertex 5\n" POSITIONS "element tristrips 1\n"
                                       "property list int int vertex_indices\nend_header\n"
                                       "0 1 0\n0 0 0\n1 1 0\n1 0 0\n2 1 0\n8 0 1 2 3 -1 2 3 4\n"));
    assert_memory_equal(mesh->indices, ((uint32_t[]){0, 1, 2, 2, 1, 3, 2, 3, 4}), sizeof(uint32_t[9]));
    assert_shape(mesh, 3, 1.5);
}

static void reads_faces_that_come_before_their_vertices(void **state)
{
    (void)state;
    assert_shape(load("model.ply", BYTES(ASCII "element face 1\n" CORNERS "element vertex 3\n" POSITIONS
                                               "end_header\n3 0 1 2\n" TRIANGLE_VERTICES)),
                 1, 0.5);
}

static void reads_normals_uvs_and_srgb_colors(void **state)
{
    (void)state;
    static const char *const colors[][2] = {{"uchar", "128 0 255"},
                                            {"ushort", "32896 0 65535"},
                                            {"float", "0.50196078 0 1"},
                                            {"float", "128 0 255"}};
    for (size_t i = 0; i < 4; i++) {
        byte_buffer file = {0};
        const char *kind = colors[i][0], *color = colors[i][1];
        append_text(&file,
                    ASCII
                    "element vertex 3\nproperty float t\nproperty float s\n" POSITIONS
                    "property float nx\nproperty float ny\nproperty float nz\n"
                    "property %s red\nproperty %s green\nproperty %s blue\nelement face 1\n" CORNERS
                    "end_header\n.5 .25 0 0 0 0 3 4 %s\n0 0 1 0 0 0 0 0 %s\n0 0 0 1 0 nan 0 1 %s\n3 0 1 2\n",
                    kind, kind, kind, color, color, color);
        geometry *mesh = load("model.ply", file);
        ASSERT_VALUES(mesh->colors, 0.2158605F, 0, 1);
        ASSERT_VALUES(mesh->uvs, 0.25F, 0.5F);
        ASSERT_VALUES(mesh->normals, 0, 0.6F, 0.8F, 0, 0, 0, 0, 0, 0);
        assert_shape(mesh, 1, 0.5);
        bytes_free(&file);
    }
}

static void reads_texture_coordinates_of_corners(void **state)
{
    (void)state;
    geometry *mesh =
        load("model.ply", BYTES(ASCII "element vertex 3\n" POSITIONS "element face 2\n" CORNERS
                                      "property list uchar float texcoord\nend_header\n" TRIANGLE_VERTICES
                                      "3 0 1 2 6 .1 .2 1 0 0 1\n3 0 2 1 6 .3 .4 0 1 1 0\n"));
    assert_int_equal(mesh->vertex_count, 4);
    ASSERT_VALUES(mesh->uvs + 2 * mesh->indices[0], 0.1F, 0.2F);
    ASSERT_VALUES(mesh->uvs + 2 * mesh->indices[3], 0.3F, 0.4F);
    assert_shape(mesh, 2, 1);
}

static void refuses_a_file_cut_anywhere(void **state)
{
    (void)state;
    for (encoding form = TEXT; form < ENCODING_COUNT; form++) {
        byte_buffer file = make_file((layout){form, float_type, uchar_type, int_type, "\n", false});
        /* With less than a byte for each face, the header's line is blamed. */
        size_t enough = form == TEXT ? SIZE_MAX : file.size - 7 * sizeof(int32_t);
        for (size_t size = 1; size < file.size - (form == TEXT ? strlen(" \n") : 0); size++)
            assert_refused("cut.ply", (byte_buffer){file.data, size}, size >= enough ? "offset " : "line ");
        bytes_free(&file);
    }
}

static void names_the_offset_of_a_bad_index(void **state)
{
    (void)state;
    byte_buffer file = make_file((layout){LITTLE, float_type, uchar_type, int_type, "\n", false});
    const size_t quad_size = 17;
    file.data[file.size - quad_size - 4] = 4;
    char cause[100];
    snprintf(cause, sizeof cause, "offset %zu: a face uses vertex 4, but there are 4", file.size - quad_size);
    assert_refused("bad.ply", file, cause);
    bytes_free(&file);
}

static void refuses_malformed_files(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"<html>\n", "line 1: expected 'ply', but found '<html>'"},
        {"ply\nend_header\n", "line 2: the header has no 'format' line"},
        {"ply\nformat binary 1.0\nend_header\n", "line 2: expected 'ascii'"},
        {ASCII POSITIONS "end_header\n", "line 3: a property comes before any element"},
        {ASCII "element vertex -1\n", "line 3: expected the number of elements"},
        {ASCII "element vertex 1\nproperty quad x\n", "line 4: expected a type"},
        {ASCII "element vertex 3\n" POSITIONS "end_header\n" TRIANGLE_VERTICES,
         "it has no faces, only points"},
        {ASCII "element vertex 3\n" POSITIONS "element face 0\n" CORNERS "end_header\n" TRIANGLE_VERTICES,
         "it has no faces"},
        {ASCII "element vertex 1\nproperty float x\nelement face 1\n" CORNERS "end_header\n0\n3 0 0 0\n",
         "line 3: the vertices lack one of the properties x, y and z"},
        {ASCII "element vertex 2000000000\n" POSITIONS "element face 1\n" CORNERS
               "end_header\n" TRIANGLE_VERTICES,
         "line 3: the header claims 2000000000 elements, but the file has room for at most 6"},
        {"ply\nformat binary_big_endian 1.0\nelement face 999999999999\n" CORNERS "end_header\nabc",
         "line 3: the header claims 999999999999 elements"},
        {TRIANGLE_HEADER TRIANGLE_VERTICES "2000000000 0 1 2\n",
         "line 13: the file ends before a list's 2000000000 values"},
        {TRIANGLE_HEADER TRIANGLE_VERTICES "-3 0 1 2\n", "line 13: the length of a list is negative"},
        {TRIANGLE_HEADER TRIANGLE_VERTICES "3 0 1 3\n", "line 13: a face uses vertex 3, but there are 3"},
        {TRIANGLE_HEADER TRIANGLE_VERTICES "3 0 1 -1\n", "line 13: a face uses vertex -1"},
        {TRIANGLE_HEADER TRIANGLE_VERTICES "3 0 1 1.5\n", "line 13: a face uses vertex 1.5"},
        {TRIANGLE_HEADER TRIANGLE_VERTICES "3 0 1 2\n3 0 1 2\n",
         "line 14: the file holds more than its header"},
        {TRIANGLE_HEADER "0 0 0 0\n1 0 0 0\n0 1 0 0\n3 0 1 2\n", "line 10: expected no more values"},
        {TRIANGLE_HEADER "0 0 0\n1 zero 0\n0 1 0\n3 0 1 2\n", "line 11: expected a number, but found 'zero'"},
        {TRIANGLE_HEADER "0 0 0\n1 nan 0\n0 1 0\n3 0 1 2\n", "line 11: a face uses this vertex"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_refused("bad.ply", text_bytes(cases[i][0]), cases[i][1]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reads_every_encoding_and_type),
        cmocka_unit_test(finds_data_that_starts_with_a_line_feed),
        cmocka_unit_test(reads_strips),
        cmocka_unit_test(reads_faces_that_come_before_their_vertices),
        cmocka_unit_test(reads_normals_uvs_and_srgb_colors),
        cmocka_unit_test(reads_texture_coordinates_of_corners),
        cmocka_unit_test(refuses_a_file_cut_anywhere),
        cmocka_unit_test(names_the_offset_of_a_bad_index),
        cmocka_unit_test(refuses_malformed_files),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, remove_scratch_folder);
}
