#include "render/aovs.h"

#include "image/denoise.h"

/* Enough for smooth edges. */
enum { FEATURE_SPP = 64, FEATURE_MAX_DEPTH = 8 };

unsigned aovs_planes(unsigned aovs, bool has_splats)
{
    unsigned squares = 1U << PLANE_SQUARES | (has_splats ? 1U << PLANE_SPLAT_SQUARES : 0);
    return (aovs & 1U << AOV_VARIANCE ? squares : 0) |
           (aovs & 1U << AOV_PATH_LENGTH ? 1U << PLANE_LENGTHS : 0);
}

/* The camera rays are the first of the picture's own. */
static bool render_feature(image **result, const sampling *source, feature_kind feature, error *err)
{
    render_setup setup = *source->setup;
    const path_settings *own = &source->setup->settings;
    setup.feature = feature;
    setup.roulette.cells = NULL;
    setup.counts_lengths = false;
    setup.settings = (path_settings){.max_depth = FEATURE_MAX_DEPTH,
                                     .roulette = ROULETTE_OFF,
                                     .sampler = own->sampler,
                                     .filter = own->filter,
                                     .seed = own->seed};
    uint32_t spp = (uint32_t)fmin(fmax(film_sample_counts(source->film).most, 1), FEATURE_SPP);
    film sums;
    sampling pass = {.kernel = source->kernel, .setup = &setup, .film = &sums, .threads = source->threads};
    bool ok = film_create(&sums, setup.width, setup.height, false, 0, err);
    sampling_plan(&pass, spp, spp, NULL, 0);
    ok = ok && sampling_run(&pass, INFINITY, err);
    /* A distance is a mean over the rays that hit. */
    for (size_t i = 0; ok && feature == FEATURE_DEPTH && i < film_pixel_count(&sums); i++)
        sums.pixels[i].samples -= (uint32_t)lround(fmin(sums.pixels[i].misses, sums.pixels[i].samples));
    ok = ok && film_develop(&sums, result, err);
    film_free(&sums);
    return ok;
}

static double variance_of_mean(const film *source, size_t pixel, int channel, double splat_weight)
{
    const double(*squares)[3] = source->planes[PLANE_SQUARES];
    const exact_sums *splats = source->planes[PLANE_SPLAT_SQUARES];
    double samples = source->pixels[pixel].samples, sum = source->pixels[pixel].sum[channel];
    double variance =
        samples > 1 ? fmax(squares[pixel][channel] - sum * sum / samples, 0) / (samples * (samples - 1)) : 0;
    return variance + (splats ? exact_sums_total(&splats[pixel], channel) * splat_weight * splat_weight : 0);
}

static bool develop_statistic(image **result, const film *source, aov_kind kind, error *err)
{
    if (!image_create(result, source->width, source->height, err))
        return false;
    const double *lengths = source->planes[PLANE_LENGTHS];
    double splat_weight = film_splat_weight(source);
    for (size_t i = 0; i < film_pixel_count(source); i++)
        for (int channel = 0; channel < 3; channel++) {
            double samples = source->pixels[i].samples;
            double value = kind == AOV_VARIANCE      ? variance_of_mean(source, i, channel, splat_weight)
                           : kind == AOV_PATH_LENGTH ? lengths[i] / fmax(samples, 1)
                                                     : samples;
            (*result)->pixels[3 * i + (size_t)channel] = (float)value;
        }
    return true;
}

static bool attach(image *picture, const sampling *source, unsigned aovs, error *err)
{
    static const feature_kind features[AOV_COUNT] = {
        [AOV_ALBEDO] = FEATURE_ALBEDO, [AOV_NORMAL] = FEATURE_NORMAL, [AOV_DEPTH] = FEATURE_DEPTH};
    for (int kind = 0; kind < AOV_COUNT; kind++) {
        image **layer = &picture->aovs[kind];
        if (aovs & 1U << kind &&
            !(features[kind] ? render_feature(layer, source, features[kind], err)
                             : develop_statistic(layer, source->film, (aov_kind)kind, err)))
            return false;
    }
    return true;
}

bool aovs_develop(image **result, const sampling *source, unsigned aovs, bool denoise, error *err)
{
    image *raw = *result = NULL;
    unsigned guides = denoise ? 1U << AOV_ALBEDO | 1U << AOV_NORMAL : 0;
    bool ok = film_develop(source->film, &raw, err) && attach(raw, source, aovs | guides, err) &&
              (!denoise || denoise_image(result, raw, source->threads, source->setup->stop, err));
    if (ok && !denoise)
        *result = image_retain(raw);
    image_release(raw);
    for (int kind = 0; ok && kind < AOV_COUNT; kind++) {
        if (aovs & 1U << kind)
            continue;
        image_release((*result)->aovs[kind]);
        (*result)->aovs[kind] = NULL;
    }
    return ok;
}
