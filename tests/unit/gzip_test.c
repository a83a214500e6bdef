#include "model_support.h"

#include "base/crc.h"
#include "base/hash.h"
#include "formats/gzip.h"

/* These were packed by zlib. */

/* "v 0 0 0\nv 2 0 0\nv 0 2 0\n", named "a.obj". */
static const char vertices[] =
    "\x1F\x8B\x08\x08\x00\x00\x00\x00\x02\xFF\x61\x2E\x6F\x62\x6A\x00\x2B\x53\x30\x00\x41\xAE\x32\x05"
    "\x23\x28\x6D\x00\x62\x71\x01\x00\xF4\x1A\xF6\x32\x18\x00\x00\x00";

/* "f 1 2 3\n", 2,000 times. */
static const char faces[] =
    "\x1F\x8B\x08\x00\x00\x00\x00\x00\x02\xFF\xED\xC5\x31\x01\x00\x30\x08\x03\xB0\x7F\x2A\x6A\x61\xE0"
    "\x09\xFF\x12\x10\x42\xF2\x64\xF2\x53\xE9\x37\xB6\x6D\xDB\xB6\x6D\xDB\xB6\x6D\xDB\xB6\x6D\xDB\xB6"
    "\x6D\xDB\xB6\x6D\xDB\xB6\x6D\xDB\xB6\xED\xD3\x2F\xD7\x72\x74\x12\x80\x3E\x00\x00";

static const char nothing[] =
    "\x1F\x8B\x08\x00\x00\x00\x00\x00\x02\xFF\x03\x00\x00\x00\x00\x00\x00\x00\x00\x00";

static void computes_the_standard_crc(void **state)
{
    (void)state;
    assert_int_equal(crc_extend(0, "123456789", 9), 0xCBF43926);
    assert_int_equal(crc_extend(crc_extend(0, "1234", 4), "56789", 5), 0xCBF43926);
}

static void unpacks_a_member_with_any_header_fields(void **state)
{
    (void)state;
    const size_t name_end = 16;
    byte_buffer file = {0};
    append(&file, BYTES("\x1F\x8B\x08\x1E\0\0\0\0\0\x03"
                        "\x04\0BC\0\0"
                        "name\0comment\0"
                        "\x12\x34"));
    append(&file, (byte_buffer){BYTES(vertices).data + name_end, BYTES(vertices).size - name_end});
    error err;
    assert_true(gzip_unpack(&file, &err));
    assert_string_equal((char *)file.data, "v 0 0 0\nv 2 0 0\nv 0 2 0\n");
    assert_int_equal(file.size, 24);
    bytes_free(&file);
}

/* Noise is stored; skewed bytes get long codes; repeats get every length and distance. */
static void unpacks_what_the_gzip_program_packs(void **state)
{
    (void)state;
    enum { PART = 200000 };
    static unsigned char plain[3 * PART];
    for (size_t i = 0; i < sizeof plain;) {
        uint64_t random = hash_mix(i + 1);
        plain[i] =
            (unsigned char)(i < PART ? random : (uint64_t)__builtin_ctzll(random) * 8 + (random >> 61));
        size_t distance = 1 + (random >> 16) % (1U << random % 16),
               length = ++i > 2 * PART ? (random >> 40) % 300 : 0;
        for (; length > 0 && i < sizeof plain; length--, i++)
            plain[i] = plain[i - distance];
    }
    write_bytes("mixed", (byte_buffer){plain, sizeof plain});
    if (!run_program((char *[]){"gzip", "-9", "mixed", NULL}))
        skip();
    byte_buffer file;
    error err;
    assert_true(file_read(&file, "mixed.gz", &err) && gzip_unpack(&file, &err));
    assert_int_equal(file.size, sizeof plain);
    assert_memory_equal(file.data, plain, sizeof plain);
    bytes_free(&file);
}

static void joins_members_and_goes_by_content(void **state)
{
    (void)state;
    byte_buffer file = {0};
    append(&file, BYTES(vertices));
    append(&file, BYTES(nothing));
    append(&file, BYTES(faces));
    assert_shape(load("a.OBJ.GZ", file), 2000, 4000);
    append(&file, BYTES("\0\0\0\0\0"));
    assert_shape(load("packed.obj", file), 2000, 4000);
    assert_shape(load("unpacked.obj.gz", BYTES("v 0 0 0\nv 2 0 0\nv 0 2 0\nf 1 2 3\n")), 1, 2);
    assert_true(mesh_file_is_supported("folder/a.ply.gz"));
    assert_false(mesh_file_is_supported("a.tar.gz") || mesh_file_is_supported("ply") ||
                 mesh_file_is_supported(".gz"));
    bytes_free(&file);
}

static void refuses_cut_and_damaged_files(void **state)
{
    (void)state;
    byte_buffer file = {0};
    append(&file, BYTES(faces));
    char cause[100];
    for (size_t size = 3; size < file.size; size++) {
        snprintf(cause, sizeof cause, "offset %zu: the compressed data is cut short", size);
        assert_refused("cut.obj.gz", (byte_buffer){file.data, size}, cause);
    }
    file.data[file.size - 5] ^= 1;
    snprintf(cause, sizeof cause, "offset %zu: the compressed data is damaged: its CRC", file.size - 8);
    assert_refused("bad.obj.gz", file, cause);
    file.data[file.size - 5] ^= 1;
    append(&file, BYTES("more"));
    assert_refused("bad.obj.gz", file, "is not gzip");
    /* A copy from before the start, and a block of no known kind. */
    assert_refused("bad.obj.gz", BYTES("\x1F\x8B\x08\0\0\0\0\0\0\0\x03\x02\0\0"),
                   "offset 12: the compressed data is damaged");
    assert_refused("bad.obj.gz", BYTES("\x1F\x8B\x08\0\0\0\0\0\0\0\x07\0\0\0"),
                   "offset 11: the compressed data is damaged");
    assert_refused("empty.obj.gz", BYTES(nothing), "the file is empty");
    bytes_free(&file);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(computes_the_standard_crc),
        cmocka_unit_test(unpacks_a_member_with_any_header_fields),
        cmocka_unit_test(unpacks_what_the_gzip_program_packs),
        cmocka_unit_test(joins_members_and_goes_by_content),
        cmocka_unit_test(refuses_cut_and_damaged_files),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, remove_scratch_folder);
}
