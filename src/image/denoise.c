#include "image/denoise.h"

#include "base/cpu.h"
#include "base/memory.h"
#include "image/oidn.h"

#include <math.h>

/* The filter works through a large picture in overlapping tiles that fit in this much. */
enum { SCRATCH_MEGABYTES = 1024 };

/* The filter takes what lies outside a picture for black, which dims corners and tiny pictures. So it is
 * given this many mirrored pixels all round. */
enum { MARGIN = 16 };

static bool check_device(oidn_device *device, error *err)
{
    const char *message = NULL;
    return (oidn.oidnGetDeviceError(device, &message) == OIDN_ERROR_NONE && device) ||
           error_set(err, "Open Image Denoise failed: %s", message ? message : "it gave no cause");
}

/* The caller releases the device, if there is one, after a failure too. */
static bool open_device(oidn_device **device, int threads, error *err)
{
    if (!oidn_load(err))
        return false;
    *device = oidn.oidnNewDevice(OIDN_DEVICE_TYPE_CPU);
    if (*device) {
        oidn.oidnSetDeviceInt(*device, "numThreads", threads > 0 ? threads : cpu_thread_count());
        oidn.oidnSetDeviceBool(*device, "setAffinity", false); /* other jobs may share the machine */
        oidn.oidnCommitDevice(*device);
    }
    return check_device(*device, err);
}

/* The library loads even where its part for this processor is missing, so only a device proves it. */
bool denoise_load(error *err)
{
    oidn_device *device = NULL;
    bool works = open_device(&device, 1, err);
    if (device)
        oidn.oidnReleaseDevice(device);
    return works;
}

static float mean_of_finite_neighbours(const image *picture, int x, int y, int channel)
{
    double sum = 0;
    int count = 0;
    for (int row = y > 0 ? y - 1 : 0; row <= y + 1 && row < picture->height; row++)
        for (int column = x > 0 ? x - 1 : 0; column <= x + 1 && column < picture->width; column++) {
            float value = image_pixel(picture, column, row)[channel];
            if (isfinite(value)) {
                sum += value;
                count++;
            }
        }
    return count ? (float)(sum / count) : 0;
}

static int mirror(int place, int length)
{
    int folded = (place < 0 ? -1 - place : place) % (2 * length);
    return folded < length ? folded : 2 * length - 1 - folded;
}

/* The colours of a picture and its margin, as the filter reads and writes them. */
typedef struct {
    float (*pixels)[3]; /* NULL if there is no such picture */
    size_t width, height;
} plane;

/* Mends what is not finite: the filter would take a NaN for a black speck, and an infinity for a lamp. */
static bool plane_create(plane *result, const image *source, error *err)
{
    if (!source)
        return true;
    *result = (plane){NULL, (size_t)(source->width + 2 * MARGIN), (size_t)(source->height + 2 * MARGIN)};
    float(*pixel)[3] = result->pixels = memory_allocate(result->width * result->height, sizeof *pixel, err);
    for (int row = -MARGIN; pixel && row < source->height + MARGIN; row++)
        for (int column = -MARGIN; column < source->width + MARGIN; column++, pixel++) {
            int x = mirror(column, source->width), y = mirror(row, source->height);
            for (int channel = 0; channel < 3; channel++) {
                float value = image_pixel(source, x, y)[channel];
                (*pixel)[channel] =
                    isfinite(value) ? value : mean_of_finite_neighbours(source, x, y, channel);
            }
        }
    return result->pixels != NULL;
}

static bool may_go_on(void *stop, double fraction)
{
    (void)fraction;
    return !stop || !atomic_load((const atomic_bool *)stop);
}

static void attach(oidn_filter *filter, const char *name, const plane *picture)
{
    if (picture->pixels)
        oidn.oidnSetSharedFilterImage(filter, name, picture->pixels, OIDN_FORMAT_FLOAT3, picture->width,
                                      picture->height, 0, 0, 0);
}

