#include "model_support.h"

#include "base/byte_order.h"

#define FIRST                                                                                                \
    "facet normal 0 0 0\nouter loop\nvertex 0 0 0\nvertex 1.5 0 0\nvertex 1.5 0.1 -2\nendloop\nendfacet\n"
#define SECOND                                                                                               \
    "FACET NORMAL nan nan nan\n OUTER LOOP\n  VERTEX -0 0 0\n  VERTEX 1.5e0 1e-1 -2\n  VERTEX 0 1 0\n "      \
    "ENDLOOP\nENDFACET\n"

enum { COUNT_OFFSET = 80, BINARY_SIZE = 84 + 2 * 50 };

static const float corners[][3] = {{0, 0, 0}, {1.5F, 0, 0},     {1.5F, 0.1F, -2},
                                   {0, 0, 0}, {1.5F, 0.1F, -2}, {0, 1, 0}};

/* With a header of text alone. */
static byte_buffer make_binary(const char *header, uint32_t claimed_count)
{
    static unsigned char bytes[BINARY_SIZE + 100];
    snprintf((char *)bytes, sizeof bytes, "%-80s", header);
    store_little_endian(bytes + COUNT_OFFSET, claimed_count, 4);
    for (size_t i = 0; i < 18; i++) {
        uint32_t bits;
        memcpy(&bits, &corners[i / 3][i % 3], sizeof bits);
        store_little_endian(bytes + 84 + 50 * (i / 9) + 12 + 4 * (i % 9), bits, 4);
    }
    return (byte_buffer){bytes, BINARY_SIZE};
}

static void assert_exact(byte_buffer file)
{
    geometry *mesh = load("part.stl", file);
    assert_int_equal(mesh->vertex_count, 4);
    assert_null(mesh->normals);
    assert_triangles(mesh, corners, 2);
}

static void reads_binary_files_whatever_their_header(void **state)
{
    (void)state;
    assert_exact(make_binary("", 2));
    assert_exact(make_binary("solid part\nfacet normal 0 0 1\n", 2));
    assert_exact(make_binary("solid streamed", 0));
    assert_exact((byte_buffer){make_binary("solid padded", 2).data, BINARY_SIZE + 72});
}

static void reads_one_solid_or_several(void **state)
{
    (void)state;
    assert_exact(BYTES("solid\n" FIRST SECOND "endsolid"));
    assert_exact(BYTES("solid a facet\n" FIRST "endsolid a facet\nsolid none\nendsolid\nSOLID b\n" SECOND
                       "END SOLID b\n"));
}

static void knows_the_format_without_an_extension(void **state)
{
    (void)state;
    assert_triangles(load("download", BYTES("solid\n" FIRST "endsolid\n")), corners, 1);
}

static void refuses_a_file_cut_anywhere(void **state)
{
    (void)state;
    for (size_t size = 1; size < BINARY_SIZE; size++)
        assert_refused("cut.stl", (byte_buffer){make_binary("solid", 2).data, size},
                       size > 82 ? "offset " : "line ");
    byte_buffer text = BYTES("solid\n" FIRST SECOND "endsolid");
    for (size_t size = 1; size < text.size; size++)
        assert_refused("cut.stl", (byte_buffer){text.data, size}, "line ");
}

static void refuses_malformed_files(void **state)
{
    (void)state;
    assert_refused("bad.stl", make_binary("", 4000000000),
                   "offset 80: the header claims 4000000000 triangles, but the file holds 2");
    assert_refused("bad.stl", make_binary("", 1), "offset 80: the header claims 1 triangles");
    byte_buffer file = make_binary("", 2);
    store_little_endian(file.data + 96, 0x7FC00000, 4);
    assert_refused("bad.stl", file, "offset 96: a coordinate is not finite");
    assert_refused("bad.stl", BYTES("solid\nendsolid\n"), "it has no faces");
    assert_refused("bad.stl", BYTES(FIRST), "line 1: expected 'solid', but found 'facet'");
    assert_refused("bad.stl", BYTES("solid\nfacet\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nendloop\n"),
                   "line 6: expected 'vertex'");
    assert_refused("bad.stl", BYTES("solid\nfacet\nouter loop\nvertex 0 0 x\n"),
                   "line 4: expected a number, but found 'x'");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reads_binary_files_whatever_their_header),
        cmocka_unit_test(reads_one_solid_or_several),
        cmocka_unit_test(knows_the_format_without_an_extension),
        cmocka_unit_test(refuses_a_file_cut_anywhere),
        cmocka_unit_test(refuses_malformed_files),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, remove_scratch_folder);
}
