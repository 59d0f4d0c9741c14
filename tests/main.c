#include "tests/support.h"

#include <stdlib.h>

enum { AUTOMAKE_SKIP = 77, TIME_LIMIT_SECONDS = 300 };

TCase *test_case(Suite *suite, const char *name)
{
    TCase *created = tcase_create(name);
    tcase_set_timeout(created, TIME_LIMIT_SECONDS);
    tcase_add_checked_fixture(created, NULL, test_cleanup);
    suite_add_tcase(suite, created);
    return created;
}

int main(void)
{
    Suite *suite = test_suite();
    if (!suite)
        return AUTOMAKE_SKIP;
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    const int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
