/* Unpacks gzip files (RFC 1952). */
#pragma once

#include "base/bytes.h"

bool gzip_is_packed(const byte_buffer *contents);

/* Replaces the contents by what they unpack to, having checked its CRC and size. On failure they are as they
 * were. */
bool gzip_unpack(byte_buffer *contents, error *err);
