#include "model_support.h"

#include "base/hash.h"
#include "base/number.h"
#include "formats/scanner.h"

#include <locale.h>

static void assert_as_strtof(const char *text)
{
    char *expected_end;
    float value = 0, expected = strtof(text, &expected_end);
    const char *end = number_parse_float(text, '.', &value);
    if (end != expected_end || value != expected || signbit(value) != signbit(expected))
        fail_msg("%s was read as %a, not %a", text, value, expected);
}

static void reads_every_form_and_stops_at_its_end(void **state)
{
    (void)state;
    static const char *const numbers[] = {"0",
                                          "-0",
                                          "-.5",
                                          "+1",
                                          "2.",
                                          "1e-3",
                                          "1E+3x",
                                          "1e",
                                          "1e+",
                                          "1.5.5",
                                          "1,5",
                                          "16777217",
                                          "3.4028235e38",
                                          "3.4028236e38",
                                          "1.4e-45",
                                          "7e-46",
                                          "1e99999999999999999999",
                                          "1e-99999999999999999999",
                                          "0e999",
                                          "18446744073709551616",
                                          "0.000000000000000000000000000001e30",
                                          "1.00000005960464477539062500000000001"};
    for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++)
        assert_as_strtof(numbers[i]);
    static const char *const others[] = {"", "-", ".", "-.e1", "e5", " 1", "nan", "inf"};
    for (size_t i = 0; i < sizeof others / sizeof *others; i++)
        assert_null(number_parse_float(others[i], '.', &(float){0}));
}

static void rounds_to_the_nearest_float_even_at_halfway_points(void **state)
{
    (void)state;
    for (uint64_t i = 0; i < 30000; i++) {
        uint64_t random = hash_mix(i);
        int exponent = i % 2 ? (int)(random >> 32 & 63) - 40 : (int)(random >> 32 & 255) - 150;
        float low = ldexpf(1 + (float)(random & 0x7FFFFF) / 0x800000, exponent);
        double halfway = ((double)low + nextafterf(low, INFINITY)) / 2;
        char text[200];
        snprintf(text, sizeof text, "%.*e", (int)(i % 23), halfway);
        assert_as_strtof(text);
        snprintf(text, sizeof text, "%.160f%s", halfway, i % 3 ? "" : "1");
        assert_as_strtof(text);
    }
}

static void reads_whole_numbers(void **state)
{
    (void)state;
    int64_t value;
    assert_string_equal(number_parse_integer("-120/4", &value), "/4");
    assert_int_equal(value, -120);
    number_parse_integer("+999999999999999999", &value);
    assert_int_equal(value, 999999999999999999);
    number_parse_integer("18446744073709551617", &value);
    assert_int_equal(value, INT64_MAX);
    assert_null(number_parse_integer("-x", &value));
}

static void reads_short_numbers_before_any_byte(void **state)
{
    (void)state;
    for (int byte = 0; byte < 256; byte++) {
        for (size_t length = 0; length <= 8 && (byte < '0' || byte > '9'); length++) {
            char text[16] = "90817265439";
            text[length] = (char)byte;
            uint32_t number = 0;
            bool is_short = length >= 1 && length <= 7;
            assert_ptr_equal(scanner_short_number(text, &number), is_short ? text + length : NULL);
            assert_int_equal(number, is_short ? strtoul(text, NULL, 10) : 0);
        }
    }
}

static void scans_fixed_point_numbers_as_strtof_does(void **state)
{
    (void)state;
    for (uint64_t i = 0; i < 100000; i++) {
        char text[64] = "";
        snprintf(text, sizeof text, "%.*f", (int)(i % 9),
                 ldexp((double)(int64_t)hash_mix(i), -38 - (int)(i % 31)));
        byte_buffer buffer = text_bytes(text);
        scanner words = scanner_start(&buffer);
        float value, expected = strtof(text, NULL);
        error err;
        assert_true(scanner_float(&words, &value, &err) && words.at == words.end);
        assert_memory_equal(&value, &expected, sizeof value);
    }
}

/* Few systems have such a locale ready, so it is compiled into the scratch folder. */
static bool set_decimal_comma(const char *folder)
{
    char *const command[] = {"localedef", "--quiet", "-i", "de_DE", "-f", "ISO-8859-1", "./comma", NULL};
    return run_program(command) && setenv("LOCPATH", folder, 1) == 0 && setlocale(LC_NUMERIC, "comma");
}

static void ignores_the_locale(void **state)
{
    if (!set_decimal_comma(*state))
        skip();
    assert_string_equal(localeconv()->decimal_point, ",");
    geometry *mesh = load("a.obj", BYTES("v 0 0 0\nv 1.5 0 0\nv 0 2.5000000000000000000000001 0\nf 1 2 3\n"));
    setlocale(LC_NUMERIC, "C");
    assert_shape(mesh, 1, 1.875);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reads_every_form_and_stops_at_its_end),
        cmocka_unit_test(rounds_to_the_nearest_float_even_at_halfway_points),
        cmocka_unit_test(reads_whole_numbers),
        cmocka_unit_test(reads_short_numbers_before_any_byte),
        cmocka_unit_test(scans_fixed_point_numbers_as_strtof_does),
        cmocka_unit_test(ignores_the_locale),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, remove_scratch_folder);
}
