#include "image/contact_sheet.h"

#include "base/memory.h"
#include "base/text.h"
#include "image/label.h"
#include "image/tone.h"

#include <math.h>
#include <string.h>

enum { SMALLEST_TEXT = 9, NARROWEST_LABEL = 96 };
static const float background = 0.13F, ink = 0.94F;

typedef struct {
    const sheet_cell *cells;
    byte_buffer *labels; /* decoded, and never NULL */
    size_t count, columns;
    int cell_width, label_width, gap, text_size;
} sheet_layout;

/* A row is as tall as its tallest picture and its longest label. */
typedef struct {
    long long pictures, labels;
} row_heights;

static const char *label_of(const sheet_layout *sheet, size_t cell)
{
    return (const char *)sheet->labels[cell].data;
}

static bool decode_labels(sheet_layout *sheet, error *err)
{
    for (size_t i = 0; i < sheet->count; i++) {
        const char *label = sheet->cells[i].label ? sheet->cells[i].label : "";
        if (!bytes_append(&sheet->labels[i], label, strlen(label), err) ||
            !text_decode(&sheet->labels[i], err))
            return false;
    }
    return true;
}

/* Whether no label has a word split, or more than one line wrapped. */
static bool labels_fit(const sheet_layout *sheet)
{
    for (size_t i = 0; i < sheet->count; i++) {
        label_extent extent = label_measure(label_of(sheet, i), sheet->label_width, sheet->text_size);
        size_t own_lines = label_measure(label_of(sheet, i), IMAGE_SIDE_LIMIT, sheet->text_size).lines;
        if (extent.splits_word || extent.lines > own_lines + 1)
            return false;
    }
    return true;
}

static void choose_sizes(sheet_layout *sheet)
{
    for (size_t i = 0; i < sheet->count; i++) {
        if (sheet->cells[i].picture->width > sheet->cell_width)
            sheet->cell_width = sheet->cells[i].picture->width;
        if (*label_of(sheet, i) && sheet->cell_width < NARROWEST_LABEL)
            sheet->cell_width = NARROWEST_LABEL;
    }
    sheet->gap = 6 + sheet->cell_width / 64;
    sheet->label_width = sheet->cell_width - sheet->gap;
    sheet->text_size = SMALLEST_TEXT + sheet->cell_width / 64;
    int smallest = sheet->text_size * 2 / 3 > SMALLEST_TEXT ? sheet->text_size * 2 / 3 : SMALLEST_TEXT;
    while (sheet->text_size > smallest && !labels_fit(sheet))
        sheet->text_size--;
}

static row_heights measure_row(const sheet_layout *sheet, size_t first)
{
    row_heights row = {0, 0};
    for (size_t i = first; i < first + sheet->columns && i < sheet->count; i++) {
        size_t lines = label_measure(label_of(sheet, i), sheet->label_width, sheet->text_size).lines;
        long long label = lines ? (long long)lines * label_line_height(sheet->text_size) + sheet->gap / 2 : 0;
        if (label > row.labels)
            row.labels = label;
        if (sheet->cells[i].picture->height > row.pictures)
            row.pictures = sheet->cells[i].picture->height;
    }
    return row;
}

static void paste(image *canvas, const image *picture, int left, int top)
{
    for (int y = 0; y < picture->height; y++)
        for (int x = 0; x < picture->width; x++) {
            float *target = image_pixel(canvas, left + x, top + y);
            float uncovered = picture->alpha ? 1 - tone_clip(*image_alpha(picture, x, y)) : 0;
            for (int channel = 0; channel < 3; channel++)
                target[channel] = image_pixel(picture, x, y)[channel] + uncovered * target[channel];
        }
}

static void draw_sheet(image *canvas, const sheet_layout *sheet)
{
    font_style style = {sheet->text_size, background, ink};
    label_fill_background(canvas, &style);
    int top = sheet->gap;
    for (size_t first = 0; first < sheet->count; first += sheet->columns) {
        row_heights row = measure_row(sheet, first);
        int bottom = top + (int)row.pictures;
        for (size_t i = first; i < first + sheet->columns && i < sheet->count; i++) {
            const image *picture = sheet->cells[i].picture;
            int left = sheet->gap + (int)(i - first) * (sheet->cell_width + sheet->gap);
            paste(canvas, picture, left + (sheet->cell_width - picture->width) / 2, bottom - picture->height);
            label_draw(canvas, label_of(sheet, i), left + sheet->gap / 2, bottom + sheet->gap / 2,
                       sheet->label_width, &style);
        }
        top = bottom + (int)row.labels + sheet->gap;
    }
}

static bool make_sheet(image **result, sheet_layout *sheet, error *err)
{
    choose_sizes(sheet);
    long long width = sheet->gap + (long long)sheet->columns * (sheet->cell_width + sheet->gap);
    long long height = sheet->gap;
    for (size_t first = 0; first < sheet->count; first += sheet->columns) {
        row_heights row = measure_row(sheet, first);
        height += row.pictures + row.labels + sheet->gap;
    }
    if (!image_check_size(width, height, err) || !image_create(result, (int)width, (int)height, err))
        return error_prefix(err, "the contact sheet is too large: ");
    draw_sheet(*result, sheet);
    return true;
}

bool image_contact_sheet(image **result, const sheet_cell *cells, size_t count, int columns, error *err)
{
    if (count == 0)
        return error_set(err, "a contact sheet needs at least one image");
    if (columns < 0)
        return error_set(err, "a contact sheet cannot have %d columns", columns);
    size_t wanted = columns > 0 ? (size_t)columns : count <= 4 ? count : (size_t)ceil(sqrt((double)count));
    sheet_layout sheet = {.cells = cells, .count = count, .columns = wanted < count ? wanted : count};
    sheet.labels = memory_allocate(count, sizeof *sheet.labels, err);
    if (!sheet.labels)
        return false;
    bool done = decode_labels(&sheet, err) && make_sheet(result, &sheet, err);
    for (size_t i = 0; i < count; i++)
        bytes_free(&sheet.labels[i]);
    memory_free(sheet.labels);
    return done;
}
