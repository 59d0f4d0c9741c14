/* Searches many computed eigenvalues for a wrong one, by Sturm counts in double precision. The
 * first value of `pairs` stands for eigenvalue `first`, and the vectors are not read. */
#ifndef VERIFY_SCREEN_H
#define VERIFY_SCREEN_H

#include "base/util.h"
#include "verify/accuracy.h"

/* A small value may be off by `relative` of itself, and by what a change of `slack` times each
 * row's scale can do. A block whose scales span more than `widest` is held to the norm alone. */
struct digits {
    double relative, slack, widest;
};

/* Those that --check asks for. */
extern const struct digits screen_digits;

/* How many values a search at order n can afford. If there are more, it takes the ends of the runs
 * of equal values, those nearest to zero, and an even spread. */
int64_t screen_affordable_values(int64_t n);

/* Sets the residual of `result` to the error of the values, as sturm_error does, without missing
 * one past `bound` among those searched. Both return false when memory runs out. */
bool screen_errors(const struct eigenpairs *pairs, int64_t first, int64_t most, double bound,
                   struct accuracy *result);

/* The values that are too small for a normwise bound to vouch for. The norm comes times `scale`. */
struct ts_range screen_small_range(const struct eigenpairs *pairs, const struct digits *digits,
                                   double norm, double scale);

/* Near underflow, before scaling or after, no digit is promised. In units of 1 / scale. */
double screen_underflow(double scale);

/* Sets *wrong to a value that is that small, and is off in its first three digits although the
 * entries determine them; or to -1. */
bool screen_small_values(const struct eigenpairs *pairs, int64_t first, int64_t most,
                         int64_t *wrong);

#endif
