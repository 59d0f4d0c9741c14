/* The error of computed eigenvalues, by Sturm counts in extended precision. */
#ifndef VERIFY_STURM_H
#define VERIFY_STURM_H

#include "verify/accuracy.h"

/* How many of `count` eigenvalues a check can afford. */
int64_t sturm_affordable_values(int64_t n, int64_t count);

/* A bound, within a quarter of the truth and relative to |T|_2, on the error of `samples` evenly
 * spread values of `pairs`. Its first value stands for eigenvalue `first`; its vectors are not
 * read. Infinite if the values do not ascend. */
double sturm_error(const struct eigenpairs *pairs, int64_t first, int64_t samples);

/* The same bound for value j alone, or `least` if that is more. */
double sturm_error_of(const struct eigenpairs *pairs, int64_t first, int64_t j, double least);

#endif
