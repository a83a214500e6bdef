/* The sky is baked on the thread_pool. */
#include "image/daylight.h"
#include "panorama_support.h"

static const daylight clear_day = {.sun = {0.5F, 0.70710678F, 0.5F},
                                   .turbidity = 2.5F,
                                   .ground = {0.3F, 0.3F, 0.3F},
                                   .sun_size = 0.53F,
                                   .sun_scale = 1,
                                   .width = 2048};

static daylight day_at(float elevation, float azimuth, int width)
{
    daylight day = clear_day;
    daylight_direction(elevation, azimuth, day.sun);
    day.width = width;
    return day;
}

static const image *baked(daylight day)
{
    SUCCEEDS(daylight_bake(slot(), &day, 2, &err));
    return latest();
}

static double irradiance_of(daylight day, const float normal[3])
{
    double irradiance = 0;
    add_panorama_irradiance(&irradiance, baked(day), &(double[3]){normal[0], normal[1], normal[2]}, 1);
    return irradiance;
}

static void the_azimuth_turns_from_minus_z_to_plus_x(void **state)
{
    (void)state;
    ASSERT_VALUES(day_at(0, 0, 8).sun, 0, 0, -1);
    ASSERT_VALUES(day_at(30, 90, 8).sun, 0.8660254F, 0.5F, 0);
    const image *sky = baked(day_at(45, 90, 256));
    assert_true(image_pixel(sky, 192, 32)[1] > 1000 * image_pixel(sky, 64, 32)[1]);
}

static void the_disc_gives_the_same_light_at_any_width_and_size(void **state)
{
    (void)state;
    const float cases[][3] = {{90, 0.53F, 256},  {40, 0.53F, 8}, {40, 0, 101},
                              {40, 0.53F, 1024}, {60, 30, 128},  {0.1F, 0.53F, 64}};
    for (int i = 0; i < 6; i++) {
        daylight day = day_at(cases[i][0], 180, (int)cases[i][2]);
        day.sun_size = cases[i][1];
        memset(day.ground, 0, sizeof day.ground);
        double expected[3], with_sun = irradiance_of(day, day.sun);
        daylight_sun_irradiance(&day, expected);
        day.sun_scale = 0;
        assert_near((with_sun - irradiance_of(day, day.sun)) / expected[1], 1, 1e-4);
    }
}

static void the_sun_and_the_zenith_have_the_papers_values(void **state)
{
    (void)state;
    daylight day = day_at(30, 0, 512);
    day.turbidity = 3;
    double sun[3];
    daylight_sun_irradiance(&day, sun);
    /* In kilolux, from an air mass of 1.9928 and an optical depth of 0.3011. */
    assert_near(sun[1] * 125 / M_PI, 70.25, 0.05);
    /* In kilocandelas a square metre: 7.1649 tan(0.43924) + 1.7727. */
    const float *zenith = image_pixel(baked(day), 128, 0);
    assert_near((0.2126 * zenith[0] + 0.7152 * zenith[1] + 0.0722 * zenith[2]) * 125 / M_PI, 5.139, 0.01);
    assert_true(zenith[2] > zenith[1] && zenith[1] > zenith[0]);
}

static void no_part_of_the_sky_is_mauve(void **state)
{
    (void)state;
    for (int elevation = 0; elevation <= 90; elevation += 15)
        for (int turbidity = 2; turbidity <= 10; turbidity += 2) {
            daylight day = day_at((float)elevation, 0, 128);
            day.turbidity = (float)turbidity;
            day.sun_scale = 0;
            const image *sky = baked(day);
            for (int i = 0; i < 128 * 32; i++) {
                const float *color = image_pixel(sky, i % 128, i / 128);
                assert_true(color[1] >= 0.999F * fminf(color[0], color[2]));
            }
        }
}

static void the_ground_reflects_its_light_and_is_well_exposed_at_noon(void **state)
{
    (void)state;
    daylight day = day_at(75, 0, 256);
    day.ground[1] = 0.18F;
    double light = irradiance_of(day, (float[]){0, 1, 0});
    assert_near(image_pixel(latest(), 5, 100)[1], 0.18 * light / M_PI, 1e-6);
    assert_near(image_pixel(latest(), 5, 100)[1], 0.18, 0.02);
}

static void the_sun_reddens_and_sets(void **state)
{
    (void)state;
    double last_light = INFINITY, last_redness = 1;
    for (int elevation = 90; elevation >= -90; elevation -= 6) {
        daylight day = day_at((float)elevation, 10, 256);
        double sun[3], light = irradiance_of(day, (float[]){0, 1, 0});
        daylight_sun_irradiance(&day, sun);
        assert_true(light >= 0 && light < last_light);
        assert_true(elevation >= 0 ? sun[0] / sun[2] > last_redness : sun[0] == 0);
        last_light = light;
        last_redness = sun[0] / sun[2];
    }
}

static void values_out_of_range_are_refused(void **state)
{
    (void)state;
    daylight day = clear_day;
    day.width = 4;
    FAILS(daylight_bake(slot(), &day, 1, &err), "width must be from 8");
    day.turbidity = NAN;
    FAILS(daylight_bake(slot(), &day, 1, &err), "turbidity must be from 2 to 10");
    day.ground[2] = 2;
    FAILS(daylight_bake(slot(), &day, 1, &err), "albedo");
    memset(day.sun, 0, sizeof day.sun);
    FAILS(daylight_bake(slot(), &day, 1, &err), "direction");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        IMAGE_TEST(the_azimuth_turns_from_minus_z_to_plus_x),
        IMAGE_TEST(the_disc_gives_the_same_light_at_any_width_and_size),
        IMAGE_TEST(the_sun_and_the_zenith_have_the_papers_values),
        IMAGE_TEST(no_part_of_the_sky_is_mauve),
        IMAGE_TEST(the_ground_reflects_its_light_and_is_well_exposed_at_noon),
        IMAGE_TEST(the_sun_reddens_and_sets),
        IMAGE_TEST(values_out_of_range_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
