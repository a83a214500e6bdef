#include "model_support.h"

#include "base/text.h"
#include "formats/mtl.h"

static void assert_decodes(byte_buffer bytes, const char *expected)
{
    byte_buffer text = {0};
    error err;
    append(&text, bytes);
    assert_true(text_decode(&text, &err));
    assert_string_equal((char *)text.data, expected);
    assert_int_equal(text.size, strlen(expected));
    bytes_free(&text);
}

static void unifies_line_ends_and_drops_marks(void **state)
{
    (void)state;
    assert_decodes(BYTES(""), "");
    assert_decodes(BYTES("\xEF\xBB\xBF"), "");
    assert_decodes(BYTES("\xEF\xBB\xBFx\r\ny\rz\n\r"), "x\ny\nz\n\n");
    assert_decodes(BYTES("x\r\n\x1A"), "x\n");
}

static void keeps_utf8_and_takes_other_bytes_for_windows_1252(void **state)
{
    (void)state;
    assert_decodes(BYTES("é € 😀"), "é € 😀");
    assert_decodes(BYTES("\xE9 \x80 é \xE2\x82"), "é € é â‚");
    assert_decodes(BYTES("\xC0\xAF \xED\xB0\x80"), "À¯ í°€");
}

static void converts_wide_text(void **state)
{
    (void)state;
    assert_decodes(BYTES("\xFF\xFEx\0\x3D\xD8\x00\xDE\r\0\n\0"), "x😀\n");
    assert_decodes(BYTES("\xFE\xFF\x20\xAC\xD8\x3D\0x"), "€\xEF\xBF\xBDx");
    assert_decodes(BYTES("\xFF\xFE\0\0\x00\xF6\x01\0"), "😀");
    byte_buffer text = {0};
    error err;
    append(&text, BYTES("\xFF\xFEx\0y"));
    assert_false(text_decode(&text, &err));
    assert_string_equal(err.message, "offset 5: the UTF-16 text ends in the middle of a character");
    bytes_free(&text);
}

/* One way to save a text. */
typedef struct {
    const char *mark, *blank, *line_end;
    size_t width; /* of a code unit; 0 for UTF-8 */
    bool big_endian, lacks_last_line_end;
} habit;

static const habit habits[] = {
    {"", " ", "\n", 0, false, false},       {"\xEF\xBB\xBF", " ", "\r\n", 0, false, false},
    {"", " ", "\r", 0, false, false},       {"", " \t", " \t\n\n  ", 0, false, false},
    {"", "\t", "\n", 0, false, true},       {"", "\xA0", "\n", 0, false, false},
    {"", " ", "\n", 1, false, false},       {"\xFF\xFE", " ", "\r\n", 2, false, false},
    {"\xFE\xFF", " ", "\n", 2, true, true}, {"", " ", "\r\n", 2, false, false},
    {"", " ", "\n", 2, true, false},        {"", " ", "\n", 4, false, false},
};

static void put_latin1(byte_buffer *file, unsigned char code, const habit *how)
{
    unsigned char unit[4] = {0};
    unit[how->big_endian ? how->width - 1 : 0] = code;
    if (how->width == 0 && code >= 0x80)
        append_text(file, "%c%c", 0xC0 | code >> 6, 0x80 | (code & 0x3F));
    else
        append(file, (byte_buffer){unit, how->width ? how->width : 1});
}

static byte_buffer save(const char *latin1, const habit *how)
{
    byte_buffer file = {0};
    append_text(&file, "%s", how->mark);
    for (const char *at = latin1; *at && (at[1] || !how->lacks_last_line_end); at++) {
        const char plain[] = {*at, 0};
        for (const char *part = *at == ' ' ? how->blank : *at == '\n' ? how->line_end : plain; *part; part++)
            put_latin1(&file, (unsigned char)*part, how);
    }
    return file;
}

static void reads_meshes_however_they_were_saved(void **state)
{
    (void)state;
    static const float corners[][3] = {{0, 0, 0}, {1.5F, 0, 0}, {0, 0.25F, -1}};
    static const char *const files[][2] = {
        {"A.OBJ", "# caf\xE9\nv 0 0 0\nv 1.5 0 0\nv 0 .25 -1\nusemtl caf\xE9\nf 1 2 3\n"},
        {"A.Ply",
         "ply\nformat ascii 1.0\ncomment caf\xE9\nelement vertex 3\nproperty float x\nproperty float y\n"
         "property float z\nelement face 1\nproperty list uchar int vertex_indices\nend_header\n"
         "0 0 0\n1.5 0 0\n0 .25 -1\n3 0 1 2\n"},
        {"A.STL", "solid caf\xE9\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1.5 0 0\n"
                  "vertex 0 .25 -1\nendloop\nendfacet\nendsolid\n"},
    };
    for (size_t i = 0; i < 3 * (sizeof habits / sizeof *habits); i++) {
        byte_buffer file = save(files[i % 3][1], &habits[i / 3]);
        geometry *mesh = load(files[i % 3][0], file);
        if (i % 3 == 0)
            assert_string_equal(mesh->slot_names[0], "café");
        assert_triangles(mesh, corners, 1);
        bytes_free(&file);
    }
}

static void reads_materials_however_they_were_saved(void **state)
{
    (void)state;
    for (size_t i = 0; i < sizeof habits / sizeof *habits; i++) {
        byte_buffer file = save("newmtl caf\xE9\nKd .5 .25 1\nmap_Kd -s 2 2 th\xE9.png\n", &habits[i]);
        mtl_library library;
        error err;
        assert_true(mtl_parse(&library, "A.MTL", &file, &err));
        assert_string_equal(library.names.names[0], "café");
        ASSERT_VALUES(library.materials[0].values[MTL_KD].numbers, 0.5F, 0.25F, 1);
        assert_string_equal(library.materials[0].maps[MTL_MAP_KD]->file, "thé.png");
        mtl_free(&library);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(unifies_line_ends_and_drops_marks),
        cmocka_unit_test(keeps_utf8_and_takes_other_bytes_for_windows_1252),
        cmocka_unit_test(converts_wide_text),
        cmocka_unit_test(reads_meshes_however_they_were_saved),
        cmocka_unit_test(reads_materials_however_they_were_saved),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, remove_scratch_folder);
}
