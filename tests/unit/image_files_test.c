/* Files as other programs write them, built here byte by byte. */
#include "base/byte_order.h"
#include "base/crc.h"
#include "image_support.h"

#define GREY 0.2158605F /* code 128 */

enum { PNG_GREY = 0, PNG_RGB = 2, PNG_PALETTE, PNG_GREY_ALPHA, PNG_RGBA = 6 };

static const image *decoded(byte_buffer file)
{
    assert_every_cut_refused(file);
    SUCCEEDS(image_decode(slot(), file.data, file.size, ENCODING_SRGB, &err));
    return latest();
}

static void assert_refused(byte_buffer file, const char *cause)
{
    FAILS(image_decode(slot(), file.data, file.size, ENCODING_SRGB, &err), cause);
}

/* The file being built, which is small. */
static unsigned char storage[512];
static byte_buffer built = {storage, 0};

static void put(byte_buffer more)
{
    memcpy(storage + built.size, more.data, more.size);
    built.size += more.size;
}

static void start(byte_buffer first)
{
    built.size = 0;
    put(first);
}

static void put_big(size_t value, int size)
{
    store_big_endian(storage + built.size, (uint32_t)value, size);
    built.size += (size_t)size;
}

static void put_little(size_t value, int size)
{
    store_little_endian(storage + built.size, (uint32_t)value, size);
    built.size += (size_t)size;
}

static size_t open_chunk(const char *type)
{
    put_big(0, 4);
    put(text_bytes(type));
    return built.size;
}

static void close_chunk(size_t data)
{
    store_big_endian(storage + data - 8, (uint32_t)(built.size - data), 4);
    put_big(crc_extend(0, storage + data - 4, built.size - data + 4), 4);
}

static void put_chunk(const char *type, byte_buffer contents)
{
    size_t data = open_chunk(type);
    put(contents);
    close_chunk(data);
}

static void start_png(size_t width, size_t height, size_t bits, size_t color_type)
{
    start(BYTES("\x89PNG\r\n\x1a\n"));
    size_t data = open_chunk("IHDR");
    put_big(width, 4);
    put_big(height, 4);
    put_big(bits << 8 | color_type, 2);
    put_big(0, 3);
    close_chunk(data);
}

/* The rows, each after its filter byte, go into one stored block. */
static byte_buffer finish_png(byte_buffer rows)
{
    size_t data = open_chunk("IDAT"), sum = 1, sum_of_sums = 0;
    put(BYTES("\x78\x01\x01"));
    put_little(rows.size, 2);
    put_little(~rows.size, 2);
    put(rows);
    for (size_t i = 0; i < rows.size; i++)
        sum_of_sums += sum += rows.data[i];
    put_big(sum_of_sums % 65521 << 16 | sum, 4);
    close_chunk(data);
    put_chunk("IEND", BYTES(""));
    return built;
}

static void png_code_128_is_srgb_unless_told_otherwise(void **state)
{
    (void)state;
    start_png(1, 2, 8, PNG_RGB);
    ASSERT_VALUES(decoded(finish_png(BYTES("\0\x80\xff\0"
                                           "\0\0\0\xff")))
                      ->pixels,
                  GREY, 1, 0, 0, 0, 1);
    SUCCEEDS(image_decode(slot(), built.data, built.size, ENCODING_LINEAR, &err));
    ASSERT_VALUES(latest()->pixels, 128.0F / 255, 1, 0);
}

static void grey_pngs(void **state)
{
    (void)state;
    start_png(2, 1, 8, PNG_GREY);
    ASSERT_VALUES(decoded(finish_png(BYTES("\0\x80\xff")))->pixels, GREY, GREY, GREY, 1, 1, 1);
    start_png(2, 1, 1, PNG_GREY);
    ASSERT_VALUES(decoded(finish_png(BYTES("\0\x40")))->pixels, 0, 0, 0, 1, 1, 1);
    start_png(1, 1, 8, PNG_GREY_ALPHA);
    ASSERT_VALUES(decoded(finish_png(BYTES("\0\xff\x33")))->pixels, 0.2F, 0.2F, 0.2F);
    ASSERT_VALUES(latest()->alpha, 0.2F);
}

