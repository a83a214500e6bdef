/* The shapes of the labels' typeface, as the paths of a round pen.
 *
 * x starts at 0. y is 0 on the baseline, 20 atop small letters and 28 atop capitals. A path is made of:
 *   M x y        move to a point          H x y        a quarter ellipse that sets out horizontally
 *   L x y        a line                   V x y        one that sets out vertically
 *   D x y        a dot                    Q a b x y    a parabola pulled towards (a, b)
 *   O a b x y    the ellipse that fills the box between two corners */
#pragma once

#include <stdint.h>

enum { GLYPH_SMALL_HEIGHT = 20, GLYPH_CAPITAL_HEIGHT = 28 };

typedef struct {
    const char *path;   /* NULL for a character that takes no room */
    const char *accent; /* or NULL; its x is from the letter's middle, and its y as over a small letter */
    float scale, rise;  /* for superscripts and subscripts; else 1 and 0 */
} glyph;

/* The character's shape, failing that one like it, failing that an empty box. */
glyph glyph_find(uint32_t character);
