#include "render/checkpoint.h"

#include "base/byte_order.h"
#include "base/crc.h"
#include "base/file.h"

#include <errno.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>

static const char magic[] = "ptlua checkpoint";

enum {
    VERSION = 1,
    MAGIC_SIZE = sizeof magic - 1,
    PREFIX_SIZE = MAGIC_SIZE + 4,
    TAG_SIZE = 4,
    SECTION_HEADER_SIZE = TAG_SIZE + 8,
    CHECKSUM_SIZE = 4,
};

/* Where things are in the section HEAD. */
enum { AT_SCENE = 0, AT_OPTIONS = 16, AT_WIDTH = 32, AT_HEIGHT = 36, AT_FIRST = 40, AT_SECONDS = 44 };
enum { HEAD_SIZE = 52 };

/* A section with so many doubles for each pixel. */
typedef struct {
    const char *tag;
    char *first; /* the first pixel's, in the film; NULL if it keeps none */
    size_t stride, channels;
    bool is_shared; /* made by all pixels' samples */
} plane;

enum { SUM_SECTIONS = 2 + PLANE_COUNT };

static plane plane_of(const film *self, int number)
{
    static const char *const tags[PLANE_COUNT] = {[PLANE_SQUARES] = "SQRS",
                                                  [PLANE_LENGTHS] = "LENS",
                                                  [PLANE_SPLATS] = "SPLT",
                                                  [PLANE_SPLAT_SQUARES] = "SPSQ",
                                                  [PLANE_NOISE] = "NOIS"};
    if (number == 0)
        return (plane){"SUMS", (char *)self->pixels->sum, sizeof(film_pixel), 3, false};
    if (number == 1)
        return (plane){"MISS", self->has_alpha ? (char *)&self->pixels->misses : NULL, sizeof(film_pixel), 1,
                       false};
    film_plane kind = (film_plane)(number - 2);
    return (plane){tags[kind], self->planes[kind], film_plane_size(kind),
                   film_plane_size(kind) / sizeof(double),
                   kind == PLANE_SPLATS || kind == PLANE_SPLAT_SQUARES};
}

static double *sums_at(const plane *kind, size_t pixel)
{
    return (double *)(kind->first + pixel * kind->stride);
}

/* Writing */

typedef struct {
    file_writer *file;
    error *err;
    bool ok;
    uint32_t checksum;
    size_t used;
    unsigned char block[1 << 16];
} stream;

static void flush(stream *out)
{
    out->checksum = crc_extend(out->checksum, out->block, out->used);
    out->ok = out->ok && file_writer_append(out->file, out->block, out->used, out->err);
    out->used = 0;
}

static void put_u32(stream *out, uint32_t value)
{
    if (out->used == sizeof out->block)
        flush(out);
    store_little_endian(out->block + out->used, value, 4);
    out->used += 4;
}

static void put_u64(stream *out, uint64_t value)
{
    put_u32(out, (uint32_t)value);
    put_u32(out, (uint32_t)(value >> 32));
}

static void put_double(stream *out, double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    put_u64(out, bits);
}

/* Its length is a multiple of 4. */
static void put_text(stream *out, const char *text)
{
    for (; *text; text += 4)
        put_u32(out, load_little_endian((const unsigned char *)text, 4));
}

static void begin_section(stream *out, const char *tag, size_t size)
{
    put_text(out, tag);
    put_u64(out, size);
}

static void put_head(stream *out, const render_identity *identity, const film *source)
{
    begin_section(out, "HEAD", HEAD_SIZE);
    put_u64(out, identity->scene.low);
    put_u64(out, identity->scene.high);
    put_u64(out, identity->options.low);
    put_u64(out, identity->options.high);
    put_u32(out, (uint32_t)source->width);
    put_u32(out, (uint32_t)source->height);
    put_u32(out, source->first);
    put_double(out, source->seconds);
}

static void put_pixels(stream *out, const film *source)
{
    size_t count = film_pixel_count(source);
    begin_section(out, "SAMP", count * sizeof(uint32_t));
    for (size_t i = 0; i < count; i++)
        put_u32(out, source->pixels[i].samples);
    for (int number = 0; number < SUM_SECTIONS; number++) {
        plane kind = plane_of(source, number);
        if (!kind.first)
            continue;
        begin_section(out, kind.tag, count * kind.channels * sizeof(double));
        for (size_t i = 0; i < count; i++)
            for (size_t channel = 0; channel < kind.channels; channel++)
                put_double(out, sums_at(&kind, i)[channel]);
    }
}

