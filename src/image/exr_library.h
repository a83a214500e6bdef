/* The parts of the EXR codec. OpenEXRCore does the work; the older RGBA interface reads what it cannot. */
#pragma once

#include "image/format.h"

/* Loads OpenEXR, or says how to get it. */
bool exr_load(error *err);

/* Each AOV is a layer of its name, beside the picture's R, G, B and any A. */
bool exr_decode(image **result, const encoded_image *file, error *err);
bool exr_encode(byte_buffer *output, const image *picture, error *err);

#ifdef OPENEXR_CORE_LIBRARY
#include "base/library.h"

#include <openexr.h>

#define EXR_REMEDY "install it, and run make again if its version has changed"

// clang-format off
#define EXR_FUNCTIONS(F) \
    F(exr_start_read) F(exr_start_write) F(exr_finish) F(exr_get_default_error_message) \
    F(exr_get_storage) F(exr_get_data_window) F(exr_get_channels) F(exr_get_compression) \
    F(exr_get_tile_sizes) F(exr_get_scanlines_per_chunk) F(exr_get_library_version) \
    F(exr_read_scanline_chunk_info) F(exr_read_tile_chunk_info) F(exr_write_scanline_chunk_info) \
    F(exr_decoding_initialize) F(exr_decoding_choose_default_routines) F(exr_decoding_run) \
    F(exr_decoding_destroy) F(exr_encoding_initialize) F(exr_encoding_choose_default_routines) \
    F(exr_encoding_run) F(exr_encoding_destroy) F(exr_add_part) \
    F(exr_initialize_required_attr_simple) F(exr_add_channel) F(exr_write_header)
// clang-format on

/* Valid after exr_load. */
extern struct exr_functions {
    EXR_FUNCTIONS(LIBRARY_POINTER)
} openexr;

/* A file in memory, being read from `input` or written to `output`. */
typedef struct {
    const encoded_image *input;
    byte_buffer *output;
    exr_context_t context;
} exr_stream;

/* After success, openexr.exr_finish ends the stream. */
bool exr_start(exr_stream *stream, error *err);

/* Whether a call succeeded; if not, the message is the library's. */
bool exr_check(exr_result_t result, error *err);

/* Says that a channel's values in memory are floats `step` apart, in rows of `width` pixels. */
static inline void exr_describe_floats(exr_coding_channel_info_t *channel, int step, int width)
{
    channel->user_data_type = EXR_PIXEL_FLOAT;
    channel->user_bytes_per_element = sizeof(float);
    channel->user_pixel_stride = step * (int)sizeof(float);
    channel->user_line_stride = width * channel->user_pixel_stride;
}

/* Fills a picture of the data window's size through the RGBA interface, which goes by way of 16-bit floats.
 */
bool exr_decode_rgba(image *picture, const encoded_image *file, int left, int top, error *err);
#endif