static void a_palette_png_with_transparency(void **state)
{
    (void)state;
    start_png(2, 1, 4, PNG_PALETTE);
    put_chunk("PLTE", BYTES("\xff\0\0"
                            "\0\x80\xff"));
    put_chunk("tRNS", BYTES("\x33"));
    ASSERT_VALUES(decoded(finish_png(BYTES("\0\x10")))->pixels, 0, GREY, 1, 0.2F, 0, 0);
    ASSERT_VALUES(latest()->alpha, 1, 0.2F);
}

static void a_16_bit_png_keeps_its_low_bits(void **state)
{
    (void)state;
    start_png(1, 1, 16, PNG_RGBA);
    ASSERT_VALUES(decoded(finish_png(BYTES("\0\x80\x80\x00\x80\xff\xff\xff\xff")))->pixels, GREY,
                  128 / 65535.0F / 12.92F, 1);
    assert_null(latest()->alpha);
    bitmap *map;
    SUCCEEDS(bitmap_decode(&map, built.data, built.size, &err));
    ASSERT_VALUES(map->floats, 128.0F / 255, 128.0F / 65535, 1, 1);
    assert_false(map->is_linear || map->has_alpha);
    bitmap_release(map);
}

static void a_damaged_png_is_refused(void **state)
{
    (void)state;
    start_png(1, 1, 8, PNG_GREY);
    finish_png(BYTES("\0\x80"));
    storage[49] ^= 1;
    assert_refused(built, "offset 33 fails its checksum");
}

static void a_progressive_jpeg(void **state)
{
    (void)state;
    start(BYTES("\xff\xd8\xff\xdb\0\x43\0"));
    for (int i = 0; i < 64; i++)
        put_big(8, 1);
    put(BYTES("\xff\xc2\0\x0b\x08\0\x08\0\x08\x01\x01\x11\0"));
    /* Each table has one code: a mean of 6 bits, here 32 above the middle, and the end of a block. */
    put(BYTES("\xff\xc4\0\x14\x00\x01\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\x06"));
    put(BYTES("\xff\xda\0\x08\x01\x01\0\0\0\0\x41"));
    put(BYTES("\xff\xc4\0\x14\x10\x01\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\x00"));
    put(BYTES("\xff\xda\0\x08\x01\x01\0\x01\x3f\0\x7f\xff\xd9"));
    assert_alike(decoded(built), filled(8, 8, srgb_to_linear(160.0F / 255)), 0);
}

static void start_bmp(size_t header_size, int width, int height, size_t bits, size_t compression,
                      byte_buffer table)
{
    start(BYTES("BM\0\0\0\0\0\0\0\0"));
    put_little(14 + 40 + table.size, 4);
    put_little(header_size, 4);
    put_little((size_t)width, 4);
    put_little((size_t)height, 4);
    put_little(bits << 16 | 1, 4);
    put_little(compression, 4);
    for (int i = 0; i < 5; i++)
        put_little(0, 4);
    put(table);
}

static void bmps_from_the_top_with_runs_and_with_masks(void **state)
{
    (void)state;
    start_bmp(40, 1, -2, 24, 0, BYTES("a gap"));
    put(BYTES("\0\x80\xff\0"
              "\xff\0\0"));
    ASSERT_VALUES(decoded(built)->pixels, 1, GREY, 0, 0, 0, 1);
    start_bmp(40, 2, 1, 8, 1,
              BYTES("\0\0\0\0"
                    "\0\x80\xff\0"));
    put(BYTES("\x02\x01\0\x01"));
    ASSERT_VALUES(decoded(built)->pixels, 1, GREY, 0, 1, GREY, 0);
    start_bmp(56, 1, 1, 32, 3,
              BYTES("\xff\0\0\0"
                    "\0\xff\0\0"
                    "\0\0\xff\0"
                    "\0\0\0\xff"));
    put(BYTES("\xff\0\0\x33"));
    ASSERT_VALUES(decoded(built)->pixels, 0.2F, 0, 0);
    start_bmp(40, 1, 1, 32, 0, BYTES(""));
    put(BYTES("\xff\0\0\0"));
    ASSERT_VALUES(decoded(built)->pixels, 0, 0, 1);
}

