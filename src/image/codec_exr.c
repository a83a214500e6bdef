#include "base/library.h"
#include "base/memory.h"
#include "image/exr_library.h"

#ifdef OPENEXR_CORE_LIBRARY

struct exr_functions openexr;

bool exr_load(error *err)
{
    static const char *const names[] = {EXR_FUNCTIONS(LIBRARY_NAME) NULL};
    static library core = {.name = "OpenEXR",
                           .remedy = EXR_REMEDY,
                           .files = {OPENEXR_CORE_LIBRARY},
                           .function_names = names,
                           .functions = &openexr};
    return library_load(&core, err);
}

/* The library's latest message. Its handler cannot ask for the stream, whose lock may be held. */
static _Thread_local error complaint;

static void note_complaint(exr_const_context_t context, exr_result_t code, const char *message)
{
    (void)context, (void)code;
    error_set(&complaint, "%s", message);
}

static int64_t stream_size(exr_const_context_t context, void *data)
{
    (void)context;
    return (int64_t)((exr_stream *)data)->input->size;
}

static int64_t stream_read(exr_const_context_t context, void *data, void *bytes, uint64_t size,
                           uint64_t offset, exr_stream_error_func_ptr_t report)
{
    (void)context, (void)report;
    const encoded_image *input = ((exr_stream *)data)->input;
    if (offset >= input->size)
        return 0;
    size_t count = size < input->size - offset ? size : input->size - offset;
    memcpy(bytes, input->data + offset, count);
    return (int64_t)count;
}

/* The table of chunks comes before them in the file, and is written after them. */
static int64_t stream_write(exr_const_context_t context, void *data, const void *bytes, uint64_t size,
                            uint64_t offset, exr_stream_error_func_ptr_t report)
{
    byte_buffer *output = ((exr_stream *)data)->output;
    error err;
    if (!memory_reserve(&output->data, offset + size + 1, 1, &err)) {
        report(context, EXR_ERR_WRITE_IO, "%s", err.message);
        return -1;
    }
    memcpy(output->data + offset, bytes, size);
    if (offset + size > output->size)
        output->size = offset + size;
    return (int64_t)size;
}

bool exr_start(exr_stream *stream, error *err)
{
    if (!exr_load(err))
        return false;
    complaint.message[0] = '\0';
    exr_context_initializer_t settings = EXR_DEFAULT_CONTEXT_INITIALIZER;
    settings.error_handler_fn = note_complaint;
    settings.user_data = stream;
    if (stream->output) {
        settings.write_fn = stream_write;
        return exr_check(
            openexr.exr_start_write(&stream->context, "memory", EXR_WRITE_FILE_DIRECTLY, &settings), err);
    }
    settings.read_fn = stream_read;
    settings.size_fn = stream_size;
    return exr_check(openexr.exr_start_read(&stream->context, "memory", &settings), err) ||
           error_prefix(err, "the header is cut short or damaged: ");
}

bool exr_check(exr_result_t result, error *err)
{
    if (result == EXR_ERR_SUCCESS)
        return true;
    error_set(err, "%s",
              complaint.message[0] ? complaint.message : openexr.exr_get_default_error_message(result));
    return false;
}

#else

bool exr_load(error *err)
{
    return library_left_out("OpenEXR", "libopenexr-dev", err);
}

bool exr_decode(image **result, const encoded_image *file, error *err)
{
    (void)result, (void)file;
    return exr_load(err);
}

bool exr_encode(byte_buffer *output, const image *picture, error *err)
{
    (void)output, (void)picture;
    return exr_load(err);
}

#endif

static bool is_exr(const encoded_image *file)
{
    return format_starts_with(file, "\x76\x2f\x31\x01");
}

static bool encode_exr(byte_buffer *output, const image *picture, const tone_options *tone, error *err)
{
    (void)tone;
    return exr_encode(output, picture, err);
}

const image_format exr_format = {.name = "EXR",
                                 .extensions = {"exr"},
                                 .side_limit = IMAGE_SIDE_LIMIT,
                                 .pixel_limit = SIZE_MAX,
                                 .load = exr_load,
                                 .recognizes = is_exr,
                                 .decode_light = exr_decode,
                                 .encode = encode_exr};
