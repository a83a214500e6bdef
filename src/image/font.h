/* Draws characters with no font file. A `size` is a capital's height in pixels. */
#pragma once

#include "image/image.h"

#include <stdint.h>

typedef struct {
    int size;
    float background, ink; /* greys in sRGB; the ink is the brighter */
} font_style;

/* The pixels that a character takes up along its line, with the space around it. */
int font_advance(uint32_t character, int size);

/* Draws from column `left`, standing on the top edge of row `baseline`, and clipped to the canvas. */
void font_draw(image *canvas, uint32_t character, int left, int baseline, const font_style *style);
