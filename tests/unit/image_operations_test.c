#include "image/operations.h"
#include "image_support.h"

static void sizes_are_limited(void **state)
{
    (void)state;
    FAILS(image_create(slot(), 0, 4, &err), "from 1 to 65536");
    FAILS(image_create(slot(), 4, 65537, &err), "4 x 65537");
    FAILS(image_resize(slot(), blank(2, 2), -1, 2, &err), "from 1 to 65536");
    assert_size(blank(65536, 1), 65536, 1);
}

static void the_mean_loses_nothing_over_many_pixels(void **state)
{
    (void)state;
    image *picture = filled(1000, 1000, 0.1F);
    picture->pixels[1] += 1e6F;
    double mean[3];
    image_mean(picture, mean);
    assert_near(mean[0], 0.1, 1e-8);
    assert_near(mean[1], 1.1, 1e-7);
}

static void a_crop_counts_from_the_top_left(void **state)
{
    (void)state;
    const image *source = pattern(20, 10, 0);
    SUCCEEDS(image_crop(slot(), source, 7, 5, 2, 1, &err));
    assert_size(latest(), 2, 1);
    ASSERT_VALUES(latest()->pixels, 0, 0.5F, 0.5F, 0.8F, 0.5F, 0.75F);
    FAILS(image_crop(slot(), source, 19, 0, 2, 1, &err), "outside");
    FAILS(image_crop(slot(), source, 0, -1, 2, 1, &err), "outside");
    FAILS(image_crop(slot(), source, INT_MAX, 0, 2, 1, &err), "outside");
}

static void shrinking_averages_and_growing_interpolates(void **state)
{
    (void)state;
    const image *source = IMAGE_OF(3, 1, 0, 3, 1, 3, 3, 1, 6, 0, 1);
    SUCCEEDS(image_resize(slot(), source, 2, 1, &err));
    ASSERT_VALUES(latest()->pixels, 1, 3, 1, 5, 1, 1);
    const image *column = IMAGE_OF(1, 2, 0, 4, 1, 4, 0, 1);
    SUCCEEDS(image_resize(slot(), column, 1, 4, &err));
    ASSERT_VALUES(latest()->pixels, 0, 4, 1, 1, 3, 1, 3, 1, 1, 4, 0, 1);
}

static void resizing_keeps_the_mean_and_an_infinity_to_itself(void **state)
{
    (void)state;
    image *source = pattern(37, 23, 0);
    double before[3], after[3];
    image_mean(source, before);
    SUCCEEDS(image_resize(slot(), source, 10, 7, &err));
    image_mean(latest(), after);
    for (int i = 0; i < 3; i++)
        assert_near(after[i], before[i], 1e-6);
    source = filled(4, 4, 1);
    source->pixels[0] = INFINITY;
    SUCCEEDS(image_resize(slot(), source, 2, 2, &err));
    ASSERT_VALUES(latest()->pixels + 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1);
}

static void arithmetic_goes_channel_by_channel(void **state)
{
    (void)state;
    const image *left = IMAGE_OF(1, 1, 1, 2, 3), *right = IMAGE_OF(1, 1, 4, 0.5F, -1);
    SUCCEEDS(image_combine(slot(), left, IMAGE_ADD, right, &err));
    ASSERT_VALUES(latest()->pixels, 5, 2.5F, 2);
    SUCCEEDS(image_combine(slot(), left, IMAGE_SUBTRACT, right, &err));
    ASSERT_VALUES(latest()->pixels, -3, 1.5F, 4);
    SUCCEEDS(image_combine(slot(), left, IMAGE_MULTIPLY, right, &err));
    ASSERT_VALUES(latest()->pixels, 4, 1, -3);
    SUCCEEDS(image_combine_color(slot(), left, IMAGE_SUBTRACT, right->pixels, true, &err));
    ASSERT_VALUES(latest()->pixels, 3, -1.5F, -4);
    assert_null(latest()->alpha);
    FAILS(image_combine(slot(), left, IMAGE_ADD, blank(2, 1), &err), "1 x 1 and 2 x 1");
}

static void a_pixel_keeps_its_colour_at_any_alpha(void **state)
{
    (void)state;
    const image *source = fading_orange();
    ASSERT_VALUES(source->pixels, 1, 0.5F, 0, 0.2F, 0.1F, 0, 0, 0, 0);
    float color[3];
    assert_near(image_get(source, 1, 0, color), 0.2F, 0);
    ASSERT_VALUES(color, 1, 0.5F, 0);
    assert_near(image_get(source, 2, 0, color), 0, 0);
    ASSERT_VALUES(color, 1, 0.5F, 0);
}

