/* From CIE XYZ to linear sRGB, by IEC 61966-2-1. A colour outside the gamut gets a negative channel. */
#pragma once

static inline void xyz_to_rgb(double x, double y, double z, double rgb[3])
{
    rgb[0] = 3.2406 * x - 1.5372 * y - 0.4986 * z;
    rgb[1] = -0.9689 * x + 1.8758 * y + 0.0415 * z;
    rgb[2] = 0.0557 * x - 0.2040 * y + 1.0570 * z;
}
