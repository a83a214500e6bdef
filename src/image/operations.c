#include "image/operations.h"

#include <math.h>
#include <string.h>

void image_mean(const image *picture, double mean[3])
{
    size_t count = image_pixel_count(picture);
    double sum[3] = {0};
    for (size_t i = 0; i < count; i++)
        for (size_t channel = 0; channel < 3; channel++)
            sum[channel] += picture->pixels[3 * i + channel];
    for (int channel = 0; channel < 3; channel++)
        mean[channel] = sum[channel] / (double)count;
}

/* Passes on whether the result's AOVs were made, and drops the result if not. */
static bool keep_if(bool done, image **result)
{
    if (!done) {
        image_release(*result);
        *result = NULL;
    }
    return done;
}

bool image_crop(image **result, const image *source, int x, int y, int width, int height, error *err)
{
    if (!image_check_size(width, height, err))
        return false;
    if (x < 0 || y < 0 || x > source->width - width || y > source->height - height)
        return error_set(err, "a crop of %d x %d at (%d, %d) reaches outside the image of %d x %d", width,
                         height, x, y, source->width, source->height);
    if (!image_create_with(result, width, height, source->alpha, err))
        return false;
    size_t row_size = sizeof(float) * (size_t)width;
    for (int row = 0; row < height; row++) {
        memcpy(image_pixel(*result, 0, row), image_pixel(source, x, y + row), 3 * row_size);
        if (source->alpha)
            memcpy(image_alpha(*result, 0, row), image_alpha(source, x, y + row), row_size);
    }
    bool done = true;
    for (int kind = 0; done && kind < AOV_COUNT; kind++)
        done = !source->aovs[kind] ||
               image_crop(&(*result)->aovs[kind], source->aovs[kind], x, y, width, height, err);
    return keep_if(done, result);
}

bool image_copy_with_aovs(image **result, const image *source, error *err)
{
    return image_crop(result, source, 0, 0, source->width, source->height, err);
}

/* Sets `target` to pixel `index` of a line resampled from `old_length` pixels, `stride` floats apart, to
 * `new_length`. Both filters are a box: as wide as the new pixel when shrinking, and as the old one when
 * growing, which is linear interpolation. */
static void resample(float *target, const float *line, size_t channels, size_t stride, int old_length,
                     int new_length, int index)
{
    /* In units of 1 / (2 new_length) of an old pixel every edge is an integer, so no rounding lets in a
     * neighbour, which may be infinite. */
    long long pixel = 2LL * new_length;
    long long center = (2LL * index + 1) * old_length;
    long long radius = old_length > new_length ? old_length : new_length;
    long long start = center > radius ? center - radius : 0;
    long long end = center + radius < pixel * old_length ? center + radius : pixel * old_length;
    double sum[3] = {0};
    for (long long from = start; from < end;) {
        long long old = from / pixel;
        long long to = (old + 1) * pixel < end ? (old + 1) * pixel : end;
        for (size_t channel = 0; channel < channels; channel++)
            sum[channel] += (double)(to - from) * line[(size_t)old * stride + channel];
        from = to;
    }
    for (size_t channel = 0; channel < channels; channel++)
        target[channel] = (float)(sum[channel] / (double)(end - start));
}

/* Resizes the colours or the alpha along the one axis on which the two images differ. */
static void resample_plane(const image *target, const image *source, bool alpha)
{
    float *(*place)(const image *, int, int) = alpha ? image_alpha : image_pixel;
    size_t channels = alpha ? 1 : 3;
    for (int y = 0; y < target->height; y++)
        for (int x = 0; x < target->width; x++)
            if (target->height == source->height)
                resample(place(target, x, y), place(source, 0, y), channels, channels, source->width,
                         target->width, x);
            else
                resample(place(target, x, y), place(source, x, 0), channels, channels * (size_t)source->width,
                         source->height, target->height, y);
}

static bool resize_axis(image **result, const image *source, int width, int height, error *err)
{
    if (!image_create_with(result, width, height, source->alpha, err))
        return false;
    resample_plane(*result, source, false);
    if (source->alpha)
        resample_plane(*result, source, true);
    return true;
}

static void scale(image *picture, double factor)
{
    for (size_t i = 0; picture && i < 3 * image_pixel_count(picture); i++)
        picture->pixels[i] = (float)(picture->pixels[i] * factor);
}

static bool resize_aovs(image *target, const image *source, error *err)
{
    for (int kind = 0; kind < AOV_COUNT; kind++)
        if (source->aovs[kind] &&
            !image_resize(&target->aovs[kind], source->aovs[kind], target->width, target->height, err))
            return false;
    double merged =
        fmax(1, (double)source->width / target->width) * fmax(1, (double)source->height / target->height);
    scale(target->aovs[AOV_SAMPLES], merged);
    scale(target->aovs[AOV_VARIANCE], 1 / merged);
    return true;
}

bool image_resize(image **result, const image *source, int width, int height, error *err)
{
    if (!image_check_size(width, height, err))
        return false;
    bool width_first = (long long)width * source->height < (long long)source->width * height;
    image *between = NULL;
    bool done = resize_axis(&between, source, width_first ? width : source->width,
                            width_first ? source->height : height, err) &&
                resize_axis(result, between, width, height, err);
    image_release(between);
    return done && keep_if(resize_aovs(*result, source, err), result);
}

static float operate(float left, image_operator operation, float right)
{
    return operation == IMAGE_ADD ? left + right : operation == IMAGE_SUBTRACT ? left - right : left * right;
}

static float alpha_at(const image *picture, size_t index)
{
    return picture->alpha ? picture->alpha[index] : 1;
}

bool image_combine(image **result, const image *left, image_operator operation, const image *right,
                   error *err)
{
    bool multiplies = operation == IMAGE_MULTIPLY;
    bool has_alpha = multiplies ? left->alpha || right->alpha : left->alpha && right->alpha;
    if (!image_check_same_size(left, right, err) ||
        !image_create_with(result, left->width, left->height, has_alpha, err))
        return false;
    float *values = (*result)->pixels;
    for (size_t i = 0; i < 3 * image_pixel_count(left); i++)
        values[i] = operate(left->pixels[i], operation, right->pixels[i]);
    for (size_t i = 0; has_alpha && i < image_pixel_count(left); i++) {
        float first = alpha_at(left, i), second = alpha_at(right, i);
        (*result)->alpha[i] = multiplies ? first * second : fmaxf(first, second);
    }
    return true;
}

bool image_combine_color(image **result, const image *picture, image_operator operation, const float color[3],
                         bool color_first, error *err)
{
    if (!image_copy(result, picture, err))
        return false;
    float *value = (*result)->pixels;
    for (size_t i = 0; i < image_pixel_count(picture); i++)
        for (int channel = 0; channel < 3; channel++, value++) {
            float operand = color[channel] * (operation == IMAGE_MULTIPLY ? 1 : alpha_at(picture, i));
            *value = color_first ? operate(operand, operation, *value) : operate(*value, operation, operand);
        }
    return true;
}