static void copies_crops_and_resizes_keep_alpha(void **state)
{
    (void)state;
    const image *source = fading_orange();
    SUCCEEDS(image_copy(slot(), source, &err));
    ASSERT_VALUES(latest()->alpha, 1, 0.2F, 0);
    SUCCEEDS(image_crop(slot(), source, 1, 0, 2, 1, &err));
    ASSERT_VALUES(latest()->alpha, 0.2F, 0);
    SUCCEEDS(image_resize(slot(), source, 1, 2, &err));
    float color[3];
    assert_near(image_get(latest(), 0, 1, color), 0.4, 1e-6);
    ASSERT_VALUES(color, 1, 0.5F, 0);
}

static void arithmetic_carries_alpha(void **state)
{
    (void)state;
    const image *source = fading_orange();
    image *opaque = filled(3, 1, 2);
    SUCCEEDS(image_combine(slot(), source, IMAGE_ADD, source, &err));
    ASSERT_VALUES(latest()->alpha, 1, 0.2F, 0);
    SUCCEEDS(image_combine(slot(), source, IMAGE_MULTIPLY, source, &err));
    ASSERT_VALUES(latest()->alpha, 1, 0.04F, 0);
    SUCCEEDS(image_combine(slot(), opaque, IMAGE_MULTIPLY, source, &err));
    ASSERT_VALUES(latest()->alpha, 1, 0.2F, 0);
    SUCCEEDS(image_combine(slot(), source, IMAGE_ADD, opaque, &err));
    assert_null(latest()->alpha);
    SUCCEEDS(image_combine_color(slot(), source, IMAGE_SUBTRACT, (float[]){1, 1, 1}, true, &err));
    float color[3];
    assert_near(image_get(latest(), 1, 0, color), 0.2F, 0);
    ASSERT_VALUES(color, 0, 0.5F, 1);
    SUCCEEDS(image_add_alpha(opaque, &err));
    ASSERT_VALUES(opaque->alpha, 1, 1, 1);
}

static void assert_shown(const image *pixel, tone_options options, const char *expected)
{
    unsigned char bytes[3];
    tone_map(pixel, &options, bytes);
    assert_memory_equal(bytes, expected, 3);
}

static void tone_mapping_follows_its_formulas(void **state)
{
    (void)state;
    const image *pixel = IMAGE_OF(1, 1, 0.18F, 1, 3);
    assert_shown(pixel, (tone_options){0}, "\x76\xff\xff");
    assert_shown(pixel, (tone_options){-2, TONEMAP_NONE, ENCODING_LINEAR}, "\x0b\x40\xbf");
    assert_shown(pixel, (tone_options){0, TONEMAP_REINHARD, ENCODING_LINEAR}, "\x27\x80\xbf");
    assert_shown(pixel, (tone_options){0, TONEMAP_ACES, ENCODING_LINEAR}, "\x44\xcd\xf3");
    for (tonemap_curve curve = TONEMAP_NONE; curve <= TONEMAP_ACES; curve++)
        assert_shown(IMAGE_OF(1, 1, NAN, -1, INFINITY), (tone_options){.tonemap = curve}, "\0\0\xff");
}

static void every_value_gets_the_nearest_srgb_code(void **state)
{
    (void)state;
    enum { COUNT = 3 * 20000 };
    static unsigned char bytes[COUNT];
    image *ramp = blank(COUNT / 3, 1);
    for (int i = 0; i < COUNT; i++)
        ramp->pixels[i] = powf((float)i / (COUNT - 1), 2);
    tone_map(ramp, &(tone_options){0}, bytes);
    for (int i = 0; i < COUNT; i++)
        assert_near(bytes[i], 255 * srgb_from_linear(ramp->pixels[i]), 0.5001);
    assert_near(srgb_to_linear(128.0F / 255), 0.2158605, 1e-7);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        IMAGE_TEST(sizes_are_limited),
        IMAGE_TEST(the_mean_loses_nothing_over_many_pixels),
        IMAGE_TEST(a_crop_counts_from_the_top_left),
        IMAGE_TEST(shrinking_averages_and_growing_interpolates),
        IMAGE_TEST(resizing_keeps_the_mean_and_an_infinity_to_itself),
        IMAGE_TEST(arithmetic_goes_channel_by_channel),
        IMAGE_TEST(a_pixel_keeps_its_colour_at_any_alpha),
        IMAGE_TEST(copies_crops_and_resizes_keep_alpha),
        IMAGE_TEST(arithmetic_carries_alpha),
        IMAGE_TEST(tone_mapping_follows_its_formulas),
        IMAGE_TEST(every_value_gets_the_nearest_srgb_code),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
