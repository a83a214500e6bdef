/* Scan lines of 32-bit floats under ZIP, which loses nothing and which every reader knows. */
#include "image/exr_library.h"

#ifdef OPENEXR_CORE_LIBRARY

#include <stdio.h>

enum { NAME_LIMIT = 31, CHANNEL_LIMIT = 4 + 3 * AOV_COUNT };

/* The channels of each layer, named as compositing programs expect. */
static const char *const aov_letters[AOV_COUNT] = {
    [AOV_ALBEDO] = "RGB",   [AOV_NORMAL] = "XYZ", [AOV_DEPTH] = "Z",
    [AOV_VARIANCE] = "RGB", [AOV_SAMPLES] = "Y",  [AOV_PATH_LENGTH] = "Y"};

typedef struct {
    char name[NAME_LIMIT + 1];
    const float *values;
    int step; /* floats from one pixel to the next */
} channel_source;

typedef struct {
    exr_stream stream;
    int width, height;
    channel_source channels[CHANNEL_LIMIT];
    size_t channel_count;
} exr_writer;

static const channel_source *find_channel(const exr_writer *writer, const char *name)
{
    for (size_t i = 0; i < writer->channel_count; i++)
        if (strcmp(writer->channels[i].name, name) == 0)
            return &writer->channels[i];
    return NULL;
}

/* A channel for each letter, from values that lie side by side. */
static void add_layer(exr_writer *writer, const char *layer, const char *letters, const float *values,
                      int step)
{
    for (int i = 0; letters[i]; i++) {
        channel_source *channel = &writer->channels[writer->channel_count++];
        *channel = (channel_source){.values = values + i, .step = step};
        snprintf(channel->name, sizeof channel->name, "%s%s%c", layer, *layer ? "." : "", letters[i]);
    }
}

static exr_result_t write_header(const exr_writer *writer)
{
    exr_context_t context = writer->stream.context;
    int part;
    exr_result_t result = openexr.exr_add_part(context, NULL, EXR_STORAGE_SCANLINE, &part);
    if (!result)
        result = openexr.exr_initialize_required_attr_simple(context, 0, writer->width, writer->height,
                                                             EXR_COMPRESSION_ZIP);
    for (size_t i = 0; !result && i < writer->channel_count; i++)
        result = openexr.exr_add_channel(context, 0, writer->channels[i].name, EXR_PIXEL_FLOAT,
                                         EXR_PERCEPTUALLY_LOGARITHMIC, 1, 1);
    return result ? result : openexr.exr_write_header(context);
}

static exr_result_t write_chunk(const exr_writer *writer, const exr_chunk_info_t *chunk)
{
    exr_context_t context = writer->stream.context;
    exr_encode_pipeline_t encoder = EXR_ENCODE_PIPELINE_INITIALIZER;
    exr_result_t result = openexr.exr_encoding_initialize(context, 0, chunk, &encoder);
    for (int i = 0; !result && i < encoder.channel_count; i++) {
        exr_coding_channel_info_t *channel = &encoder.channels[i];
        const channel_source *source = find_channel(writer, channel->channel_name);
        size_t first = (size_t)chunk->start_y * (size_t)writer->width;
        channel->encode_from_ptr = (const uint8_t *)(source->values + first * (size_t)source->step);
        exr_describe_floats(channel, source->step, writer->width);
    }
    if (!result)
        result = openexr.exr_encoding_choose_default_routines(context, 0, &encoder);
    if (!result)
        result = openexr.exr_encoding_run(context, 0, &encoder);
    openexr.exr_encoding_destroy(context, &encoder);
    return result;
}

static bool write_file(exr_writer *writer, error *err)
{
    if (!exr_start(&writer->stream, err))
        return false;
    exr_result_t result = write_header(writer);
    exr_chunk_info_t chunk = {0};
    for (int y = 0; !result && y < writer->height; y += chunk.height) {
        result = openexr.exr_write_scanline_chunk_info(writer->stream.context, 0, y, &chunk);
        if (!result)
            result = write_chunk(writer, &chunk);
    }
    exr_result_t finished = openexr.exr_finish(&writer->stream.context);
    return exr_check(result ? result : finished, err);
}

bool exr_encode(byte_buffer *output, const image *picture, error *err)
{
    exr_writer writer = {.stream.output = output, .width = picture->width, .height = picture->height};
    add_layer(&writer, "", "RGB", picture->pixels, 3);
    if (picture->alpha)
        add_layer(&writer, "", "A", picture->alpha, 1);
    for (int kind = 0; kind < AOV_COUNT; kind++)
        if (picture->aovs[kind])
            add_layer(&writer, aov_names[kind], aov_letters[kind], picture->aovs[kind]->pixels, 3);
    return write_file(&writer, err);
}

#endif
