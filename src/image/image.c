#include "image/image.h"

#include "base/memory.h"

#include <string.h>

bool image_check_size(long long width, long long height, error *err)
{
    if (width < 1 || height < 1 || width > IMAGE_SIDE_LIMIT || height > IMAGE_SIDE_LIMIT)
        return error_set(err, "an image's sides must be from 1 to %d pixels, not %lld x %lld",
                         IMAGE_SIDE_LIMIT, width, height);
    return true;
}

bool image_create_with(image **result, int width, int height, bool has_alpha, error *err)
{
    if (!image_check_size(width, height, err))
        return false;
    image *picture = memory_allocate(1, sizeof *picture, err);
    if (!picture)
        return false;
    *picture = (image){.references = 1, .width = width, .height = height};
    picture->pixels = memory_allocate(image_pixel_count(picture), 3 * sizeof(float), err);
    if (picture->pixels && has_alpha)
        picture->alpha = memory_allocate(image_pixel_count(picture), sizeof(float), err);
    if (!picture->pixels || (has_alpha && !picture->alpha)) {
        image_release(picture);
        error_prefix(err, "an image of %d x %d pixels: ", width, height);
        return false;
    }
    *result = picture;
    return true;
}

bool image_create(image **result, int width, int height, error *err)
{
    return image_create_with(result, width, height, false, err);
}

bool image_add_alpha(image *picture, error *err)
{
    if (picture->alpha)
        return true;
    picture->alpha = memory_allocate(image_pixel_count(picture), sizeof(float), err);
    for (size_t i = 0; picture->alpha && i < image_pixel_count(picture); i++)
        picture->alpha[i] = 1;
    return picture->alpha != NULL;
}

void image_drop_opaque_alpha(image *picture)
{
    for (size_t i = 0; picture->alpha && i < image_pixel_count(picture); i++)
        if (picture->alpha[i] != 1)
            return;
    memory_free(picture->alpha);
    picture->alpha = NULL;
}

image *image_retain(image *picture)
{
    picture->references++;
    return picture;
}

void image_release(image *picture)
{
    if (!picture || --picture->references > 0)
        return;
    attachment_clear(&picture->derived);
    for (int kind = 0; kind < AOV_COUNT; kind++)
        image_release(picture->aovs[kind]);
    memory_free(picture->pixels);
    memory_free(picture->alpha);
    memory_free(picture);
}

bool image_copy(image **result, const image *source, error *err)
{
    if (!image_create_with(result, source->width, source->height, source->alpha, err))
        return false;
    memcpy((*result)->pixels, source->pixels, image_pixel_count(source) * 3 * sizeof(float));
    if (source->alpha)
        memcpy((*result)->alpha, source->alpha, image_pixel_count(source) * sizeof(float));
    return true;
}

bool image_set_aovs(image *picture, const image *const sources[AOV_COUNT], error *err)
{
    image *copies[AOV_COUNT] = {0};
    bool done = true;
    for (int kind = 0; done && kind < AOV_COUNT; kind++) {
        if (!sources[kind])
            continue;
        image colors = *sources[kind];
        colors.alpha = NULL;
        done = (image_check_same_size(picture, &colors, err) && image_copy(&copies[kind], &colors, err)) ||
               error_prefix(err, "AOV '%s': ", aov_names[kind]);
    }
    for (int kind = 0; kind < AOV_COUNT; kind++) {
        image_release(done ? picture->aovs[kind] : copies[kind]);
        if (done)
            picture->aovs[kind] = copies[kind];
    }
    return done;
}

bool image_check_same_size(const image *first, const image *second, error *err)
{
    if (first->width != second->width || first->height != second->height)
        return error_set(err, "the images differ in size: %d x %d and %d x %d", first->width, first->height,
                         second->width, second->height);
    return true;
}
