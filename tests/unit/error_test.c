#include "base/error.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

static void formats_the_message_and_returns_false(void **state)
{
    (void)state;
    error err;
    assert_false(error_set(&err, "%d %s", 3, "lamps"));
    assert_string_equal(err.message, "3 lamps");
}

static void puts_context_first_and_leaves_the_cause_as_text(void **state)
{
    (void)state;
    error err;
    error_set(&err, "%s", "100%s wrong");
    assert_false(error_prefix(&err, "line %d: ", 7));
    error_prefix(&err, "%s: ", "a.obj");
    assert_string_equal(err.message, "a.obj: line 7: 100%s wrong");
}

static void cuts_what_does_not_fit(void **state)
{
    (void)state;
    error err;
    error_set(&err, "%*s", (int)sizeof err.message, "end");
    assert_int_equal(strlen(err.message), sizeof err.message - 1);
    error_prefix(&err, "first");
    assert_int_equal(strlen(err.message), sizeof err.message - 1);
    assert_memory_equal(err.message, "first ", 6);
    error_prefix(&err, "%-*s", (int)sizeof err.message, "long");
    assert_int_equal(strlen(err.message), sizeof err.message - 1);
    assert_null(strstr(err.message, "first"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(formats_the_message_and_returns_false),
        cmocka_unit_test(puts_context_first_and_leaves_the_cause_as_text),
        cmocka_unit_test(cuts_what_does_not_fit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
