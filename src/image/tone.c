#include "image/tone.h"

#include <math.h>
#include <pthread.h>

/* Fine enough that no step of the table spans two sRGB codes: the darkest are 1/3295 apart. */
enum { SRGB_STEPS = 4096 };

static unsigned char code_at_step[SRGB_STEPS + 1];
static float end_of_code[256]; /* the linear value that rounds up to the next code */

float srgb_to_linear(float encoded)
{
    return (float)(encoded <= 0.04045 ? encoded / 12.92 : pow((encoded + 0.055) / 1.055, 2.4));
}

float srgb_from_linear(float linear)
{
    return (float)(linear <= 0.0031308 ? linear * 12.92 : 1.055 * pow(linear, 1 / 2.4) - 0.055);
}

static void fill_srgb_tables(void)
{
    for (int code = 0; code < 256; code++)
        end_of_code[code] = srgb_to_linear(((float)code + 0.5F) / 255);
    unsigned char code = 0;
    for (int step = 0; step <= SRGB_STEPS; step++) {
        if ((float)step / SRGB_STEPS >= end_of_code[code])
            code++;
        code_at_step[step] = code;
    }
}

/* The nearest code to a value in [0, 1], without a power for each channel of each frame. */
static unsigned char srgb_code(float linear)
{
    unsigned char code = code_at_step[(int)(linear * SRGB_STEPS)];
    return (unsigned char)(code + (linear >= end_of_code[code]));
}

static float apply_curve(tonemap_curve curve, float value)
{
    /* Every curve is white long before the cap, which keeps infinity from turning into NaN. */
    float x = value > 0 ? (value < 1e9F ? value : 1e9F) : 0;
    if (curve == TONEMAP_REINHARD)
        return x / (1 + x);
    if (curve == TONEMAP_ACES) /* Narkowicz's fit to the ACES filmic curve */
        return x * (2.51F * x + 0.03F) / (x * (2.43F * x + 0.59F) + 0.14F);
    return x;
}

/* Readies the tables, and returns the exposure as a factor. */
static float start_mapping(const tone_options *options)
{
    static pthread_once_t tables_filled = PTHREAD_ONCE_INIT;
    pthread_once(&tables_filled, fill_srgb_tables);
    return exp2f(options->exposure);
}

static unsigned char linear_code(float value)
{
    return (unsigned char)lrintf(value * 255);
}

static unsigned char shown_code(float exposed, const tone_options *options)
{
    float shown = tone_clip(apply_curve(options->tonemap, exposed));
    return options->encoding == ENCODING_SRGB ? srgb_code(shown) : linear_code(shown);
}

void tone_map(const image *picture, const tone_options *options, unsigned char *bytes)
{
    float gain = start_mapping(options);
    size_t count = 3 * image_pixel_count(picture);
    for (size_t i = 0; i < count; i++)
        bytes[i] = shown_code(gain * picture->pixels[i], options);
}

void tone_map_rgba(const image *picture, const tone_options *options, unsigned char *bytes)
{
    float gain = start_mapping(options);
    for (int y = 0; y < picture->height; y++)
        for (int x = 0; x < picture->width; x++, bytes += 4) {
            float color[3];
            bytes[3] = linear_code(tone_clip(image_get(picture, x, y, color)));
            for (int channel = 0; channel < 3; channel++)
                bytes[channel] = shown_code(gain * color[channel], options);
        }
}
