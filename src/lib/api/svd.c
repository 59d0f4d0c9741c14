/* The SVD of a bidiagonal matrix. A lower one is the transpose of an upper one. */
#include "api/bdsqr.h"
#include "api/run.h"
#include "base/error.h"
#include "base/sturm.h"
#include "factor/scale.h"
#include "runtime/floats.h"

#include <math.h>

/* Up to this order LAPACK's dbdsdc has relative accuracy, by QR, and Tristar must do no worse. */
enum { SMALL_ORDER = 25 };

/* Singular values within this factor of the largest entry have relative accuracy as they are. */
enum { SMALL = 16 };

/* Bisection takes up to one value in this many, and none so tiny as `least_bisected`. */
enum { BISECTED_SHARE = 4 };
static const double least_bisected = 0x1p-320;

/* Beside the largest entry, the least value that dqds is trusted with. */
static const double least_squared = 0x1p-450;

/* Leaves the values in call->factorization. */
static tristar_status decompose(struct ts_call *call, const struct ts_tridiagonal *b,
                                const struct ts_matrix *u, const struct ts_matrix *v)
{
    const struct ts_expansion right = {.count = b->n, .matrix = *v};
    TS_TRY(ts_call_factor(call, &(struct ts_problem){&ts_bidiagonal_structure, .t = *b},
                          v->data ? &right : NULL, u->data != NULL));
    if (u->data)
        ts_call_expand_left(call, u);
    return ts_call_run(call);
}

/* Whether a value that is not 0 is so small that its square may underflow. */
static bool defeats_dqds(const struct ts_tridiagonal *golub_kahan, double largest)
{
    int64_t counts[2];
    ts_sturm_counts(golub_kahan, (const double[]){0, largest * least_squared}, true, counts);
    return counts[1] > counts[0];
}

/* The singular values are the upper half of the spectrum of a tridiagonal matrix with a zero
 * diagonal, on which bisection has relative accuracy. */
static tristar_status find_relative_values(struct ts_call *call, const struct ts_tridiagonal *b,
                                           double *s)
{
    const int64_t n = b->n;
    __attribute__((cleanup(ts_block_release))) struct ts_block storage = {0};
    if (!ts_block_acquire(&storage, 5 * n, sizeof(double), 0))
        return TRISTAR_ERROR_MEMORY;
    double *zeros = memset(storage.start, 0, (size_t)(2 * n) * sizeof *zeros);
    double *links = zeros + 2 * n;
    for (int64_t i = 0; i < 2 * n - 1; i++)
        links[i] = i % 2 ? b->e[i / 2] : b->d[i / 2];
    const struct ts_problem golub_kahan = {&ts_tridiagonal_structure, .t = {2 * n, zeros, links}};
    const double largest = ts_largest_magnitude(2 * n - 1, links);
    int64_t counts[2];
    ts_sturm_counts(&golub_kahan.t, (const double[]){largest * least_bisected, largest / SMALL},
                    true, counts);
    const struct ts_wanted small = {n, ts_max(counts[1] - n, 0), links + 2 * n, {0}};
    if (counts[0] > n || small.count * BISECTED_SHARE > n)
        return ts_run_bdsqr(
            call, &(struct ts_bdsqr){*b, s, .no_squares = defeats_dqds(&golub_kahan.t, largest)});
    tristar_context direct = ts_inner_context(&call->settings);
    direct.settings.selection = TS_SELECTION_DIRECT;
    TS_TRY(ts_run_select(&direct, &golub_kahan, &small));
    if (direct.statistics[TS_STAT_selected_directly] == 0)
        return ts_run_bdsqr(call, &(struct ts_bdsqr){*b, s, .no_squares = true});
    TS_TRY(decompose(call, b, &small.q, &small.q));
    for (int64_t j = 0; j < n; j++) {
        const double value = j < small.count ? small.w[j] : call->factorization->values[n - 1 - j];
        s[n - 1 - j] = j > 0 ? ts_larger(value, s[n - j]) : value;
    }
    return TRISTAR_OK;
}

static tristar_status run(struct ts_call *call, tristar_context *context,
                          const struct ts_tridiagonal *b, double *s, const struct ts_matrix *u,
                          const struct ts_matrix *v)
{
    TS_TRY(ts_call_begin(call, context));
    if (b->n == 0)
        return TRISTAR_OK;
    if (b->n <= SMALL_ORDER)
        return ts_run_bdsqr(call, &(struct ts_bdsqr){*b, s, *u, *v, true});
    if (call->settings.relative_values && !u->data && !v->data)
        return find_relative_values(call, b, s);
    TS_TRY(decompose(call, b, u, v));
    memcpy(s, call->factorization->values, (size_t)b->n * sizeof *s);
    return TRISTAR_OK;
}

tristar_status tristar_svd(tristar_context *context, tristar_triangle triangle, int64_t n,
                           const double *d, const double *e, double *s, tristar_layout layout,
                           double *u, int64_t ldu, double *vt, int64_t ldvt)
{
    TS_HOLD_FLOATS;
    if (triangle != TRISTAR_UPPER && triangle != TRISTAR_LOWER)
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT,
                       "triangle is %d, neither upper (141) nor lower (142)", (int)triangle);
    TS_TRY(ts_check_tridiagonal(n, d, e));
    if (n > 0)
        TS_REQUIRE(s);
    struct ts_matrix sides[2] = {{0}};
    if (u)
        TS_TRY(ts_check_matrix(&(struct ts_shape){"u", layout, n, n}, u, ldu, &sides[0]));
    if (vt)
        TS_TRY(ts_check_matrix(&(struct ts_shape){"vt", layout, n, n}, vt, ldvt, &sides[1]));
    sides[1].row_major = !sides[1].row_major;
    const bool lower = triangle == TRISTAR_LOWER;
    struct ts_call call;
    const tristar_status status =
        run(&call, context, &(struct ts_tridiagonal){n, d, e}, s, &sides[lower], &sides[!lower]);
    ts_call_end(&call);
    return status == TRISTAR_ERROR_OVERFLOW
               ? TS_FAIL(status, "a singular value is beyond the range of a double")
               : status;
}
