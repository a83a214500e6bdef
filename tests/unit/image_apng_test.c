#include "image/apng.h"
#include "image/png_chunk.h"
#include "image_support.h"

static const char *const frames[] = {"1.png", "2.png", "3.png"};

static byte_buffer assembled(double fps)
{
    byte_buffer movie;
    SUCCEEDS(apng_assemble("a.apng", frames, 3, fps, &err));
    SUCCEEDS(file_read(&movie, "a.apng", &err));
    return movie;
}

static png_chunk next_of_type(png_chunk *chunk, byte_buffer file, const char *type)
{
    do
        assert_true(png_next_chunk(chunk, &(encoded_image){file.data, file.size}));
    while (!png_chunk_is(chunk, type));
    return *chunk;
}

static void frames_are_numbered_and_hold_their_files_pixels(void **state)
{
    (void)state;
    for (int i = 0; i < 3; i++)
        save_and_read(pattern(13, 5, i), frames[i]);
    byte_buffer movie = assembled(24);
    assert_alike(read_image("a.apng"), read_image(frames[0]), 0);
    png_chunk chunk = {0};
    assert_memory_equal(next_of_type(&chunk, movie, "acTL").data, "\0\0\0\3\0\0\0\0", 8);
    for (uint32_t i = 0, number = 0; i < 3; i++) {
        assert_int_equal(load_big_endian(next_of_type(&chunk, movie, "fcTL").data, 4), number++);
        assert_memory_equal(chunk.data + 4, "\0\0\0\x0d\0\0\0\5\0\0\0\0\0\0\0\0\0\1\0\x18\0\0", 22);
        next_of_type(&chunk, movie, i == 0 ? "IDAT" : "fdAT");
        if (i > 0)
            assert_int_equal(load_big_endian(chunk.data, 4), number++);
        byte_buffer frame;
        SUCCEEDS(file_read(&frame, frames[i], &err));
        png_chunk pixels = next_of_type(&(png_chunk){0}, frame, "IDAT");
        assert_int_equal(chunk.size, pixels.size + (i > 0 ? 4 : 0));
        assert_memory_equal(chunk.data + chunk.size - pixels.size, pixels.data, pixels.size);
        bytes_free(&frame);
    }
    bytes_free(&movie);
}

static void alpha_and_odd_rates_are_kept(void **state)
{
    (void)state;
    for (int i = 0; i < 3; i++)
        save_and_read(fading_orange(), frames[i]);
    byte_buffer movie = assembled(30000.0 / 1001);
    assert_int_equal(load_big_endian(next_of_type(&(png_chunk){0}, movie, "fcTL").data + 20, 4),
                     1001 << 16 | 30000);
    ASSERT_VALUES(read_image("a.apng")->alpha, 1, 0.2F, 0);
    bytes_free(&movie);
}

static void a_bad_frame_is_named_and_the_earlier_file_kept(void **state)
{
    (void)state;
    const image *earlier = save_and_read(pattern(2, 2, 0), "kept.png");
    save_and_read(blank(3, 1), frames[0]);
    save_and_read(blank(4, 1), frames[1]);
    FAILS(apng_assemble("kept.png", frames, 2, 24, &err), "'2.png' as a frame: it is 4 x 1");
    save_and_read(fading_orange(), frames[1]);
    FAILS(apng_assemble("kept.png", frames, 2, 24, &err), "pixel format differs");
    write_bytes(frames[1], BYTES("text"));
    FAILS(apng_assemble("kept.png", frames, 2, 24, &err), "not a PNG");
    FAILS(apng_assemble("kept.png", frames, 0, 24, &err), "at least one frame");
    FAILS(apng_assemble("kept.png", frames, 1, NAN, &err), "frame rate");
    assert_alike(read_image("kept.png"), earlier, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        IMAGE_TEST(frames_are_numbered_and_hold_their_files_pixels),
        IMAGE_TEST(alpha_and_odd_rates_are_kept),
        IMAGE_TEST(a_bad_frame_is_named_and_the_earlier_file_kept),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, remove_scratch_folder);
}
