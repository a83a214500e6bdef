/* The formats through their own writers. image_files_test.c has files as other programs make them. */
#include "image_support.h"

static const char *const extensions[] = {"png", "JPG", "bmp", "tga", "hdr", "pfm"};

static byte_buffer encoded(const image *picture, const char *extension)
{
    byte_buffer file;
    SUCCEEDS(image_encode(&file, picture, extension, &(tone_options){0}, &err));
    return file;
}

static void the_lossless_formats_keep_every_code(void **state)
{
    (void)state;
    image *codes = blank(43, 7);
    for (int i = 0; i < 3 * 43 * 7; i++)
        codes->pixels[i] = srgb_to_linear((float)(i % 256) / 255);
    assert_alike(save_and_read(codes, "a.png"), codes, 0);
    assert_alike(save_and_read(codes, "-100% a.BMP"), codes, 0);
    assert_alike(save_and_read(codes, "new/folder/a.tga"), codes, 0);
    assert_null(latest()->alpha);
}

static void a_jpeg_is_close(void **state)
{
    (void)state;
    image *ramp = blank(33, 17);
    for (int y = 0; y < 17; y++)
        for (int x = 0; x < 33; x++)
            image_set(ramp, x, y, (float[]){0.1F + (float)x / 100, 0.1F + (float)y / 50, 0.2F}, 1);
    assert_alike(save_and_read(ramp, "a.jpeg"), ramp, 0.02);
}

static void a_pfm_keeps_every_bit_and_ignores_the_tone(void **state)
{
    (void)state;
    const image *source = IMAGE_OF(1, 2, -1, 1e30F, 1e-40F, NAN, INFINITY, 0.1F);
    SUCCEEDS(image_write(source, "a.pfm", &(tone_options){3, TONEMAP_ACES, ENCODING_SRGB}, &err));
    assert_memory_equal(read_image("a.pfm")->pixels, source->pixels, sizeof(float[6]));
}

static void an_hdr_rounds_to_the_nearest(void **state)
{
    (void)state;
    const image *source = pattern(40, 9, 0);
    assert_alike(save_and_read(source, "a.hdr"), source, 1.0 / 256);
    const image *odd =
        save_and_read(IMAGE_OF(3, 1, 0.9999F, -1, NAN, 131072, 65536, 0, INFINITY, 0, 0), "a.hdr");
    ASSERT_VALUES(odd->pixels, 1, 0, 0, 131072, 65536, 0, 0x1.fep126F, 0, 0);
}

static void png_and_tga_keep_alpha_and_the_colour_under_it(void **state)
{
    (void)state;
    for (int i = 0; i < 2; i++) {
        const char *path = i ? "alpha.png" : "alpha.tga";
        const image *picture = save_and_read(fading_orange(), path);
        for (int x = 0; x < 3; x++) {
            float color[3];
            assert_near(image_get(picture, x, 0, color), (double[]){1, 0.2, 0}[x], 1e-7);
            ASSERT_VALUES(color, 1, 0.5028865F, 0);
        }
        bitmap *map;
        SUCCEEDS(bitmap_read(&map, path, &err));
        assert_memory_equal(map->bytes,
                            "\xff\xbc\0\xff"
                            "\xff\xbc\0\x33"
                            "\xff\xbc\0\0",
                            12);
        assert_true(map->has_alpha && !map->is_linear && !map->floats);
        bitmap_release(map);
    }
}

static void formats_without_alpha_show_the_image_over_black(void **state)
{
    (void)state;
    const image *source = fading_orange();
    assert_alike(save_and_read(source, "a.pfm"), source, 0);
    assert_alike(save_and_read(source, "a.bmp"), source, 0.003);
    assert_null(latest()->alpha);
}

static void a_file_cut_anywhere_is_refused(void **state)
{
    (void)state;
    for (size_t i = 0; i < sizeof extensions / sizeof extensions[0]; i++) {
        byte_buffer file = encoded(pattern(12, 9, 0), extensions[i]);
        assert_every_cut_refused(file);
        bytes_free(&file);
    }
}

