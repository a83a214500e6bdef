/* The one place where text input is decoded: scripts, models and scene files all pass through it. */
#pragma once

#include "base/error.h"

#include <stddef.h>

/* Turns a file's bytes into UTF-8 with "\n" line ends, no byte-order mark, and a 0 at `(*text)[*size]`.
 * Reads UTF-8, and UTF-16 or UTF-32 with or without a mark; a byte that is not UTF-8 is Windows-1252, the
 * superset of Latin-1. `*text` is a block of base/memory.h, which is rewritten or replaced; a clean file is
 * not copied. The caller frees `*text`, after a failure too. */
bool text_decode(char **text, size_t *size, error *err);

/* Whether the bytes begin as UTF-16 or UTF-32 text does. */
bool text_is_wide(const char *bytes, size_t size);
