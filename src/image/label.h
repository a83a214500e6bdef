/* Text broken into lines of a given width. */
#pragma once

#include "image/font.h"

/* The text is well-formed UTF-8, as text_decode leaves it. A line ends at "\n", else after the last ", " that
 * fits (which keeps "name = value" together), else at the last blank, else in the middle of a word. */

typedef struct {
    size_t lines;
    bool splits_word;
} label_extent;

label_extent label_measure(const char *text, int width, int size);

int label_line_height(int size);

/* Centres each line. */
void label_draw(image *canvas, const char *text, int left, int top, int width, const font_style *style);

void label_fill_background(image *canvas, const font_style *style);

/* A picture of the text alone, flush left within a margin, and as tall as it needs to be. */
bool label_to_image(image **result, const char *text, int width, const font_style *style, error *err);
