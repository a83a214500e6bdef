#include "model_support.h"

#include "formats/model_path.h"
#include "formats/mtl.h"

#include <limits.h>
#include <sys/stat.h>

static mtl_library read_library(const char *text)
{
    write_bytes("library.mtl", text_bytes(text));
    mtl_library library;
    error err;
    if (!mtl_read(&library, "library.mtl", &err))
        fail_msg("%s", err.message);
    return library;
}

static void reads_every_value_and_map(void **state)
{
    (void)state;
    byte_buffer text = {0};
    append_text(&text, "newmtl all\n");
    for (int kind = 0; kind < MTL_VALUE_COUNT; kind++)
        append_text(&text, "%s %d.5\n", mtl_value_keyword((mtl_value_kind)kind), kind);
    for (int kind = 0; kind < MTL_MAP_COUNT; kind++)
        append_text(&text, "%s %c.png\n", mtl_map_keyword((mtl_map_kind)kind), 'a' + kind);
    append_text(&text, "newmtl none\n");
    mtl_library library = read_library((char *)text.data);
    for (int kind = 0; kind < MTL_VALUE_COUNT; kind++) {
        float number = (float)kind + 0.5F;
        ASSERT_VALUES(library.materials[0].values[kind].numbers, number, number, number);
        assert_int_equal(library.materials[0].values[kind].count, 1);
        assert_int_equal(library.materials[1].values[kind].count, 0);
    }
    for (int kind = 0; kind < MTL_MAP_COUNT; kind++) {
        assert_int_equal(library.materials[0].maps[kind]->file[0], 'a' + kind);
        assert_null(library.materials[1].maps[kind]);
    }
    mtl_free(&library);
    bytes_free(&text);
}

static void keeps_values_as_they_are_written(void **state)
{
    (void)state;
    mtl_library library =
        read_library("Kd 1 1 1\nnewmtl a b\nPm 1\nnewmtl Material #25\nnewmtl a b\n"
                     "\tkd 0.1 0.2 0.3 # red\nTr 1 1 1\nd -halo 0.5\nNs -nan\nNi\nKa spectral a.rfl\n"
                     "Ke xyz 0.9505 1 1.089\nsharpness 60\nillum 7\nmap_Kd \n");
    assert_int_equal(library.names.count, 2);
    assert_string_equal(library.names.names[0], "a b");
    assert_string_equal(library.names.names[1], "Material #25");
    const mtl_value *values = library.materials[0].values;
    ASSERT_VALUES(values[MTL_KD].numbers, 0.1F, 0.2F, 0.3F);
    ASSERT_VALUES(values[MTL_D].numbers, 0.5F);
    ASSERT_VALUES(values[MTL_ILLUM].numbers, 7);
    assert_int_equal(values[MTL_TR].count, 3);
    for (size_t i = 0; i < 3; i++)
        assert_near(values[MTL_KE].numbers[i], 1, 1e-3);
    assert_int_equal(
        values[MTL_PM].count + values[MTL_NS].count + values[MTL_NI].count + values[MTL_KA].count, 0);
    assert_null(library.materials[0].maps[MTL_MAP_KD]);
    mtl_free(&library);
}

static void reads_map_options_before_and_after_the_name(void **state)
{
    (void)state;
    mtl_library library =
        read_library("newmtl a\nmap_Kd -s 2 2 1 Tex\\a b.PNG\n"
                     "map_d -blendu off -t 1 1 -o .5 -.25 -clamp on -imfchan m -mm .1 2 01.png\n"
                     "map_Bump wall - old #2.png  -bm 0.3 -s 4 # deep\n"
                     "refl -type sphere -sky.hdr\n");
    mtl_map **maps = library.materials[0].maps;
    assert_string_equal(maps[MTL_MAP_KD]->file, "Tex\\a b.PNG");
    ASSERT_VALUES(maps[MTL_MAP_KD]->scale, 2, 2, 1);
    ASSERT_VALUES(maps[MTL_MAP_KD]->offset, 0, 0, 0);
    ASSERT_VALUES(&maps[MTL_MAP_KD]->bump_multiplier, 1);
    assert_true(!maps[MTL_MAP_KD]->clamp && maps[MTL_MAP_KD]->channel == 0);
    assert_string_equal(maps[MTL_MAP_D]->file, "01.png");
    ASSERT_VALUES(maps[MTL_MAP_D]->offset, 0.5F, -0.25F, 0);
    assert_true(maps[MTL_MAP_D]->clamp && maps[MTL_MAP_D]->channel == 'm');
    assert_string_equal(maps[MTL_MAP_BUMP]->file, "wall - old #2.png");
    ASSERT_VALUES(&maps[MTL_MAP_BUMP]->bump_multiplier, 0.3F);
    ASSERT_VALUES(maps[MTL_MAP_BUMP]->scale, 4, 1, 1);
    assert_string_equal(maps[MTL_MAP_REFLECTION]->file, "-sky.hdr");
    mtl_free(&library);
}

