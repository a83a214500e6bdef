/* Preetham, Shirley and Smits, "A Practical Analytic Model for Daylight" (1999). The model ends at the
 * horizon; below it, the sky of sunset fades away. */
#include "image/daylight.h"

#include "base/thread_pool.h"
#include "image/panorama.h"
#include "image/xyz.h"

#include <math.h>

/* In kilolux: sunlight above the air, and the light on the ground that shows white as 1. */
static const double solar_illuminance = 128, noon_illuminance = 125;
static const double degree = M_PI / 180;
static const double twilight_decay = 0.8; /* e-foldings for each degree that the sun is down */

/* Perez's A to E for luminance Y and chromaticity x and y, each as a slope with turbidity and an intercept.
 */
static const double perez_fits[3][5][2] = {
    {{0.1787, -1.4630}, {-0.3554, 0.4275}, {-0.0227, 5.3251}, {0.1206, -2.5771}, {-0.0670, 0.3703}},
    {{-0.0193, -0.2592}, {-0.0665, 0.0008}, {-0.0004, 0.2125}, {-0.0641, -0.8989}, {-0.0033, 0.0452}},
    {{-0.0167, -0.2608}, {-0.0950, 0.0092}, {-0.0079, 0.2102}, {-0.0441, -1.6537}, {-0.0109, 0.0529}},
};

/* The zenith's x and y: a quadratic in turbidity of cubics in the sun's zenith angle, highest powers first.
 */
static const double zenith_fits[2][3][4] = {
    {{0.00166, -0.00375, 0.00209, 0},
     {-0.02903, 0.06377, -0.03202, 0.00394},
     {0.11693, -0.21196, 0.06052, 0.25886}},
    {{0.00275, -0.00610, 0.00317, 0},
     {-0.04214, 0.08970, -0.04153, 0.00516},
     {0.15346, -0.26756, 0.06670, 0.26688}},
};

typedef struct {
    image *panorama;
    double sun[3];      /* of unit length */
    double perez[3][5]; /* for Y, x and y */
    double scale[3];    /* which makes each function right at the zenith */
} sky_model;

void daylight_direction(float elevation, float azimuth, float direction[3])
{
    double exact[3];
    panorama_direction(0.5 + azimuth / 360.0, 0.5 - elevation / 180.0, exact);
    for (int i = 0; i < 3; i++)
        direction[i] = (float)exact[i];
}

static double sun_length(const daylight *day)
{
    double x = day->sun[0], y = day->sun[1], z = day->sun[2];
    return sqrt(x * x + y * y + z * z);
}

static double sun_elevation(const daylight *day)
{
    return asin(day->sun[1] / sun_length(day));
}

/* The share of the disc that is above the horizon. */
static double risen_share(const daylight *day)
{
    double elevation = sun_elevation(day), radius = day->sun_size / 2 * degree;
    if (fabs(elevation) >= radius)
        return elevation > 0;
    double height = elevation / radius;
    return 0.5 + (asin(height) + height * sqrt(1 - height * height)) / M_PI;
}

/* Sunlight loses what molecules (Rayleigh) and haze (Ångström) scatter, taken at each primary's wavelength.
 */
void daylight_sun_irradiance(const daylight *day, double irradiance[3])
{
    static const double micrometres[3] = {0.61, 0.55, 0.465};
    double elevation = fmax(sun_elevation(day), 0);
    double air_mass = 1 / (sin(elevation) + 0.15 * pow(3.885 + elevation / degree, -1.253));
    double haze = 0.04608 * day->turbidity - 0.04586;
    for (int i = 0; i < 3; i++) {
        double depth = 0.008735 * pow(micrometres[i], -4.08) + haze * pow(micrometres[i], -1.3);
        irradiance[i] = M_PI * solar_illuminance / noon_illuminance * exp(-air_mass * depth) *
                        day->sun_scale * risen_share(day);
    }
}

/* The relative value at a height `y` above the horizon and an angle from the sun. */
static double perez(const double coefficients[5], double y, double angle, double cosine)
{
    return (1 + coefficients[0] * exp(coefficients[1] / y)) *
           (1 + coefficients[2] * exp(coefficients[3] * angle) + coefficients[4] * cosine * cosine);
}

static void fit_sky(sky_model *sky, const daylight *day)
{
    double turbidity = day->turbidity, elevation = sun_elevation(day);
    double angle = M_PI / 2 - fmax(elevation, 0);
    double kilocandelas =
        (4.0453 * turbidity - 4.9710) * tan((4.0 / 9 - turbidity / 120) * (M_PI - 2 * angle)) -
        0.2155 * turbidity + 2.4192;
    double zenith[3] = {kilocandelas * M_PI / noon_illuminance *
                        exp(twilight_decay * fmin(elevation, 0) / degree)};
    for (int i = 0; i < 2; i++)
        for (int power = 0; power < 3; power++) {
            const double *cubic = zenith_fits[i][power];
            zenith[i + 1] = zenith[i + 1] * turbidity +
                            ((cubic[0] * angle + cubic[1]) * angle + cubic[2]) * angle + cubic[3];
        }
    for (int i = 0; i < 3; i++) {
        sky->sun[i] = day->sun[i] / sun_length(day);
        for (int j = 0; j < 5; j++)
            sky->perez[i][j] = perez_fits[i][j][0] * turbidity + perez_fits[i][j][1];
        sky->scale[i] = zenith[i] / perez(sky->perez[i], 1, angle, cos(angle));
    }
}

