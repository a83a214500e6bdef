/* What the tests of images share. The helpers' images are released after each test, which must leak nothing.
 */
#pragma once

#include "image/codec.h"
#include "support.h"

#include <limits.h>

#define IMAGE_TEST(function) cmocka_unit_test_teardown(function, release_kept_images)
#define IMAGE_OF(width, height, ...) image_of(width, height, (const float[]){__VA_ARGS__})

/* Both are for calls whose last argument is `&err`. */
#define SUCCEEDS(call)                                                                                       \
    do {                                                                                                     \
        error err;                                                                                           \
        if (!(call))                                                                                         \
            fail_msg("%s", err.message);                                                                     \
    } while (0)
#define FAILS(call, cause)                                                                                   \
    do {                                                                                                     \
        error err;                                                                                           \
        assert_false(call);                                                                                  \
        assert_contains(err.message, cause);                                                                 \
    } while (0)

static image *kept_images[512];
static size_t kept_count;

/* A place for an image that lasts until the test ends. */
static inline image **slot(void)
{
    assert_in_range(kept_count, 0, sizeof kept_images / sizeof kept_images[0] - 1);
    return &kept_images[kept_count++];
}

static inline image *latest(void)
{
    return kept_images[kept_count - 1];
}

static inline int release_kept_images(void **state)
{
    (void)state;
    for (; kept_count > 0; kept_images[--kept_count] = NULL)
        image_release(latest());
    return memory_in_use() != 0;
}

static inline image *blank(int width, int height)
{
    SUCCEEDS(image_create(slot(), width, height, &err));
    return latest();
}

static inline image *image_of(int width, int height, const float *values)
{
    image *picture = blank(width, height);
    memcpy(picture->pixels, values, 3 * sizeof(float) * image_pixel_count(picture));
    return picture;
}

static inline image *filled(int width, int height, float value)
{
    image *picture = blank(width, height);
    for (size_t i = 0; i < 3 * image_pixel_count(picture); i++)
        picture->pixels[i] = value;
    return picture;
}

/* A checkerboard, a gradient and fine stripes, one in each channel. */
static inline image *pattern(int width, int height, int shift)
{
    image *picture = blank(width, height);
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++) {
            float color[3] = {((x + shift) / 8 + y / 8) % 2 ? 0.8F : 0, (float)y / (float)height,
                              (float)((x + shift) % 5) / 4};
            image_set(picture, x, y, color, 1);
        }
    return picture;
}

/* Three pixels of the colour (1, 0.5, 0), with alphas of 1, 0.2 and 0. */
static inline image *fading_orange(void)
{
    SUCCEEDS(image_create_with(slot(), 3, 1, true, &err));
    for (int x = 0; x < 3; x++)
        image_set(latest(), x, 0, (float[]){1, 0.5F, 0}, (float[]){1, 0.2F, 0}[x]);
    return latest();
}

static inline image *read_image(const char *path)
{
    SUCCEEDS(image_read(slot(), path, ENCODING_SRGB, &err));
    return latest();
}

static inline image *save_and_read(const image *picture, const char *path)
{
    SUCCEEDS(image_write(picture, path, &(tone_options){0}, &err));
    return read_image(path);
}

static inline void assert_size(const image *picture, int width, int height)
{
    assert_int_equal(picture->width, width);
    assert_int_equal(picture->height, height);
}

static inline void assert_alike(const image *actual, const image *expected, double tolerance)
{
    assert_size(actual, expected->width, expected->height);
    for (size_t i = 0; i < 3 * image_pixel_count(actual); i++)
        assert_near(actual->pixels[i], expected->pixels[i], tolerance);
}

/* Every shorter piece of the file is refused. Each is a block of its own, so a sanitizer sees a read past it.
 */
static inline void assert_every_cut_refused(byte_buffer file)
{
    for (size_t size = 1; size < file.size; size++) {
        void *piece = memcpy(malloc(size), file.data, size);
        image *picture = NULL;
        error err;
        bool decoded = image_decode(&picture, piece, size, ENCODING_SRGB, &err);
        free(piece);
        if (decoded || picture)
            fail_msg("%zu of %zu bytes were accepted", size, file.size);
    }
}

/* The path of a file or folder in the public data. Skips the test if it is not there. */
static inline const char *data_path(const char *name)
{
    static char path[PATH_MAX];
    const char *folder = getenv("PTLUA_DATA");
    if (!folder || snprintf(path, sizeof path, "%s/%s", folder, name) < 0 || access(path, R_OK) != 0)
        skip();
    return path;
}