static void refuses_malformed_libraries(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"newmtl a\nmap_Kd a.png\nKd 0.5 0.",
         "'bad.mtl': line 3: expected one number or three, but the file ends"},
        {"newmtl a\nNs", "line 2: expected one number or three"},
        {"newmtl a\nKd red\n", "line 2: expected a number, but found 'red'"},
        {"newmtl a\nmap_Kd -s a.png\n", "line 2: expected a number, but found 'a.png'"},
        {"newmtl a\nmap_Kd -clamp a.png\n", "line 2: expected 'on' or 'off'"},
        {"newmtl a\nmap_d -imfchan q a.png\n", "line 2: expected a channel"},
        {"\x89PNG\r\n\x1A\n....", "line 2: expected a statement"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        write_bytes("bad.mtl", text_bytes(cases[i][0]));
        size_t memory_before = memory_in_use();
        mtl_library library;
        error err;
        assert_false(mtl_read(&library, "bad.mtl", &err));
        assert_contains(err.message, cases[i][1]);
        assert_int_equal(memory_in_use(), memory_before);
    }
}

static void create(const char *path)
{
    error err;
    assert_true(file_write(path, "", 0, &err));
}

static void assert_found(const char *referrer, const char *name, const char *expected)
{
    byte_buffer found;
    error err;
    assert_true(model_path_find(&found, referrer, name, &err));
    assert_string_equal(found.data ? (char *)found.data : "", expected);
    bytes_free(&found);
}

static void finds_files_as_another_machine_named_them(void **state)
{
    static const char *const files[] = {
        "m/tex/a b.png",        "m/wood.jpg",        "m/Wood.jpg",
        "m/textures/stone.png", "textures/moss.png", "m/\xC3\xA9t\xC3\xA9.png",
        "m/caf\xE9.png",        "m/old\\zip.png",    "up.png"};
    static const char *const cases[][2] = {
        {"Tex\\a b.PNG", "m/tex/a b.png"},
        {"\"tex//a b.png\"", "m/tex//a b.png"},
        {"wood.jpg", "m/wood.jpg"},
        {"WOOD.JPG", "m/Wood.jpg"},
        {"..\\UP.png", "m/../up.png"},
        {"C:\\Users\\me\\model\\TEX\\a b.png", "m/tex/a b.png"},
        {"/no/such/folder/wood.jpg", "m/wood.jpg"},
        {"D:\\maps\\stone.png", "m/textures/stone.png"},
        {"moss.png", "m/../textures/moss.png"},
        {"\xC3\x89T\xC3\x89.png", "m/\xC3\xA9t\xC3\xA9.png"},
        {"caf\xC3\xA9.png", "m/caf\xE9.png"},
        {"old\\zip.png", "m/old\\zip.png"},
        {"absent.png", ""},
        {"tex", ""},
        {"tex\\", ""},
        {"", ""},
        {"pipe.png", ""},
    };
    for (size_t i = 0; i < sizeof files / sizeof *files; i++)
        create(files[i]);
    assert_int_equal(mkfifo("m/pipe.png", 0600), 0);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_found("m/a.mtl", cases[i][0], cases[i][1]);
    assert_found("a.mtl", "Up.png", "up.png");

    char name[2 * PATH_MAX] = "";
    snprintf(name, sizeof name, "%s/up.png", (char *)*state);
    assert_found("m/a.mtl", name, name);
    memset(name, 'a', sizeof name - 1);
    assert_found("m/a.mtl", name, "");
}

static void assert_names(name_table *table, const char *expected)
{
    byte_buffer joined = {0};
    append_text(&joined, "%s", "");
    for (uint32_t i = 0; i < table->count; i++)
        append_text(&joined, "[%s]", table->names[i]);
    assert_string_equal((char *)joined.data, expected);
    bytes_free(&joined);
    name_table_free(table);
}

static void tells_one_library_from_several(void **state)
{
    (void)state;
    static const char *const files[] = {"l/a b.mtl", "l/b.mtl", "l/c.mtl", "l/plain", "l/x.mtl y.mtl"};
    static const char *const cases[][3] = {
        {"a b.mtl", "[l/a b.mtl]", ""},
        {"x.mtl y.mtl", "[l/x.mtl y.mtl]", ""},
        {"b.mtl\tC.MTL", "[l/b.mtl][l/c.mtl]", ""},
        {"c.mtl a b.mtl", "[l/c.mtl][l/a b.mtl]", ""},
        {"\"a b.mtl\" \"c.mtl\"", "[l/a b.mtl][l/c.mtl]", ""},
        {"old\\b.mtl old\\c.mtl", "[l/b.mtl][l/c.mtl]", ""},
        {"C:\\my files\\a b.mtl", "[l/a b.mtl]", ""},
        {"plain lost c.mtl", "[l/plain][l/c.mtl]", "[lost]"},
        {"not here.mtl c.mtl", "[l/c.mtl]", "[not here.mtl]"},
    };
    for (size_t i = 0; i < sizeof files / sizeof *files; i++)
        create(files[i]);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        name_table found = {0}, missing = {0};
        error err;
        assert_true(model_path_find_libraries(&found, &missing, "l/model.obj", cases[i][0], &err));
        assert_names(&found, cases[i][1]);
        assert_names(&missing, cases[i][2]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reads_every_value_and_map),
        cmocka_unit_test(keeps_values_as_they_are_written),
        cmocka_unit_test(reads_map_options_before_and_after_the_name),
        cmocka_unit_test(refuses_malformed_libraries),
        cmocka_unit_test(finds_files_as_another_machine_named_them),
        cmocka_unit_test(tells_one_library_from_several),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, remove_scratch_folder);
}
