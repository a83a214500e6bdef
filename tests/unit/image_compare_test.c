/* Metrics, heat maps and contact sheets. */
#include "image/contact_sheet.h"
#include "image/glyphs.h"
#include "image/heatmap.h"
#include "image/label.h"
#include "image/metrics.h"
#include "image/operations.h"
#include "image_support.h"

static image_metrics compared(const image *picture, const image *reference)
{
    image_metrics metrics;
    SUCCEEDS(image_compare(&metrics, picture, reference, &err));
    return metrics;
}

static void the_metrics_follow_their_formulas(void **state)
{
    (void)state;
    const image *reference = IMAGE_OF(1, 1, 0, 0.3F, 1);
    image_metrics metrics = compared(IMAGE_OF(1, 1, 0.1F, 0.5F, 1), reference);
    assert_near(metrics.mse, 0.05 / 3, 1e-8);
    assert_near(metrics.rmse, 0.1290994, 1e-7);
    assert_near(metrics.relmse, 1.4 / 3, 1e-7);
    assert_near(metrics.psnr, 17.781513, 1e-5);
    metrics = compared(reference, reference);
    assert_true(metrics.mse == 0 && metrics.flip == 0 && metrics.psnr == INFINITY);
    assert_true(isnan(compared(IMAGE_OF(1, 1, NAN, 0, 0), reference).mse));
    FAILS(image_compare(&metrics, reference, blank(1, 2), &err), "differ in size");
}

/* The expected means are flip-evaluator 1.7's, as tests/flip_check.py prints them. */
static void flip_agrees_with_nvidias(void **state)
{
    (void)state;
    const image *reference = pattern(100, 70, 0);
    assert_near(compared(pattern(100, 70, 1), reference).flip / 0.265145, 1, 0.001);
    SUCCEEDS(
        image_combine_color(slot(), reference, IMAGE_MULTIPLY, (float[]){0.9F, 0.9F, 0.9F}, false, &err));
    assert_near(compared(latest(), reference).flip / 0.203771, 1, 0.001);
    assert_near(compared(pattern(3, 2, 1), pattern(3, 2, 0)).flip / 0.447299, 1, 0.001);
    assert_near(compared(filled(9, 9, 1), blank(9, 9)).flip / 0.967320, 1, 0.001);
}

static float luminance(const float *color)
{
    return 0.2126F * color[0] + 0.7152F * color[1] + 0.0722F * color[2];
}

static void a_heat_map_brightens_with_the_error(void **state)
{
    (void)state;
    image *errors = blank(52, 1), *black = blank(52, 1);
    for (int x = 0; x < 52; x++)
        image_set(errors, x, 0, (float[]){(float)x, (float)x, x < 51 ? (float)x : NAN}, 1);
    float scale = 50;
    SUCCEEDS(image_heatmap(slot(), errors, black, HEATMAP_ABSOLUTE, &scale, &err));
    const image *map = latest();
    ASSERT_VALUES(map->pixels, 0, 0, 0);
    for (int x = 1; x <= 50; x++)
        assert_true(luminance(image_pixel(map, x, 0)) > luminance(image_pixel(map, x - 1, 0)));
    assert_floats(image_pixel(map, 51, 0), image_pixel(map, 50, 0), 3);
    scale = 500;
    SUCCEEDS(image_heatmap(slot(), errors, black, HEATMAP_RELATIVE, &scale, &err));
    assert_alike(latest(), map, 1e-5);
}

static void a_firefly_does_not_set_a_heat_maps_scale(void **state)
{
    (void)state;
    image *picture = filled(20, 20, 0.25F), *black = blank(20, 20);
    picture->pixels[0] = 1e6F;
    float scale = 0;
    SUCCEEDS(image_heatmap(slot(), picture, black, HEATMAP_ABSOLUTE, &scale, &err));
    assert_near(scale, 0.25, 1e-7);
    scale = 0;
    SUCCEEDS(image_heatmap(slot(), black, black, HEATMAP_FLIP, &scale, &err));
    assert_alike(latest(), black, 0);
    FAILS(image_heatmap(slot(), picture, black, HEATMAP_FLIP, &(float){-1}, &err), "positive");
}