static void tgas_in_any_order_and_with_padding_for_alpha(void **state)
{
    (void)state;
    ASSERT_VALUES(decoded(BYTES("\0\0\3\0\0\0\0\0\0\0\0\0\2\0\1\0\x08\x30"
                                "\x80\xff"))
                      ->pixels,
                  1, 1, 1, GREY, GREY, GREY);
    ASSERT_VALUES(decoded(BYTES("\0\0\x0a\0\0\0\0\0\0\0\0\0\1\0\2\0\x20\0"
                                "\x81\0\x80\xff\0"))
                      ->pixels,
                  1, GREY, 0, 1, GREY, 0);
    assert_null(latest()->alpha);
}

static void hdrs_with_other_headers_and_flat_rows(void **state)
{
    (void)state;
    start(BYTES("#?RGBE\n# made by hand\nGAMMA=1\nFORMAT=32-bit_rle_rgbe\nSOFTWARE=x\n\n-Y 2 +X 8\n"));
    for (int x = 0; x < 8; x++)
        put(BYTES("\x80\x40\x20\x81"));
    put(BYTES("\2\2\0\x08"
              "\x88\x80"
              "\x88\0"
              "\x01\x40\x87\0"
              "\x88\x83"));
    ASSERT_VALUES(image_pixel(decoded(built), 7, 0), 1, 0.5F, 0.25F, 4, 0, 2, 4, 0, 0);
    ASSERT_VALUES(decoded(BYTES("#?RADIANCE\r\n\r\n+Y 2 +X 1\r\n"
                                "\x80\0\0\x81"
                                "\0\x80\0\x81"))
                      ->pixels,
                  0, 1, 0, 1, 0, 0);
    assert_refused(BYTES("#?RADIANCE\nFORMAT=32-bit_rle_xyze\n\n-Y 1 +X 1\n\1\2\3\4"), "xyze");
}

static void pfms_in_grey_and_in_either_byte_order(void **state)
{
    (void)state;
    ASSERT_VALUES(decoded(BYTES("Pf\n1 2\n1.0\n"
                                "\x3f\x80\0\0"
                                "\x40\0\0\0"))
                      ->pixels,
                  2, 2, 2, 1, 1, 1);
    ASSERT_VALUES(decoded(BYTES("Pf\n1 1\n-1\n"
                                "\n\0\x80\x3f"))
                      ->pixels,
                  1.0000012F);
}

static void a_header_that_claims_too_much_is_refused(void **state)
{
    (void)state;
    start_png(60000, 60000, 8, PNG_RGB);
    assert_refused(finish_png(BYTES("\0\0\0\0")), "cut short");
    start_bmp(40, 60000, 60000, 24, 0, BYTES(""));
    assert_refused(built, "cut short");
    assert_refused(BYTES("\0\0\2\0\0\0\0\0\0\0\0\0\xff\xff\xff\xff\x18\0abc"), "cut short");
    assert_refused(BYTES("PF\n60000 60000\n-1\nabcd"), "cut short");
    assert_refused(BYTES("#?RGBE\n\n-Y 60000 +X 60000\nabcd"), "cut short");
    assert_refused(BYTES("PF\n65537 1\n-1\nabcd"), "from 1 to 65536");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        IMAGE_TEST(png_code_128_is_srgb_unless_told_otherwise),
        IMAGE_TEST(grey_pngs),
        IMAGE_TEST(a_palette_png_with_transparency),
        IMAGE_TEST(a_16_bit_png_keeps_its_low_bits),
        IMAGE_TEST(a_damaged_png_is_refused),
        IMAGE_TEST(a_progressive_jpeg),
        IMAGE_TEST(bmps_from_the_top_with_runs_and_with_masks),
        IMAGE_TEST(tgas_in_any_order_and_with_padding_for_alpha),
        IMAGE_TEST(hdrs_with_other_headers_and_flat_rows),
        IMAGE_TEST(pfms_in_grey_and_in_either_byte_order),
        IMAGE_TEST(a_header_that_claims_too_much_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
