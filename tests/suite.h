/* What every Check program provides to the shared main(). */
#ifndef TESTS_SUITE_H
#define TESTS_SUITE_H

#include <check.h>

/* NULL reports the whole program as skipped. */
Suite *test_suite(void);

/* A new case of `suite`, with a time limit that allows for sanitizers. */
TCase *test_case(Suite *suite, const char *name);

#endif
