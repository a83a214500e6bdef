/* The files to read come from OpenEXR's RGBA writer, which shares no code with the project's own. */
#include "base/library.h"
#include "image_support.h"

#ifdef OPENEXR_LIBRARY

#include <ImfCRgbaFile.h>

// clang-format off
#define WRITER_FUNCTIONS(F) \
    F(ImfNewHeader) F(ImfDeleteHeader) F(ImfHeaderSetDataWindow) F(ImfHeaderSetLineOrder) \
    F(ImfHeaderSetCompression) F(ImfFloatToHalf) F(ImfOpenOutputFile) F(ImfOutputSetFrameBuffer) \
    F(ImfOutputWritePixels) F(ImfCloseOutputFile) F(ImfOpenTiledOutputFile) F(ImfTiledOutputSetFrameBuffer) \
    F(ImfTiledOutputWriteTiles) F(ImfCloseTiledOutputFile)
// clang-format on
LIBRARY_DEFINE(writer, WRITER_FUNCTIONS, .name = "OpenEXR", .files = {OPENEXR_LIBRARY},
               .remedy = "install it");

enum { WIDTH = 21, HEIGHT = 37, TILE = 16 };

typedef struct {
    int compression, channels, line_order, left, top;
    bool tiled;
} exr_kind;

/* Smooth, for the lossy methods, and exact in 16 bits. */
static image *slopes(bool grey)
{
    image *picture = blank(WIDTH, HEIGHT);
    for (int y = 0; y < HEIGHT; y++)
        for (int x = 0; x < WIDTH; x++) {
            float red = 1 + (float)y / 64, green = 0.5F + (float)x / 64;
            image_set(picture, x, y, (float[]){red, grey ? red : green, grey ? red : 0.75F}, 1);
        }
    return picture;
}

static const image *write_and_read(const image *picture, exr_kind kind)
{
    SUCCEEDS(library_load(&writer_library, &err));
    static ImfRgba halves[WIDTH * HEIGHT];
    for (int i = 0; i < WIDTH * HEIGHT; i++) {
        writer.ImfFloatToHalf(picture->pixels[3 * i], &halves[i].r);
        writer.ImfFloatToHalf(picture->pixels[3 * i + 1], &halves[i].g);
        writer.ImfFloatToHalf(picture->pixels[3 * i + 2], &halves[i].b);
        writer.ImfFloatToHalf(0.5F, &halves[i].a);
    }
    const ImfRgba *base =
        (ImfRgba *)((uintptr_t)halves - (uintptr_t)(kind.top * WIDTH + kind.left) * sizeof *halves);
    ImfHeader *header = writer.ImfNewHeader();
    writer.ImfHeaderSetDataWindow(header, kind.left, kind.top, kind.left + WIDTH - 1, kind.top + HEIGHT - 1);
    writer.ImfHeaderSetCompression(header, kind.compression);
    writer.ImfHeaderSetLineOrder(header, kind.line_order);
    if (kind.tiled) {
        ImfTiledOutputFile *file = writer.ImfOpenTiledOutputFile("a.exr", header, kind.channels, TILE, TILE,
                                                                 IMF_ONE_LEVEL, IMF_ROUND_DOWN);
        assert_true(file && writer.ImfTiledOutputSetFrameBuffer(file, base, 1, WIDTH) &&
                    writer.ImfTiledOutputWriteTiles(file, 0, WIDTH / TILE, 0, HEIGHT / TILE, 0, 0) &&
                    writer.ImfCloseTiledOutputFile(file));
    } else {
        ImfOutputFile *file = writer.ImfOpenOutputFile("a.exr", header, kind.channels);
        assert_true(file && writer.ImfOutputSetFrameBuffer(file, base, 1, WIDTH) &&
                    writer.ImfOutputWritePixels(file, HEIGHT) && writer.ImfCloseOutputFile(file));
    }
    writer.ImfDeleteHeader(header);
    return read_image("a.exr");
}

static void check_every_layout(int compression, double tolerance)
{
    for (int variant = 0; variant < 8; variant++) {
        exr_kind kind = {
            compression,          IMF_WRITE_RGB,         variant & 1 ? IMF_DECREASING_Y : IMF_INCREASING_Y,
            variant & 2 ? -7 : 0, variant & 2 ? 100 : 0, variant & 4};
        const image *color = slopes(false), *grey = slopes(true);
        assert_alike(write_and_read(color, kind), color, tolerance);
        assert_null(latest()->alpha);
        kind.channels = IMF_WRITE_RGBA;
        assert_alike(write_and_read(color, kind), color, tolerance);
        assert_near(*image_alpha(latest(), WIDTH - 1, HEIGHT - 1), 0.5, 0);
        kind.channels = IMF_WRITE_Y;
        assert_alike(write_and_read(grey, kind), grey, tolerance);
    }
}

