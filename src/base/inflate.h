/* Decodes DEFLATE streams (RFC 1951). stb's decoder cannot tell where one ends, and reads on for gigabytes in
 * one that is cut short. */
#pragma once

#include "base/bytes.h"

/* Appends what the stream at `*at` of the `size` bytes unpacks to, and moves `*at` past it. On failure `*at`
 * is where the fault showed, and the output is only good for freeing. */
bool inflate_stream(byte_buffer *output, const unsigned char *data, size_t size, size_t *at, error *err);
