/* The picture is the first part's data window, at its finest level. */
#include "image/exr_library.h"

#ifdef OPENEXR_CORE_LIBRARY

#include <stdio.h>

enum { ALPHA = 3 };

typedef struct {
    exr_stream stream;
    const exr_attr_chlist_t *channels;
    int chosen[4];          /* the channels for red, green, blue and alpha, or -1; grey has only the first */
    int aovs[AOV_COUNT][3]; /* the same for each AOV, with no alpha */
    int left, top, width, height;
    bool tiled;
    int chunk_width, chunk_height;
} exr_reader;

/* A channel's name is "LAYER.PART", or just "PART" in the main layer, whose name is empty. */
typedef struct {
    const char *text;
    size_t length;
} layer_name;

static const char *channel_name(const exr_reader *reader, int channel)
{
    return reader->channels->entries[channel].name.str;
}

static layer_name layer_of(const char *channel)
{
    const char *dot = strrchr(channel, '.');
    return (layer_name){channel, dot ? (size_t)(dot - channel) : 0};
}

/* The channel's own part of its name if it is in the layer, else NULL. */
static const char *part_in(layer_name layer, const char *channel)
{
    if (layer_of(channel).length != layer.length || strncmp(channel, layer.text, layer.length) != 0)
        return NULL;
    return channel + layer.length + (layer.length > 0);
}

static int find_channel(const exr_reader *reader, layer_name layer, const char *part)
{
    for (int i = 0; i < reader->channels->num_channels; i++) {
        const char *own = part_in(layer, channel_name(reader, i));
        if (own && strcasecmp(own, part) == 0)
            return i;
    }
    return -1;
}

static int lone_channel(const exr_reader *reader, layer_name layer)
{
    int found = -1, count = 0;
    for (int i = 0; i < reader->channels->num_channels; i++)
        if (part_in(layer, channel_name(reader, i))) {
            found = i;
            count++;
        }
    return count == 1 ? found : -1;
}

static bool choose_three(exr_reader *reader, layer_name layer, const char *letters)
{
    bool found = true;
    for (int i = 0; i < 3; i++) {
        reader->chosen[i] = find_channel(reader, layer, (char[]){letters[i], '\0'});
        found = found && reader->chosen[i] >= 0;
    }
    reader->chosen[ALPHA] = find_channel(reader, layer, "A");
    return found;
}

static bool choose_layer(exr_reader *reader, layer_name layer)
{
    if (choose_three(reader, layer, "RGB") || choose_three(reader, layer, "XYZ"))
        return true;
    int grey = find_channel(reader, layer, "Y");
    reader->chosen[0] = grey >= 0 ? grey : lone_channel(reader, layer);
    reader->chosen[1] = reader->chosen[2] = -1;
    if (reader->chosen[ALPHA] == reader->chosen[0])
        reader->chosen[ALPHA] = -1;
    return reader->chosen[0] >= 0;
}

/* Without a main layer: the one that Blender calls "Combined", else the first in colour, else the first. */
static bool choose_main_picture(exr_reader *reader)
{
    int count = reader->channels->num_channels;
    if (choose_layer(reader, (layer_name){"", 0}))
        return true;
    for (int pass = 0; pass < 2; pass++)
        for (int i = 0; i < count; i++)
            if ((pass > 0 || strstr(channel_name(reader, i), "Combined.")) &&
                choose_three(reader, layer_of(channel_name(reader, i)), "RGB"))
                return true;
    return count > 0 && choose_layer(reader, layer_of(channel_name(reader, 0)));
}

static bool choose_channels(exr_reader *reader, error *err)
{
    if (choose_main_picture(reader))
        return true;
    error_set(err, "it has no picture in colour or grey; its channels are");
    for (int i = 0; i < reader->channels->num_channels; i++) {
        size_t used = strlen(err->message);
        snprintf(err->message + used, sizeof err->message - used, "%s %s", i ? "," : "",
                 channel_name(reader, i));
    }
    return false;
}