static void every_lossless_method_in_every_layout(void **state)
{
    (void)state;
    for (int method = IMF_NO_COMPRESSION; method <= IMF_PXR24_COMPRESSION; method++)
        check_every_layout(method, 0);
}

static void every_lossy_method_in_every_layout(void **state)
{
    (void)state;
    for (int method = IMF_B44_COMPRESSION; method <= IMF_DWAB_COMPRESSION; method++)
        check_every_layout(method, 0.02);
}

static void blenders_sunrise_matches_its_conversion(void **state)
{
    (void)state;
    const char *path = "/usr/share/blender/datafiles/studiolights/world/sunrise.exr";
    if (access(path, R_OK) != 0)
        skip();
    const image *expected = read_image(data_path("hdri/sunrise.hdr")), *actual = read_image(path);
    assert_size(actual, expected->width, expected->height);
    for (size_t i = 0; i < 3 * image_pixel_count(actual); i++) {
        const float *pixel = expected->pixels + i / 3 * 3;
        float largest = fmaxf(pixel[0], fmaxf(pixel[1], pixel[2]));
        assert_near(fmaxf(actual->pixels[i], 0), expected->pixels[i], largest / 128);
    }
}

static void writing_keeps_every_bit_of_a_float(void **state)
{
    (void)state;
    image *source = pattern(70, 45, 0);
    memcpy(image_pixel(source, 68, 44), (float[]){1e30F, 65505.5F, -1, NAN, INFINITY, 1e-40F},
           sizeof(float[6]));
    assert_memory_equal(save_and_read(source, "new/a.EXR")->pixels, source->pixels,
                        sizeof(float[70 * 45 * 3]));
    assert_null(latest()->alpha);
    source = fading_orange();
    assert_alike(save_and_read(source, "a.exr"), source, 0);
    assert_memory_equal(latest()->alpha, source->alpha, sizeof(float[3]));
}

static void aovs_are_layers_beside_the_picture(void **state)
{
    (void)state;
    const image *sources[AOV_COUNT] = {pattern(9, 20, 1), pattern(9, 20, 2), filled(9, 20, 1e9F),
                                       pattern(9, 20, 3), filled(9, 20, 16), filled(9, 20, 2.5F)};
    image *picture = pattern(9, 20, 0);
    SUCCEEDS(image_set_aovs(picture, sources, &err));
    const image *read = save_and_read(picture, "layers.exr");
    assert_alike(read, picture, 0);
    for (int kind = 0; kind < AOV_COUNT; kind++)
        assert_alike(read->aovs[kind], sources[kind], 0);
}

static void a_file_cut_anywhere_is_refused(void **state)
{
    (void)state;
    const int methods[] = {IMF_ZIP_COMPRESSION, IMF_PIZ_COMPRESSION, IMF_DWAA_COMPRESSION};
    for (int i = 0; i < 3; i++) {
        write_and_read(slopes(false), (exr_kind){methods[i], IMF_WRITE_RGB, .tiled = i == 0});
        byte_buffer file;
        SUCCEEDS(file_read(&file, "a.exr", &err));
        assert_every_cut_refused(file);
        FAILS(image_decode(slot(), file.data, file.size - 9, ENCODING_SRGB, &err), "cut short");
        bytes_free(&file);
    }
}

#else

static void the_missing_library_is_named(void **state)
{
    (void)state;
    FAILS(image_check_output("a.exr", 8, 8, &err), "OpenEXR is needed");
    FAILS(image_write(blank(1, 1), "a.exr", &(tone_options){0}, &err), "libopenexr-dev");
    FAILS(image_decode(slot(), "\x76\x2f\x31\x01", 4, ENCODING_SRGB, &err), "OpenEXR is needed");
}

#endif

int main(void)
{
    const struct CMUnitTest tests[] = {
#ifdef OPENEXR_LIBRARY
        IMAGE_TEST(every_lossless_method_in_every_layout),   IMAGE_TEST(every_lossy_method_in_every_layout),
        IMAGE_TEST(blenders_sunrise_matches_its_conversion), IMAGE_TEST(writing_keeps_every_bit_of_a_float),
        IMAGE_TEST(aovs_are_layers_beside_the_picture),      IMAGE_TEST(a_file_cut_anywhere_is_refused),
#else
        IMAGE_TEST(the_missing_library_is_named),
#endif
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, remove_scratch_folder);
}
