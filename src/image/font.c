/* A pixel's coverage comes from its distance to the pen's path. Small text stays crisp because heights,
 * widths and upright stems are moved onto whole pixels. */
#include "image/font.h"

#include "image/glyphs.h"
#include "image/tone.h"

#include <math.h>
#include <stdlib.h>

enum { CURVE_PIECES = 8 };

typedef struct {
    float x, y;
} point;

typedef struct {
    image *canvas;
    const font_style *style;
    float radius;
    point origin;  /* in pixels */
    point scale;   /* pixels to a unit of the glyph */
    point reached; /* in pixels from the origin, with y up */
} pen;

static float stroke_width(int size)
{
    return fmaxf(1.2F, (float)size / 8.5F);
}

static int whole_stroke_width(int size)
{
    return (int)lroundf(stroke_width(size));
}

static float pixels_per_unit(int size)
{
    return (float)(size - whole_stroke_width(size)) / GLYPH_CAPITAL_HEIGHT;
}

static int letter_spacing(int size)
{
    return (int)lroundf((float)size / 6);
}

/* Reads a command's next point, if it has one more. */
static bool parse_point(point *result, const char **path)
{
    char *end;
    result->x = (float)strtol(*path, &end, 10);
    if (end == *path)
        return false;
    result->y = (float)strtol(end, &end, 10);
    *path = end;
    return true;
}

/* The furthest that a path goes right and up. */
static point extent_of(const char *path)
{
    point extent = {0, 0}, next;
    for (; *path; path += *path != '\0')
        while (parse_point(&next, &path))
            extent = (point){fmaxf(extent.x, next.x), fmaxf(extent.y, next.y)};
    return extent;
}

static int width_in_pixels(const glyph *shape, int size)
{
    return (int)lroundf(extent_of(shape->path).x * shape->scale * pixels_per_unit(size));
}

int font_advance(uint32_t character, int size)
{
    glyph shape = glyph_find(character);
    return shape.path ? width_in_pixels(&shape, size) + whole_stroke_width(size) + letter_spacing(size) : 0;
}

static float distance_to_segment(point from, point start, point end)
{
    point along = {end.x - start.x, end.y - start.y}, offset = {from.x - start.x, from.y - start.y};
    float length_squared = fmaxf(along.x * along.x + along.y * along.y, 1e-6F);
    float nearest = tone_clip((offset.x * along.x + offset.y * along.y) / length_squared);
    return hypotf(offset.x - nearest * along.x, offset.y - nearest * along.y);
}

static void stroke(const pen *tool, point start, point end, float radius)
{
    start = (point){tool->origin.x + start.x, tool->origin.y - start.y};
    end = (point){tool->origin.x + end.x, tool->origin.y - end.y};
    int left = (int)fmaxf(fminf(start.x, end.x) - radius - 1, 0);
    int top = (int)fmaxf(fminf(start.y, end.y) - radius - 1, 0);
    int right = (int)fminf(fmaxf(start.x, end.x) + radius + 2, (float)tool->canvas->width);
    int bottom = (int)fminf(fmaxf(start.y, end.y) + radius + 2, (float)tool->canvas->height);
    const font_style *style = tool->style;
    for (int y = top; y < bottom; y++)
        for (int x = left; x < right; x++) {
            float distance = distance_to_segment((point){(float)x + 0.5F, (float)y + 0.5F}, start, end);
            float coverage = tone_clip(radius + 0.5F - distance);
            /* Blended in linear light, bright text on a dark ground would look swollen. */
            float grey = srgb_to_linear(style->background + (style->ink - style->background) * coverage);
            float *pixel = image_pixel(tool->canvas, x, y);
            for (int channel = 0; coverage > 0 && channel < 3; channel++)
                pixel[channel] = fmaxf(pixel[channel], grey);
        }
}

static void draw_line(pen *tool, point end)
{
    point start = tool->reached;
    tool->reached = end;
    if (start.x == end.x)
        start.x = end.x = roundf(end.x);
    stroke(tool, start, end, tool->radius);
}

/* A conic section: a parabola for a `weight` of 1, and a quarter ellipse for √½. */
static void draw_curve(pen *tool, point control, point end, float weight)
{
    point start = tool->reached;
    for (int piece = 1; piece <= CURVE_PIECES; piece++) {
        float t = (float)piece / CURVE_PIECES;
        float a = (1 - t) * (1 - t), b = 2 * t * (1 - t) * weight, c = t * t;
        point next = {(a * start.x + b * control.x + c * end.x) / (a + b + c),
                      (a * start.y + b * control.y + c * end.y) / (a + b + c)};
        stroke(tool, tool->reached, next, tool->radius);
        tool->reached = next;
    }
}

static void draw_quarter(pen *tool, point end, bool horizontally)
{
    point corner = horizontally ? (point){end.x, tool->reached.y} : (point){tool->reached.x, end.y};
    draw_curve(tool, corner, end, (float)M_SQRT1_2);
}

static void draw_ellipse(pen *tool, point low, point high)
{
    point middle = {(low.x + high.x) / 2, (low.y + high.y) / 2};
    const point ends[] = {{middle.x, high.y}, {high.x, middle.y}, {middle.x, low.y}, {low.x, middle.y}};
    tool->reached = ends[3];
    for (int quarter = 0; quarter < 4; quarter++)
        draw_quarter(tool, ends[quarter], quarter % 2);
}

static void draw_path(pen *tool, const char *path)
{
    while (*path) {
        char command = *path++;
        point points[2] = {{0, 0}, {0, 0}};
        for (int i = 0; i < 2 && command != ' ' && parse_point(&points[i], &path); i++)
            points[i] = (point){points[i].x * tool->scale.x, roundf(points[i].y * tool->scale.y)};
        if (command == 'M')
            tool->reached = points[0];
        else if (command == 'L')
            draw_line(tool, points[0]);
        else if (command == 'H' || command == 'V')
            draw_quarter(tool, points[0], command == 'H');
        else if (command == 'Q')
            draw_curve(tool, points[0], points[1], 1);
        else if (command == 'O')
            draw_ellipse(tool, points[0], points[1]);
        else if (command == 'D')
            stroke(tool, points[0], points[0], 1.45F * tool->radius);
    }
}

void font_draw(image *canvas, uint32_t character, int left, int baseline, const font_style *style)
{
    glyph shape = glyph_find(character);
    if (!shape.path)
        return;
    float unit = pixels_per_unit(style->size);
    float inset = (float)whole_stroke_width(style->size) / 2;
    float width = (float)width_in_pixels(&shape, style->size);
    point extent = extent_of(shape.path);
    left += letter_spacing(style->size) / 2;
    pen tool = {
        .canvas = canvas,
        .style = style,
        .radius = stroke_width(style->size) * sqrtf(shape.scale) / 2,
        .origin = {(float)left + inset, (float)baseline - inset - roundf(shape.rise * unit)},
        .scale = {width / fmaxf(extent.x, 1), unit * shape.scale},
    };
    draw_path(&tool, shape.path);
    if (!shape.accent)
        return;
    bool above = extent_of(shape.accent).y > 0;
    tool.origin.x += width / 2;
    tool.origin.y -= above ? roundf((extent.y - GLYPH_SMALL_HEIGHT) * unit) : 0;
    tool.scale.x = unit;
    draw_path(&tool, shape.accent);
}