static bool read_layout(exr_reader *reader, error *err)
{
    exr_context_t context = reader->stream.context;
    exr_storage_t storage;
    exr_attr_box2i_t window;
    if (!exr_check(openexr.exr_get_storage(context, 0, &storage), err) ||
        !exr_check(openexr.exr_get_data_window(context, 0, &window), err) ||
        !exr_check(openexr.exr_get_channels(context, 0, &reader->channels), err))
        return false;
    if (storage != EXR_STORAGE_SCANLINE && storage != EXR_STORAGE_TILED)
        return error_set(err, "deep images are not supported");
    long long width = 1LL + window.max.x - window.min.x, height = 1LL + window.max.y - window.min.y;
    if (!image_check_size(width, height, err))
        return false;
    reader->left = window.min.x;
    reader->top = window.min.y;
    reader->width = reader->chunk_width = (int)width;
    reader->height = (int)height;
    reader->tiled = storage == EXR_STORAGE_TILED;
    if (!reader->tiled)
        return exr_check(openexr.exr_get_scanlines_per_chunk(context, 0, &reader->chunk_height), err);
    return exr_check(
        openexr.exr_get_tile_sizes(context, 0, 0, 0, &reader->chunk_width, &reader->chunk_height), err);
}

/* OpenEXRCore leaves chroma at half resolution to its caller, and cannot decode DWA before version 3.2. */
static bool needs_rgba_interface(const exr_reader *reader)
{
    int major, minor, patch;
    const char *extra;
    openexr.exr_get_library_version(&major, &minor, &patch, &extra);
    exr_compression_t method = EXR_COMPRESSION_NONE;
    openexr.exr_get_compression(reader->stream.context, 0, &method);
    bool is_dwa = method == EXR_COMPRESSION_DWAA || method == EXR_COMPRESSION_DWAB;
    bool has_chroma = strcmp(channel_name(reader, reader->chosen[0]), "Y") == 0 &&
                      find_channel(reader, (layer_name){"", 0}, "RY") >= 0;
    return has_chroma || (is_dwa && major == 3 && minor < 2);
}

static bool is_subsampled(const exr_reader *reader, int channel)
{
    const exr_attr_chlist_entry_t *entries = reader->channels->entries;
    return channel >= 0 && (entries[channel].x_sampling != 1 || entries[channel].y_sampling != 1);
}

static bool check_channels(const exr_reader *reader, error *err)
{
    const char *first = channel_name(reader, reader->chosen[0]);
    if (needs_rgba_interface(reader) && strcmp(first, "R") != 0 && strcmp(first, "Y") != 0)
        return error_set(err,
                         "channel '%s' is compressed with DWA, which takes OpenEXR 3.2 or later for any but "
                         "R, G, B, A and Y",
                         first);
    for (int i = 0; i < 4; i++)
        if (is_subsampled(reader, reader->chosen[i]))
            return error_set(err, "channel '%s' is subsampled, which is not supported",
                             channel_name(reader, reader->chosen[i]));
    return true;
}

/* A layer that cannot be decoded, or that serves as the picture itself, is no AOV. */
static bool add_aovs(image *picture, exr_reader *reader, error *err)
{
    for (int kind = 0; kind < AOV_COUNT && !needs_rgba_interface(reader); kind++) {
        exr_reader layer = *reader;
        bool usable = choose_layer(&layer, (layer_name){aov_names[kind], strlen(aov_names[kind])}) &&
                      layer.chosen[0] != reader->chosen[0];
        for (int i = 0; i < 3; i++) {
            usable = usable && !is_subsampled(reader, layer.chosen[i]);
            reader->aovs[kind][i] = layer.chosen[i];
        }
        if (usable && !image_create(&picture->aovs[kind], picture->width, picture->height, err))
            return false;
    }
    return true;
}

/* Sends the chosen ones of `count` channels to the parts of a pixel, and of those that follow it. */
static void aim(exr_decode_pipeline_t *decoder, const int *chosen, int count, float *pixel, int width)
{
    for (int i = 0; i < count && chosen[i] >= 0; i++) {
        decoder->channels[chosen[i]].decode_to_ptr = (uint8_t *)(pixel + i);
        exr_describe_floats(&decoder->channels[chosen[i]], count, width);
    }
}

