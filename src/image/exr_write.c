/* Scan lines of 32-bit floats under ZIP, which loses nothing and which every reader knows. */
#include "base/memory.h"
#include "image/exr_library.h"

#ifdef OPENEXR_CORE_LIBRARY

#include <stdio.h>

enum { NAME_LIMIT = 255, SHORT_NAME_LIMIT = 31 };

typedef struct {
    char name[NAME_LIMIT + 1];
    const float *values;
    int step; /* floats from one pixel to the next */
} channel_source;

typedef struct {
    exr_stream stream;
    int width, height;
    channel_source *channels;
    size_t channel_count;
} exr_writer;

static const channel_source *find_channel(const exr_writer *writer, const char *name)
{
    for (size_t i = 0; i < writer->channel_count; i++)
        if (strcmp(writer->channels[i].name, name) == 0)
            return &writer->channels[i];
    return NULL;
}

static bool add_channel(exr_writer *writer, const char *layer, char letter, const float *values, int step,
                        error *err)
{
    channel_source channel = {.values = values, .step = step};
    int length = snprintf(channel.name, sizeof channel.name, "%s%s%c", layer, *layer ? "." : "", letter);
    if (length > NAME_LIMIT)
        return error_set(err, "a layer's name is limited to %d bytes", NAME_LIMIT - 2);
    if (find_channel(writer, channel.name))
        return error_set(err, "two channels are named '%s'", channel.name);
    if (!memory_reserve(&writer->channels, writer->channel_count + 1, sizeof channel, err))
        return false;
    writer->channels[writer->channel_count++] = channel;
    return true;
}

static bool add_layer(exr_writer *writer, const exr_layer *layer, error *err)
{
    for (int i = 0; i < 3 && layer->letters[i]; i++)
        if (!add_channel(writer, layer->name, layer->letters[i], layer->picture->pixels + i, 3, err))
            return false;
    return true;
}

static exr_result_t write_header(const exr_writer *writer)
{
    exr_context_t context = writer->stream.context;
    int part;
    exr_result_t result = openexr.exr_add_part(context, NULL, EXR_STORAGE_SCANLINE, &part);
    if (!result)
        result = openexr.exr_initialize_required_attr_simple(context, 0, writer->width, writer->height,
                                                             EXR_COMPRESSION_ZIP);
    for (size_t i = 0; !result && i < writer->channel_count; i++) {
        const char *name = writer->channels[i].name;
        if (strlen(name) > SHORT_NAME_LIMIT)
            result = openexr.exr_set_longname_support(context, true);
        if (!result)
            result = openexr.exr_add_channel(context, 0, name, EXR_PIXEL_FLOAT, EXR_PERCEPTUALLY_LOGARITHMIC,
                                             1, 1);
    }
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

bool exr_encode(byte_buffer *output, const image *picture, const exr_layer *layers, size_t count, error *err)
{
    exr_writer writer = {.stream.output = output, .width = picture->width, .height = picture->height};
    bool done = add_layer(&writer, &(exr_layer){"", "RGB", picture}, err) &&
                (!picture->alpha || add_channel(&writer, "", 'A', picture->alpha, 1, err));
    for (size_t i = 0; done && i < count; i++)
        done = image_check_same_size(picture, layers[i].picture, err)
                   ? add_layer(&writer, &layers[i], err)
                   : error_prefix(err, "layer '%s': ", layers[i].name);
    done = done && write_file(&writer, err);
    memory_free(writer.channels);
    return done;
}

#endif