static void the_contents_tell_the_format(void **state)
{
    (void)state;
    for (size_t i = 0; i < sizeof extensions / sizeof extensions[0]; i++) {
        byte_buffer file = encoded(filled(5, 3, 1), extensions[i]);
        write_bytes("misnamed.png", file);
        assert_alike(read_image("misnamed.png"), filled(5, 3, 1), 0);
        bitmap *map;
        SUCCEEDS(bitmap_decode(&map, file.data, file.size, &err));
        bool is_float = i >= 4;
        assert_true(map->width == 5 && map->height == 3 && !map->has_alpha && map->is_linear == is_float);
        assert_true(is_float ? map->floats[59] == 1 : map->bytes[59] == 255);
        bitmap_release(map);
        bytes_free(&file);
    }
}

static void refusals_name_the_file_and_the_cause(void **state)
{
    (void)state;
    write_bytes("empty.png", BYTES(""));
    write_bytes("page.png", BYTES("<html>404: not found</html>"));
    FAILS(image_read(slot(), "absent.png", ENCODING_SRGB, &err), "absent.png");
    FAILS(image_read(slot(), "empty.png", ENCODING_SRGB, &err), "'empty.png': the file is empty");
    FAILS(image_read(slot(), "page.png", ENCODING_SRGB, &err), "no known image format");
    FAILS(image_check_output("a.gif", 8, 8, &err), "unknown image extension '.gif' (known: .png");
    FAILS(image_check_output("a", 8, 8, &err), "needs an extension");
    FAILS(image_check_output("a.jpg", 65536, 8, &err), "limited to 65500");
    FAILS(image_check_output("a.png", 20000, 20000, &err), "limited to 268435456 pixels");
    FAILS(image_check_output("page.png/a.png", 8, 8, &err), "page.png");
    SUCCEEDS(image_check_output("fine.PNG", 8, 8, &err));
    assert_int_not_equal(access("fine.PNG", F_OK), 0);
}

static void count_call(void *calls)
{
    ++*(int *)calls;
}

static void a_bitmap_is_freed_with_its_last_reference(void **state)
{
    (void)state;
    bitmap *map;
    SUCCEEDS(bitmap_from_bytes(&map, (const uint8_t[]){1, 2, 3, 255, 5, 6, 7, 255}, 1, 2, &err));
    assert_memory_equal(map->bytes, "\1\2\3\xff\5\6\7\xff", 8);
    assert_false(map->has_alpha);
    int calls = 0;
    map->derived = (attachment){&calls, count_call};
    bitmap *shared = bitmap_retain(map);
    bitmap_release(map);
    assert_int_equal(calls, 0);
    bitmap_release(shared);
    assert_int_equal(calls, 1);
    FAILS(bitmap_from_bytes(&map, NULL, 0, 1, &err), "from 1 to 65536");
}

static void a_bitmap_of_an_image_is_straight_and_finite(void **state)
{
    (void)state;
    image *source = fading_orange();
    source->pixels[2] = NAN;
    bitmap *map;
    SUCCEEDS(bitmap_from_image(&map, source, &err));
    ASSERT_VALUES(map->floats, 1, 0.5F, 0, 1, 1, 0.5F, 0, 0.2F, 1, 0.5F, 0, 0);
    assert_true(map->has_alpha && map->is_linear && !map->bytes);
    SUCCEEDS(bitmap_to_image(slot(), map, ENCODING_SRGB, &err));
    ASSERT_VALUES(latest()->pixels, 1, 0.5F, 0, 0.2F, 0.1F, 0, 0, 0, 0);
    bitmap_release(map);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        IMAGE_TEST(the_lossless_formats_keep_every_code),
        IMAGE_TEST(a_jpeg_is_close),
        IMAGE_TEST(a_pfm_keeps_every_bit_and_ignores_the_tone),
        IMAGE_TEST(an_hdr_rounds_to_the_nearest),
        IMAGE_TEST(png_and_tga_keep_alpha_and_the_colour_under_it),
        IMAGE_TEST(formats_without_alpha_show_the_image_over_black),
        IMAGE_TEST(a_file_cut_anywhere_is_refused),
        IMAGE_TEST(the_contents_tell_the_format),
        IMAGE_TEST(refusals_name_the_file_and_the_cause),
        IMAGE_TEST(a_bitmap_is_freed_with_its_last_reference),
        IMAGE_TEST(a_bitmap_of_an_image_is_straight_and_finite),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, remove_scratch_folder);
}