static const image *sheet_of(const sheet_cell *cells, size_t count, int columns)
{
    SUCCEEDS(image_contact_sheet(slot(), cells, count, columns, &err));
    return latest();
}

static void a_sheet_holds_its_pictures_row_by_row(void **state)
{
    (void)state;
    enum { GAP = 6 };
    sheet_cell cells[3];
    for (int i = 0; i < 3; i++)
        cells[i] = (sheet_cell){pattern(30, 20, i), NULL};
    const image *sheet = sheet_of(cells, 3, 2);
    assert_size(sheet, 2 * 30 + 3 * GAP, 2 * 20 + 3 * GAP);
    for (int i = 0; i < 3; i++) {
        SUCCEEDS(image_crop(slot(), sheet, GAP + i % 2 * (30 + GAP), GAP + i / 2 * (20 + GAP), 30, 20, &err));
        assert_alike(latest(), cells[i].picture, 0);
    }
    sheet = sheet_of(&(sheet_cell){fading_orange(), NULL}, 1, 0);
    float ground = sheet->pixels[0];
    ASSERT_VALUES(image_pixel(sheet, GAP + 1, GAP), 0.2F + 0.8F * ground, 0.1F + 0.8F * ground, 0.8F * ground,
                  ground);
    FAILS(image_contact_sheet(slot(), cells, 0, 0, &err), "at least one");
    cells[0].picture = blank(40000, 1);
    FAILS(image_contact_sheet(slot(), cells, 2, 0, &err), "too large");
}

static const image *labelled(const char *label)
{
    return sheet_of(&(sheet_cell){blank(128, 1), label}, 1, 0);
}

static void each_character_has_a_shape_of_its_own(void **state)
{
    (void)state;
    const char *labels[] = {"λ", "∞", "<", "&", "\"", "σ", "²", "2", "é", "e", "=", " ", "日"};
    enum { COUNT = sizeof labels / sizeof labels[0] };
    const image *sheets[COUNT];
    for (int i = 0; i < COUNT; i++) {
        sheets[i] = labelled(labels[i]);
        assert_size(sheets[i], sheets[0]->width, sheets[0]->height);
        for (int j = 0; j < i; j++)
            assert_memory_not_equal(sheets[i]->pixels, sheets[j]->pixels,
                                    sizeof(float[3]) * image_pixel_count(sheets[0]));
    }
    for (uint32_t character = '!'; character <= '~'; character++)
        assert_ptr_not_equal(glyph_find(character).path, glyph_find(0x65e5).path);
    assert_alike(labelled("\xe9"), labelled("é"), 0);
}

static void long_labels_wrap(void **state)
{
    (void)state;
    assert_int_equal(label_measure("a\nb", 1000, 10).lines, 2);
    label_extent extent = label_measure("lambda = 0.25, depth = 12", 150, 10);
    assert_true(extent.lines == 2 && !extent.splits_word);
    extent = label_measure("abc", 1, 10);
    assert_true(extent.lines == 3 && extent.splits_word);
    assert_true(labelled("a label that is far too long for a single line")->height > labelled("a")->height);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        IMAGE_TEST(the_metrics_follow_their_formulas),
        IMAGE_TEST(flip_agrees_with_nvidias),
        IMAGE_TEST(a_heat_map_brightens_with_the_error),
        IMAGE_TEST(a_firefly_does_not_set_a_heat_maps_scale),
        IMAGE_TEST(a_sheet_holds_its_pictures_row_by_row),
        IMAGE_TEST(each_character_has_a_shape_of_its_own),
        IMAGE_TEST(long_labels_wrap),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
