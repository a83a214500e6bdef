/* An APNG is a PNG with an acTL chunk that counts the frames and an fcTL chunk before each of them. The first
 * frame's pixels stay in IDAT chunks; later ones go in fdAT chunks, which are numbered along with the fcTLs.
 */
#include "image/apng.h"

#include "base/crc.h"
#include "base/file.h"
#include "image/png_chunk.h"

#include <math.h>

typedef struct {
    file_writer *writer;
    size_t frame_count;
    unsigned char delay[4]; /* in seconds: a 16-bit numerator and denominator */
    uint32_t next_number;
    byte_buffer format; /* the first frame's header, palette and transparency, which all frames share */
} animation;

/* The fraction of 16-bit integers nearest to 1 / fps; exact for rates such as 24, 12.5 and 30000 / 1001. */
static void store_delay(unsigned char *delay, double fps)
{
    double least_miss = INFINITY;
    for (uint32_t numerator = 1; numerator <= UINT16_MAX && least_miss > 1e-12 * fps; numerator++) {
        double denominator = round(numerator * fps);
        double miss = fabs(denominator / numerator - fps);
        if (denominator >= 1 && denominator <= UINT16_MAX && miss < least_miss) {
            least_miss = miss;
            store_big_endian(delay, numerator, 2);
            store_big_endian(delay + 2, (uint32_t)denominator, 2);
        }
    }
}

static bool write_chunk(animation *movie, const void *type, const void *data, size_t size, error *err)
{
    unsigned char head[12], tail[4];
    size_t head_size = 8;
    memcpy(head + 4, type, 4);
    if (memcmp(type, "fcTL", 4) == 0 || memcmp(type, "fdAT", 4) == 0) {
        store_big_endian(head + head_size, movie->next_number++, 4);
        head_size += 4;
    }
    store_big_endian(head, (uint32_t)(head_size - 8 + size), 4);
    store_big_endian(tail, crc_extend(crc_extend(0, head + 4, head_size - 4), data, size), 4);
    return file_writer_append(movie->writer, head, head_size, err) &&
           file_writer_append(movie->writer, data, size, err) &&
           file_writer_append(movie->writer, tail, sizeof tail, err);
}

static bool describes_format(const png_chunk *chunk)
{
    return png_chunk_is(chunk, "IHDR") || png_chunk_is(chunk, "PLTE") || png_chunk_is(chunk, "tRNS");
}

static bool collect_format(byte_buffer *format, const encoded_image *frame, error *err)
{
    for (png_chunk chunk = {0}; png_next_chunk(&chunk, frame);)
        if (describes_format(&chunk) && !bytes_append(format, chunk.data, chunk.size, err))
            return false;
    return true;
}

static bool write_opening(animation *movie, const encoded_image *frame, error *err)
{
    bool done = collect_format(&movie->format, frame, err) &&
                file_writer_append(movie->writer, PNG_SIGNATURE, PNG_SIGNATURE_SIZE, err);
    for (png_chunk chunk = {0}; done && png_next_chunk(&chunk, frame);)
        done = !describes_format(&chunk) || write_chunk(movie, chunk.type, chunk.data, chunk.size, err);
    unsigned char control[8] = {0}; /* the frames, then the plays: 0 is for ever */
    store_big_endian(control, (uint32_t)movie->frame_count, 4);
    return done && write_chunk(movie, "acTL", control, sizeof control, err);
}

static bool check_format(const animation *movie, const encoded_image *frame, error *err)
{
    const unsigned char *first = movie->format.data, *header = frame->data + PNG_HEADER_OFFSET;
    if (memcmp(header, first, 8) != 0)
        return error_set(err, "it is %u x %u pixels, and the first frame %u x %u", load_big_endian(header, 4),
                         load_big_endian(header + 4, 4), load_big_endian(first, 4),
                         load_big_endian(first + 4, 4));
    byte_buffer format = {0};
    bool same = collect_format(&format, frame, err);
    if (same &&
        (!format.data || format.size != movie->format.size || memcmp(format.data, first, format.size) != 0))
        same = error_set(err, "its pixel format differs from the first frame's");
    bytes_free(&format);
    return same;
}

static bool write_frame(animation *movie, const encoded_image *frame, bool first, error *err)
{
    /* The size, an offset of (0, 0), the delay, and zeros for "replace what was there". */
    unsigned char control[22] = {0};
    memcpy(control, frame->data + PNG_HEADER_OFFSET, 8);
    memcpy(control + 16, movie->delay, sizeof movie->delay);
    bool done = (!first || write_opening(movie, frame, err)) &&
                write_chunk(movie, "fcTL", control, sizeof control, err);
    for (png_chunk chunk = {0}; done && png_next_chunk(&chunk, frame);)
        done = !png_chunk_is(&chunk, "IDAT") ||
               write_chunk(movie, first ? "IDAT" : "fdAT", chunk.data, chunk.size, err);
    return done;
}

static bool add_frame(animation *movie, const char *path, bool first, error *err)
{
    byte_buffer contents;
    if (!file_read(&contents, path, err))
        return false;
    encoded_image frame = {.data = contents.data, .size = contents.size};
    bool done = png_check(&frame, err) && (first || check_format(movie, &frame, err))
                    ? write_frame(movie, &frame, first, err)
                    : error_prefix(err, "cannot use '%s' as a frame: ", path);
    bytes_free(&contents);
    return done;
}

bool apng_assemble(const char *path, const char *const *frame_paths, size_t frame_count, double fps,
                   error *err)
{
    if (frame_count == 0)
        return error_set(err, "an animation needs at least one frame");
    if (!(fps >= 0.001 && fps <= 1000))
        return error_set(err, "the frame rate must be from 0.001 to 1000 a second");
    animation movie = {.frame_count = frame_count};
    store_delay(movie.delay, fps);
    bool done = file_writer_open(&movie.writer, path, err);
    for (size_t i = 0; done && i < frame_count; i++)
        done = add_frame(&movie, frame_paths[i], i == 0, err);
    bytes_free(&movie.format);
    if (done && write_chunk(&movie, "IEND", "", 0, err))
        return file_writer_commit(movie.writer, err);
    file_writer_discard(movie.writer);
    return false;
}
