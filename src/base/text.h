/* The one place where text input is decoded: scripts, models and scene files all pass through it. */
#pragma once

#include "base/bytes.h"

/* Turns a file's bytes, as file_read gives them, into UTF-8 with "\n" line ends and no byte-order mark.
 * Reads UTF-8, and UTF-16 or UTF-32 with or without a mark; a byte that is not UTF-8 is Windows-1252, the
 * superset of Latin-1. A clean file is not copied. The caller frees the buffer, after a failure too. */
bool text_decode(byte_buffer *text, error *err);

/* Whether the bytes begin as UTF-16 or UTF-32 text does. */
bool text_is_wide(const byte_buffer *bytes);

/* Lowers an ASCII capital. Unlike tolower, it does the same in every locale. */
static inline int text_lower(char letter)
{
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}
