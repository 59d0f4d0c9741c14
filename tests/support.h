/* Problems, contexts and assertions that the tests share. */
#ifndef TESTS_SUPPORT_H
#define TESTS_SUPPORT_H

#include "tests/suite.h"
#include "tristar.h"
#include "verify/accuracy.h"
#include "verify/families.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

#define ASSERT_OK(call)                                                                            \
    do {                                                                                           \
        const int status_ = (int)(call);                                                           \
        ck_assert_msg(status_ == 0, "%s gave %d: %s", #call, status_, tristar_last_error());       \
    } while (0)

/* The call fails with this status, and its message has these words. */
#define ASSERT_FAILS(call, status, words)                                                          \
    do {                                                                                           \
        ck_assert_int_eq(call, status);                                                            \
        ck_assert_msg(strstr(tristar_last_error(), words), "the message is \"%s\"",                \
                      tristar_last_error());                                                       \
    } while (0)

/* For loops, where each assertion that passes would cost a write to Check's log. */
#define EXPECT(condition, ...)                                                                     \
    do {                                                                                           \
        if (!(condition))                                                                          \
            ck_abort_msg(__VA_ARGS__);                                                             \
    } while (0)

/* Zeroed, on a cache line, and freed when the test ends. */
void *test_alloc(int64_t count, size_t size);

static inline double *doubles(int64_t count)
{
    return test_alloc(count, sizeof(double));
}

double *random_doubles(int64_t count, uint64_t seed);

/* From "name=value name=value"; it lives until the test ends. */
tristar_context *context_with(const char *settings);
tristar_options *options_with(const char *settings);

/* Frees all that the functions of this header have handed out. */
void test_cleanup(void);

struct problem {
    int64_t n;
    double *d, *e, *w;
    double *q; /* column-major; allocated by solve_problem */
};

struct problem family(const char *name, int64_t n);

/* A seeded mixture of graded, clustered, split and repeated stretches. */
struct problem hard_problem(uint64_t seed, int64_t n);

void solve_problem(struct problem *p, const char *settings);

/* Within the bounds of the manual, and with the eigenvalues that Sturm counts find. */
void assert_accurate(const struct problem *p, const char *label);
void assert_pairs_accurate(const struct eigenpairs *pairs, const char *label);

/* Computes the SVD of the bidiagonal (d, e), and holds it to the bounds. `way` chooses the triangle
 * and the layout. */
void assert_svd_accurate(const struct problem *p, const char *settings, int way);

double largest_difference(int64_t count, const double *a, const double *b);

/* The same for the eigenpairs of diag(d) + rho z z^T, in extended precision. */
void assert_rank_one_accurate(int64_t n, const double *d, const double *z, double rho,
                              const tristar_factorization *f);

/* Settings that between them reach every method and kernel, and HSS on small merges. Gives NULL for
 * one that this CPU lacks. */
enum { VARIANTS = 9 };
const char *variant(int index);

#endif
