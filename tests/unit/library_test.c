#include "base/library.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#ifdef __APPLE__
#define MATH_FILE "libm.dylib"
#else
#define MATH_FILE "libm.so.6"
#endif

double cbrt(double);
double fdim(double, double);
void no_such_function(void);

#define MATH_FUNCTIONS(F) F(cbrt) F(fdim)
#define ODD_FUNCTIONS(F) F(cbrt) F(no_such_function)
LIBRARY_DEFINE(maths, MATH_FUNCTIONS, .name = "Maths", .files = {NULL, "libabsent.so", "/moved/" MATH_FILE});
LIBRARY_DEFINE(absent, MATH_FUNCTIONS, .name = "Absent", .files = {"libabsent.so"}, .remedy = "get it");
LIBRARY_DEFINE(odd, ODD_FUNCTIONS, .name = "Odd", .files = {MATH_FILE}, .remedy = "upgrade it");

static void loads_the_first_file_that_opens(void **state)
{
    (void)state;
    error err;
    assert_null(maths.cbrt);
    assert_true(library_load(&maths_library, &err));
    assert_float_equal(maths.cbrt(8), 2, 0);
    assert_float_equal(maths.fdim(8, 3), 5, 0);
}

static void names_a_missing_library_and_tries_again(void **state)
{
    (void)state;
    error err;
    assert_false(library_load(&absent_library, &err));
    assert_non_null(strstr(err.message, "Absent is needed"));
    assert_non_null(strstr(err.message, "libabsent.so"));
    assert_non_null(strstr(err.message, "get it"));
    absent_library.files[1] = MATH_FILE;
    assert_true(library_load(&absent_library, &err));
}

static void names_a_missing_function(void **state)
{
    (void)state;
    error err;
    assert_false(library_load(&odd_library, &err));
    assert_non_null(strstr(err.message, "has no function no_such_function"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(loads_the_first_file_that_opens),
        cmocka_unit_test(names_a_missing_library_and_tries_again),
        cmocka_unit_test(names_a_missing_function),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