bool checkpoint_write(const char *path, const render_identity *identity, const film *source, error *err)
{
    stream out = {.err = err, .ok = true};
    if (!file_writer_open(&out.file, path, err))
        return false;
    put_text(&out, magic);
    put_u32(&out, VERSION);
    put_head(&out, identity, source);
    put_pixels(&out, source);
    flush(&out);
    put_u32(&out, out.checksum);
    flush(&out);
    if (out.ok)
        return file_writer_commit(out.file, err);
    file_writer_discard(out.file);
    return false;
}

/* Reading */

static uint32_t get_u32(const unsigned char *bytes)
{
    return load_little_endian(bytes, 4);
}

static uint64_t get_u64(const unsigned char *bytes)
{
    return get_u32(bytes) | (uint64_t)get_u32(bytes + 4) << 32;
}

static double get_double(const unsigned char *bytes)
{
    uint64_t bits = get_u64(bytes);
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static hash get_hash(const unsigned char *bytes)
{
    return (hash){get_u64(bytes), get_u64(bytes + 8)};
}

typedef struct {
    const unsigned char *tag, *data;
    size_t size;
} section;

/* Moves on from a section, or from {0} to the first. False at the end, or at one that overruns the file. */
static bool next_section(const byte_buffer *file, section *current)
{
    const unsigned char *start = current->data ? current->data + current->size : file->data + PREFIX_SIZE;
    size_t left = (size_t)(file->data + file->size - CHECKSUM_SIZE - start);
    if (left < SECTION_HEADER_SIZE || get_u64(start + TAG_SIZE) > left - SECTION_HEADER_SIZE)
        return false;
    *current = (section){start, start + SECTION_HEADER_SIZE, (size_t)get_u64(start + TAG_SIZE)};
    return true;
}

static bool has_tag(const section *self, const char *tag)
{
    return memcmp(self->tag, tag, TAG_SIZE) == 0;
}

/* NULL unless there is one with this tag and size. */
static const unsigned char *find_section(const byte_buffer *file, const char *tag, size_t size)
{
    for (section each = {0}; next_section(file, &each);)
        if (has_tag(&each, tag) && each.size == size)
            return each.data;
    return NULL;
}

static const unsigned char *find_counts(const byte_buffer *file, const film *target)
{
    return find_section(file, "SAMP", film_pixel_count(target) * sizeof(uint32_t));
}

static const unsigned char *find_plane(const byte_buffer *file, const film *target, const plane *kind)
{
    return find_section(file, kind->tag, film_pixel_count(target) * kind->channels * sizeof(double));
}

static bool check_envelope(const byte_buffer *file, error *err)
{
    if (memcmp(file->data, magic, file->size < MAGIC_SIZE ? file->size : MAGIC_SIZE) != 0)
        return error_set(err, "is damaged, or is no checkpoint of ptlua's");
    if (file->size < PREFIX_SIZE + CHECKSUM_SIZE)
        return error_set(err, "is damaged: it is cut short");
    size_t covered = file->size - CHECKSUM_SIZE;
    bool is_whole = crc_extend(0, file->data, covered) == get_u32(file->data + covered);
    uint32_t version = get_u32(file->data + MAGIC_SIZE);
    if (version > VERSION)
        return error_set(err, "is %sin format %u, from a newer version of ptlua; this one reads format %d",
                         is_whole ? "" : "damaged, or is ", version, VERSION);
    return is_whole || error_set(err, "is damaged: its checksum is wrong");
}

/* A section whose tag begins with a capital cannot be done without. */
static bool check_tags(const byte_buffer *file, const film *target, error *err)
{
    for (section each = {0}; next_section(file, &each);) {
        bool is_known = has_tag(&each, "HEAD") || has_tag(&each, "SAMP");
        for (int i = 0; i < SUM_SECTIONS; i++)
            is_known |= has_tag(&each, plane_of(target, i).tag);
        if (!is_known && each.tag[0] >= 'A' && each.tag[0] <= 'Z')
            return error_set(err, "has a section '%.4s', from a newer version of ptlua", each.tag);
    }
    return true;
}

static bool check_head(checkpoint *self, const render_identity *identity, const film *target, error *err)
{
    const unsigned char *head = find_section(&self->contents, "HEAD", HEAD_SIZE);
    if (!head || !isfinite(get_double(head + AT_SECONDS)) || get_double(head + AT_SECONDS) < 0)
        return error_set(err, "is damaged: its section 'HEAD' is missing or wrong");
    if (!hash_equal(get_hash(head + AT_SCENE), identity->scene))
        return error_set(err, "is of another scene");
    uint32_t width = get_u32(head + AT_WIDTH), height = get_u32(head + AT_HEIGHT);
    if (width != (uint32_t)target->width || height != (uint32_t)target->height)
        return error_set(err, "is of a render of %u x %u, not %d x %d", width, height, target->width,
                         target->height);
    if (!hash_equal(get_hash(head + AT_OPTIONS), identity->options))
        return error_set(err, "is of this scene with other options (spp, time, threads and bvh may differ)");
    self->first = get_u32(head + AT_FIRST);
    return true;
}

static bool check_pixels(checkpoint *self, const film *target, error *err)
{
    for (int number = 0; number < SUM_SECTIONS; number++) {
        plane kind = plane_of(target, number);
        if (kind.first && !find_plane(&self->contents, target, &kind))
            return error_set(err, "is damaged: its section '%s' is missing or wrong", kind.tag);
    }
    const unsigned char *counts = find_counts(&self->contents, target);
    for (size_t i = 0; counts && i < film_pixel_count(target); i++)
        if (get_u32(counts + 4 * i) > self->most)
            self->most = get_u32(counts + 4 * i);
    return (counts && (uint64_t)self->first + self->most <= INT_MAX) ||
           error_set(err, "is damaged: its section 'SAMP' is missing or wrong");
}

bool checkpoint_read(checkpoint *result, const char *path, const render_identity *identity,
                     const film *target, error *err)
{
    *result = (checkpoint){0};
    struct stat status;
    bool exists = stat(path, &status) == 0;
    if (!exists && errno == ENOENT)
        return true;
    if (exists && !S_ISREG(status.st_mode))
        return error_set(err, "the checkpoint '%s' is a folder or a device, and must be a file", path);
    if (!file_read(&result->contents, path, err))
        return false;
    error cause;
    if (check_envelope(&result->contents, &cause) && check_tags(&result->contents, target, &cause) &&
        check_head(result, identity, target, &cause) && check_pixels(result, target, &cause))
        return true;
    checkpoint_free(result);
    return error_set(err, "the checkpoint '%s' %s. It is left as it is: delete it, or name another file",
                     path, cause.message);
}

static bool continues(const checkpoint *self, const film *target, size_t pixel)
{
    return target->first + target->pixels[pixel].samples == self->first;
}

static void add_plane(const checkpoint *self, film *target, const plane *kind)
{
    const unsigned char *sums = find_plane(&self->contents, target, kind);
    for (size_t i = 0; i < film_pixel_count(target); i++)
        if (kind->is_shared || continues(self, target, i))
            for (size_t channel = 0; channel < kind->channels; channel++)
                sums_at(kind, i)[channel] += get_double(sums + 8 * (i * kind->channels + channel));
}

void checkpoint_add_to(const checkpoint *self, film *target)
{
    if (!self->contents.data)
        return;
    for (int number = 0; number < SUM_SECTIONS; number++) {
        plane kind = plane_of(target, number);
        if (kind.first)
            add_plane(self, target, &kind);
    }
    const unsigned char *counts = find_counts(&self->contents, target);
    for (size_t i = 0; i < film_pixel_count(target); i++)
        if (continues(self, target, i))
            target->pixels[i].samples += get_u32(counts + 4 * i);
    target->seconds += get_double(find_section(&self->contents, "HEAD", HEAD_SIZE) + AT_SECONDS);
}

void checkpoint_free(checkpoint *self)
{
    bytes_free(&self->contents);
    *self = (checkpoint){0};
}
