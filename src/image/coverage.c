#include "image/coverage.h"

#include <float.h>
#include <math.h>

static int round_down(double value)
{
    int whole = (int)value;
    return whole - (whole > value);
}

static void add_pixel(coverage_sum *sum, const weighted_image *source, int x, int y, double area)
{
    double weight = area * source->weights[(size_t)x * source->column_step + (size_t)y * source->row_step];
    const float *pixel = image_pixel(source->picture, x, y);
    sum->weight += weight;
    for (int channel = 0; channel < 3; channel++)
        if (pixel[channel] > 0 && pixel[channel] <= FLT_MAX)
            sum->color[channel] += weight * pixel[channel];
}

/* Adds the signed area between the base and a piece of an edge that lies in one column, spans `width`, and
 * runs between two heights. */
static void add_piece(coverage_sum *sum, const weighted_image *source, int base, int x, double width,
                      double first, double second)
{
    double top = first < second ? first : second, bottom = first < second ? second : first;
    int top_row = round_down(top), bottom_row = round_down(bottom);
    int end = bottom_row >= base ? bottom_row + 1 : base;
    int start = top_row < base ? top_row : base;
    for (int y = start > 0 ? start : 0; y < end && y < source->picture->height; y++) {
        /* The share of this pixel's height that lies above the piece, on average along it. */
        double above = y < top_row;
        if (y >= top_row && y <= bottom_row) {
            double enters = y > top_row ? y : top, leaves = y < bottom_row ? y + 1 : bottom;
            above = (enters + leaves) / 2 - y;
            if (top_row < bottom_row)
                above = (above * (leaves - enters) + (bottom - leaves)) / (bottom - top);
        }
        add_pixel(sum, source, x, y, width * (above - (y < base)));
    }
}

void coverage_add_edge(coverage_sum *sum, const weighted_image *source, int base, image_point from,
                       image_point to)
{
    if (from.x == to.x)
        return;
    double sign = from.x < to.x ? 1 : -1;
    image_point left = sign > 0 ? from : to, right = sign > 0 ? to : from;
    double slope = (right.y - left.y) / (right.x - left.x);
    int width = source->picture->width;
    image_point at = left;
    for (int column = round_down(left.x); column < right.x; column++) {
        image_point next = right;
        if (column + 1 < right.x)
            next = (image_point){column + 1, left.y + slope * (column + 1 - left.x)};
        bool inside = column >= 0 && column < width;
        if (inside || source->wraps)
            add_piece(sum, source, base, inside ? column : (column % width + width) % width,
                      sign * (next.x - at.x), at.y, next.y);
        at = next;
    }
}

void coverage_mean(const coverage_sum *sum, float color[3])
{
    /* The edges' shares of a pixel outside the polygon cancel, but for rounding. */
    for (int channel = 0; channel < 3; channel++)
        color[channel] = (float)fmin(fmax(sum->color[channel] / sum->weight, 0), FLT_MAX);
}
