#include "image/metrics.h"

#include "base/memory.h"
#include "image/flip.h"

#include <math.h>

bool image_compare(image_metrics *result, const image *picture, const image *reference, error *err)
{
    float *flip =
        image_check_same_size(picture, reference, err) ? flip_errors(picture, reference, err) : NULL;
    if (!flip)
        return false;
    size_t count = image_pixel_count(picture);
    double squared_sum = 0, relative_sum = 0, flip_sum = 0;
    for (size_t i = 0; i < 3 * count; i++) {
        double difference = (double)picture->pixels[i] - reference->pixels[i];
        squared_sum += difference * difference;
        relative_sum += relative_squared_error(picture->pixels[i], reference->pixels[i]);
    }
    for (size_t i = 0; i < count; i++)
        flip_sum += flip[i];
    memory_free(flip);

    double mse = squared_sum / (3 * (double)count);
    *result = (image_metrics){
        .mse = mse,
        .rmse = sqrt(mse),
        .relmse = relative_sum / (3 * (double)count),
        .psnr = 10 * log10(1 / mse),
        .flip = flip_sum / (double)count,
    };
    return true;
}
