/* Graded matrices, and their eigenpairs in extended precision. */
#ifndef TESTS_GRADED_H
#define TESTS_GRADED_H

#include "tests/support.h"

enum { FALLING, RISING, VALLEY, HILL, ERRATIC, STEPS, SPIKES, GRADINGS };

/* Scaled diagonally dominant, over that many powers of ten. Odd seeds are indefinite. */
struct problem graded_problem(int grading, double decades, int64_t n, uint64_t seed);

/* By bisection. */
long double exact_value(const struct problem *p, int64_t index);

/* Of an isolated eigenvalue, with a largest entry that is positive. */
long double *exact_vector(const struct problem *p, long double value);

/* In the 2-norm, from q or -q to the vector of that index. */
double distance_to_exact(const struct problem *p, int64_t index, const double *q);

/* Of diag(d) + rho z z^T, by the signs of the secular function: at most 300, evenly spread. */
void assert_roots_relatively_accurate(int64_t n, const double *d, const double *z, double rho,
                                      const double *w, double bound);

/* Of `count` values from eigenvalue `first` on, by Sturm counts: at most 300, evenly spread. */
void assert_relatively_accurate(const struct problem *p, int64_t first, int64_t count,
                                const double *w, double bound);

#endif
