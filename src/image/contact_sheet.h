/* Several images side by side, each above its label. */
#pragma once

#include "image/image.h"

typedef struct {
    const image *picture;
    const char *label; /* UTF-8, in which "\n" starts a line; or NULL */
} sheet_cell;

/* Lays the cells out row by row; 0 `columns` chooses a number. The pixels are copied as they are, whatever
 * the images' sizes, over an opaque dark ground. Long labels shrink and wrap, and are never cut. */
bool image_contact_sheet(image **result, const sheet_cell *cells, size_t count, int columns, error *err);
