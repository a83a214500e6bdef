#include "image/label.h"

#include "image/tone.h"

#include <math.h>
#include <string.h>

typedef struct {
    const char *end, *next; /* where the line's text ends, and where the next line's starts */
    int width;
    bool splits_word;
} text_line;

static uint32_t next_character(const char **text)
{
    uint32_t character = (unsigned char)*(*text)++;
    if (character < 0x80)
        return character;
    int followers = character < 0xE0 ? 1 : character < 0xF0 ? 2 : 3;
    character &= 0x3FU >> followers;
    while (followers-- > 0)
        character = character << 6 | ((unsigned char)*(*text)++ & 0x3FU);
    return character;
}

/* Holds at least one character, however narrow the line. */
static text_line first_line(const char *text, int width, int size)
{
    text_line at_blank = {0};
    int used = 0;
    const char *at = text;
    while (*at && *at != '\n') {
        const char *start = at;
        if (*at == ' ' && at > text && at[-1] != ' ' &&
            (at[-1] == ',' || !at_blank.end || at_blank.end[-1] != ','))
            at_blank = (text_line){at, at + strspn(at, " "), used, false};
        int advance = font_advance(next_character(&at), size);
        if (used + advance > width && start > text)
            return at_blank.end ? at_blank : (text_line){start, start, used, true};
        used += advance;
    }
    return (text_line){at, *at ? at + 1 : at, used, false};
}

label_extent label_measure(const char *text, int width, int size)
{
    label_extent extent = {0};
    for (; *text; extent.lines++) {
        text_line line = first_line(text, width, size);
        extent.splits_word |= line.splits_word;
        text = line.next;
    }
    return extent;
}

int label_line_height(int size)
{
    return size * 7 / 4;
}

static void draw_lines(image *canvas, const char *text, int left, int top, int width, const font_style *style,
                       bool centred)
{
    for (int baseline = top + style->size * 4 / 3; *text; baseline += label_line_height(style->size)) {
        text_line line = first_line(text, width, style->size);
        for (int x = left + (centred ? (width - line.width) / 2 : 0); text < line.end;) {
            uint32_t character = next_character(&text);
            font_draw(canvas, character, x, baseline, style);
            x += font_advance(character, style->size);
        }
        text = line.next;
    }
}

void label_draw(image *canvas, const char *text, int left, int top, int width, const font_style *style)
{
    draw_lines(canvas, text, left, top, width, style, true);
}

void label_fill_background(image *canvas, const font_style *style)
{
    float grey = srgb_to_linear(style->background);
    for (size_t i = 0; i < 3 * image_pixel_count(canvas); i++)
        canvas->pixels[i] = grey;
}

bool label_to_image(image **result, const char *text, int width, const font_style *style, error *err)
{
    int margin = style->size, inner = width > 2 * margin ? width - 2 * margin : 1;
    int lines = (int)fmin((double)label_measure(text, inner, style->size).lines, IMAGE_SIDE_LIMIT);
    if (!image_create(result, width, lines * label_line_height(style->size) + margin, err))
        return false;
    label_fill_background(*result, style);
    draw_lines(*result, text, margin, margin / 2, inner, style, false);
    return true;
}