/* The cosine of the angle from the sun to a pixel's centre. */
static double sun_cosine(const sky_model *sky, int x, int y)
{
    double direction[3];
    panorama_direction((x + 0.5) / sky->panorama->width, (y + 0.5) / sky->panorama->height, direction);
    return fmax(fmin(direction[0] * sky->sun[0] + direction[1] * sky->sun[1] + direction[2] * sky->sun[2], 1),
                -1);
}

static double row_height(const image *panorama, int row)
{
    return cos(M_PI * (row + 0.5) / panorama->height);
}

/* The CIE's daylight locus: the y that real daylight has at this x. The model fits x and y apart, and towards
 * the horizon its y falls short of this, which would tint the haze mauve. */
static double daylight_locus(double x)
{
    return (2.87 - 3 * x) * x - 0.275;
}

static void paint_sky_row(void *context, size_t item)
{
    const sky_model *sky = context;
    int row = (int)item;
    double height = row_height(sky->panorama, row);
    for (int column = 0; column < sky->panorama->width; column++) {
        double cosine = sun_cosine(sky, column, row), angle = acos(cosine), value[3];
        for (int i = 0; i < 3; i++)
            value[i] = sky->scale[i] * perez(sky->perez[i], height, angle, cosine);
        double luminance = value[0], x = value[1], y = fmax(value[2], daylight_locus(x));
        double rgb[3];
        xyz_to_rgb(x, y, 1 - x - y, rgb);
        for (int i = 0; i < 3; i++)
            image_pixel(sky->panorama, column, row)[i] = (float)fmax(luminance / y * rgb[i], 0);
    }
}

/* Adds `radiance` to the pixels of a disc with a soft edge, and returns the irradiance that a radiance of 1
 * gives a surface facing the sun. The disc is never too small to be sure of a pixel, and keeps its centre. */
static double paint_disc(const sky_model *sky, double radius, const double radiance[3])
{
    const image *panorama = sky->panorama;
    double pixel = M_PI / panorama->height, reach = fmax(radius, pixel) + pixel / 2, irradiance = 0;
    for (int y = 0; y < panorama->height / 2; y++) {
        if (fabs((y + 0.5) * pixel - acos(sky->sun[1])) > reach)
            continue;
        double solid_angle = panorama_solid_angle(panorama->width, panorama->height, y);
        for (int x = 0; x < panorama->width; x++) {
            double cosine = sun_cosine(sky, x, y);
            double covered = fmin(fmax((reach - acos(cosine)) / pixel, 0), 1);
            irradiance += covered * solid_angle * cosine;
            for (int i = 0; i < 3; i++)
                image_pixel(panorama, x, y)[i] += (float)(covered * radiance[i]);
        }
    }
    return irradiance;
}

static void paint_sun(const sky_model *sky, const daylight *day)
{
    double radius = day->sun_size / 2 * degree, radiance[3];
    double unit_irradiance = paint_disc(sky, radius, (double[3]){0});
    if (unit_irradiance <= 0)
        return;
    daylight_sun_irradiance(day, radiance);
    for (int i = 0; i < 3; i++)
        radiance[i] /= unit_irradiance;
    paint_disc(sky, radius, radiance);
}

/* A diffuse plane, lit by all that is above it. */
static void paint_ground(image *panorama, const float albedo[3])
{
    double irradiance[3] = {0};
    int horizon = panorama->height / 2;
    for (int y = 0; y < horizon; y++) {
        double weight = panorama_solid_angle(panorama->width, panorama->height, y) * row_height(panorama, y);
        for (int i = 0; i < 3 * panorama->width; i++)
            irradiance[i % 3] += weight * image_pixel(panorama, 0, y)[i];
    }
    for (int y = horizon; y < panorama->height; y++)
        for (int i = 0; i < 3 * panorama->width; i++)
            image_pixel(panorama, 0, y)[i] = (float)(albedo[i % 3] * irradiance[i % 3] / M_PI);
}

static bool check_range(const char *name, double value, double least, double most, error *err)
{
    return (value >= least && value <= most) ||
           error_set(err, "the %s must be from %g to %g, not %g", name, least, most, value);
}

static bool check_daylight(const daylight *day, error *err)
{
    double length = sun_length(day);
    if (!(length > 0 && isfinite(length)))
        return error_set(err, "the sun's direction must be finite and not zero");
    for (int i = 0; i < 3; i++)
        if (!check_range("ground's albedo", day->ground[i], 0, 1, err))
            return false;
    return check_range("turbidity", day->turbidity, 2, 10, err) &&
           check_range("sun's size", day->sun_size, 0, 90, err) &&
           check_range("sun's scale", day->sun_scale, 0, 1e6, err) &&
           check_range("sky's width", day->width, 8, IMAGE_SIDE_LIMIT, err);
}

bool daylight_bake(image **result, const daylight *day, int threads, error *err)
{
    sky_model sky;
    if (!check_daylight(day, err) || !image_create(&sky.panorama, day->width, (day->width + 2) / 4 * 2, err))
        return false;
    fit_sky(&sky, day);
    if (!thread_pool_for(threads, (size_t)sky.panorama->height / 2, paint_sky_row, &sky, err)) {
        image_release(sky.panorama);
        return false;
    }
    paint_sun(&sky, day);
    paint_ground(sky.panorama, day->ground);
    *result = sky.panorama;
    return true;
}