/* Runs a filter whose inputs are attached, and releases it. */
static bool run_filter(oidn_device *device, oidn_filter *filter, const plane *output, const atomic_bool *stop,
                       error *err)
{
    attach(filter, "output", output);
    size_t affordable = memory_limit() / 4 >> 20;
    oidn.oidnSetFilterInt(filter, "maxMemoryMB",
                          affordable < SCRATCH_MEGABYTES ? (int)affordable : SCRATCH_MEGABYTES);
    oidn.oidnSetFilterProgressMonitorFunction(filter, may_go_on, (void *)stop);
    oidn.oidnCommitFilter(filter);
    oidn.oidnExecuteFilter(filter);
    oidn.oidnReleaseFilter(filter);
    return may_go_on((void *)stop, 1) ? check_device(device, err) : error_set(err, "interrupted");
}

/* Guides are noisy too, behind glass or out of focus. The lesser quality is as good for them, and quicker. */
static bool filter_guide(oidn_device *device, const char *name, const plane *guide, const atomic_bool *stop,
                         error *err)
{
    oidn_filter *filter = oidn.oidnNewFilter(device, "RT");
    if (!filter)
        return check_device(device, err);
    attach(filter, name, guide);
    oidn.oidnSetFilterInt(filter, "quality", OIDN_QUALITY_BALANCED);
    return run_filter(device, filter, guide, stop, err);
}

/* The library's best network needs both guides, and takes them to be free of noise. */
static bool filter_in_place(oidn_device *device, const plane *color, const plane *albedo, const plane *normal,
                            const atomic_bool *stop, error *err)
{
    bool has_both = normal->pixels != NULL;
    if (has_both && !(filter_guide(device, "albedo", albedo, stop, err) &&
                      filter_guide(device, "normal", normal, stop, err)))
        return false;
    oidn_filter *filter = oidn.oidnNewFilter(device, "RT");
    if (!filter)
        return check_device(device, err);
    attach(filter, "color", color);
    attach(filter, "albedo", albedo);
    attach(filter, "normal", normal);
    oidn.oidnSetFilterBool(filter, "hdr", true);
    oidn.oidnSetFilterBool(filter, "cleanAux", has_both);
    return run_filter(device, filter, color, stop, err);
}

/* Clear pixels stay as they were: light that spread to them would show as a halo over any background. */
static bool make_result(image **result, const image *noisy, const plane *color, error *err)
{
    if (!image_copy(result, noisy, err))
        return false;
    for (int y = 0; y < noisy->height; y++)
        for (int x = 0; x < noisy->width; x++) {
            bool is_clear = noisy->alpha && *image_alpha(noisy, x, y) <= IMAGE_CLEAR;
            const float *filtered = color->pixels[(size_t)(y + MARGIN) * color->width + (size_t)(x + MARGIN)];
            float *pixel = image_pixel(*result, x, y);
            for (int channel = 0; channel < 3; channel++)
                if (!is_clear || !isfinite(pixel[channel]))
                    pixel[channel] = is_clear ? 0 : filtered[channel];
        }
    for (int kind = 0; kind < AOV_COUNT; kind++)
        (*result)->aovs[kind] = noisy->aovs[kind] ? image_retain(noisy->aovs[kind]) : NULL;
    return true;
}

bool denoise_image(image **result, const image *noisy, int threads, const atomic_bool *stop, error *err)
{
    oidn_device *device = NULL;
    plane color = {0}, albedo = {0}, normal = {0};
    bool done = open_device(&device, threads, err) && plane_create(&color, noisy, err) &&
                plane_create(&albedo, noisy->aovs[AOV_ALBEDO], err) &&
                plane_create(&normal, albedo.pixels ? noisy->aovs[AOV_NORMAL] : NULL, err) &&
                filter_in_place(device, &color, &albedo, &normal, stop, err) &&
                make_result(result, noisy, &color, err);
    if (device)
        oidn.oidnReleaseDevice(device);
    memory_free(color.pixels);
    memory_free(albedo.pixels);
    memory_free(normal.pixels);
    return done;
}
