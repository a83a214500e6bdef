#include "image/denoise.h"

#include "base/cpu.h"
#include "base/memory.h"
#include "image/oidn.h"

#include <math.h>

/* The filter works through a large picture in overlapping tiles that fit in this much. */
enum { SCRATCH_MEGABYTES = 1024 };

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

/* The filter would take a NaN for a black speck, and an infinity for a lamp. */
static bool copy_mended(image **result, const image *source, error *err)
{
    if (!image_copy(result, source, err))
        return false;
    for (int y = 0; y < source->height; y++)
        for (int x = 0; x < source->width; x++)
            for (int channel = 0; channel < 3; channel++)
                if (!isfinite(image_pixel(source, x, y)[channel]))
                    image_pixel(*result, x, y)[channel] = mean_of_finite_neighbours(source, x, y, channel);
    return true;
}

static bool may_go_on(void *stop, double fraction)
{
    (void)fraction;
    return !stop || !atomic_load((const atomic_bool *)stop);
}

static void attach(oidn_filter *filter, const char *name, const image *picture)
{
    if (picture)
        oidn.oidnSetSharedFilterImage(filter, name, picture->pixels, OIDN_FORMAT_FLOAT3,
                                      (size_t)picture->width, (size_t)picture->height, 0, 0, 0);
}

static bool filter_in_place(image *picture, oidn_device *device, image *const aovs[AOV_COUNT],
                            const atomic_bool *stop, error *err)
{
    oidn_filter *filter = oidn.oidnNewFilter(device, "RT");
    if (!filter)
        return check_device(device, err);
    attach(filter, "color", picture);
    attach(filter, "output", picture);
    attach(filter, "albedo", aovs[AOV_ALBEDO]);
    attach(filter, "normal", aovs[AOV_ALBEDO] ? aovs[AOV_NORMAL] : NULL);
    oidn.oidnSetFilterBool(filter, "hdr", true);
    size_t affordable = memory_limit() / 4 >> 20;
    oidn.oidnSetFilterInt(filter, "maxMemoryMB",
                          affordable < SCRATCH_MEGABYTES ? (int)affordable : SCRATCH_MEGABYTES);
    oidn.oidnSetFilterProgressMonitorFunction(filter, may_go_on, (void *)stop);
    oidn.oidnCommitFilter(filter);
    oidn.oidnExecuteFilter(filter);
    oidn.oidnReleaseFilter(filter);
    return may_go_on((void *)stop, 1) ? check_device(device, err) : error_set(err, "interrupted");
}

/* Light that spread to a clear pixel would show as a halo over any background. */
static void restore_clear_pixels(image *picture, const image *noisy)
{
    for (size_t i = 0; noisy->alpha && i < 3 * image_pixel_count(noisy); i++)
        if (noisy->alpha[i / 3] <= IMAGE_CLEAR)
            picture->pixels[i] = isfinite(noisy->pixels[i]) ? noisy->pixels[i] : 0;
}

bool denoise_image_until(image **result, const image *noisy, int threads, const atomic_bool *stop, error *err)
{
    oidn_device *device = NULL;
    image *picture = NULL;
    bool done = open_device(&device, threads, err) && copy_mended(&picture, noisy, err) &&
                filter_in_place(picture, device, noisy->aovs, stop, err);
    if (device)
        oidn.oidnReleaseDevice(device);
    if (!done) {
        image_release(picture);
        return false;
    }
    restore_clear_pixels(picture, noisy);
    for (int kind = 0; kind < AOV_COUNT; kind++)
        picture->aovs[kind] = noisy->aovs[kind] ? image_retain(noisy->aovs[kind]) : NULL;
    *result = picture;
    return true;
}

bool denoise_image(image **result, const image *noisy, int threads, error *err)
{
    return denoise_image_until(result, noisy, threads, NULL, err);
}
