#include "tests/support/suite.h"

#include <gsl/gsl_errno.h>
#include <stdlib.h>

// Ends a test that hangs. No test is judged on its speed.
#define HANG_SECONDS 300

int suite_run(const char *name, const TTest *const *tests, int count)
{
    gsl_set_error_handler_off();
    TCase *cases = tcase_create(name);
    tcase_set_timeout(cases, HANG_SECONDS);
    for (int i = 0; i < count; i++)
        tcase_add_test(cases, tests[i]);

    Suite *suite = suite_create(name);
    suite_add_tcase(suite, cases);
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