static exr_result_t decode_chunk(image *picture, const exr_reader *reader, const exr_chunk_info_t *chunk,
                                 int x, int y)
{
    if (chunk->width > picture->width - x || chunk->height > picture->height - y)
        return EXR_ERR_BAD_CHUNK_LEADER;
    exr_context_t context = reader->stream.context;
    exr_decode_pipeline_t decoder = EXR_DECODE_PIPELINE_INITIALIZER;
    exr_result_t result = openexr.exr_decoding_initialize(context, 0, chunk, &decoder);
    if (!result) {
        aim(&decoder, reader->chosen, 3, image_pixel(picture, x, y), picture->width);
        if (picture->alpha)
            aim(&decoder, &reader->chosen[ALPHA], 1, image_alpha(picture, x, y), picture->width);
        for (int kind = 0; kind < AOV_COUNT; kind++)
            if (picture->aovs[kind])
                aim(&decoder, reader->aovs[kind], 3, image_pixel(picture->aovs[kind], x, y), picture->width);
    }
    if (!result)
        result = openexr.exr_decoding_choose_default_routines(context, 0, &decoder);
    /* A chunk that did not shrink is stored as it is, which version 3.1 overlooks under B44. */
    if (chunk->packed_size == chunk->unpacked_size)
        decoder.decompress_fn = NULL;
    if (!result)
        result = openexr.exr_decoding_run(context, 0, &decoder);
    openexr.exr_decoding_destroy(context, &decoder);
    return result;
}

/* With no picture, only checks that the file holds every chunk. */
static bool read_chunks(image *picture, const exr_reader *reader, error *err)
{
    exr_context_t context = reader->stream.context;
    int rows = (reader->height - 1) / reader->chunk_height + 1,
        columns = (reader->width - 1) / reader->chunk_width + 1;
    for (int row = 0; row < rows; row++)
        for (int column = 0; column < columns; column++) {
            int x = column * reader->chunk_width, y = row * reader->chunk_height;
            exr_chunk_info_t chunk;
            exr_result_t result =
                reader->tiled ? openexr.exr_read_tile_chunk_info(context, 0, column, row, 0, 0, &chunk)
                              : openexr.exr_read_scanline_chunk_info(context, 0, reader->top + y, &chunk);
            if (!result && picture)
                result = decode_chunk(picture, reader, &chunk, x, y);
            if (!exr_check(result, err))
                return error_prefix(err, "the file is cut short or damaged in row %d of %d: ", y + 1,
                                    reader->height);
        }
    return true;
}

static void spread_grey(image *picture, const int chosen[3])
{
    for (size_t i = 0; picture && chosen[1] < 0 && i < image_pixel_count(picture); i++)
        picture->pixels[3 * i + 1] = picture->pixels[3 * i + 2] = picture->pixels[3 * i];
}

static bool read_pixels(image *picture, const exr_reader *reader, error *err)
{
    if (needs_rgba_interface(reader))
        return exr_decode_rgba(picture, reader->stream.input, reader->left, reader->top, err);
    if (!read_chunks(picture, reader, err))
        return false;
    spread_grey(picture, reader->chosen);
    for (int kind = 0; kind < AOV_COUNT; kind++)
        spread_grey(picture->aovs[kind], reader->aovs[kind]);
    return true;
}

bool exr_decode(image **result, const encoded_image *file, error *err)
{
    exr_reader reader = {.stream.input = file};
    if (!exr_start(&reader.stream, err))
        return false;
    image *picture = NULL;
    bool done = read_layout(&reader, err) && choose_channels(&reader, err) && check_channels(&reader, err) &&
                read_chunks(NULL, &reader, err) &&
                image_create_with(&picture, reader.width, reader.height, reader.chosen[ALPHA] >= 0, err) &&
                add_aovs(picture, &reader, err) && read_pixels(picture, &reader, err);
    openexr.exr_finish(&reader.stream.context);
    if (!done) {
        image_release(picture);
        return false;
    }
    image_drop_opaque_alpha(picture);
    *result = picture;
    return true;
}

#endif
